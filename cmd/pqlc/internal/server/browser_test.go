package server

import (
	"context"
	"net/http/httptest"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// A browser is a tab of headless Chromium at a server on loopback. Any error in its console fails the test.
type browser struct {
	t   *testing.T
	ctx context.Context
	url string
}

const patience = 30 * time.Second

func chromium(t *testing.T) string {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatal("CI is set, but there is no chromium on PATH")
	}
	t.Skip("there is no chromium on PATH")
	return ""
}

// launch starts Chromium, and returns the context that its tabs are made from.
func launch(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(chromium(t)), chromedp.DisableGPU, chromedp.WindowSize(1440, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // the sandbox does not start as root
	)
	ctx, release := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(release)
	ctx, quit := chromedp.NewContext(ctx)
	t.Cleanup(quit)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

func newTab(t *testing.T, chromium context.Context, s *Server) *browser {
	web := httptest.NewServer(s)
	t.Cleanup(web.Close)
	ctx, closeTab := chromedp.NewContext(chromium)
	messages, read := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(read)
		for m, err := range messages {
			refusal := m.Source == "network" && strings.Contains(m.URL, "/api/") // which the page shows
			if err == nil && !refusal && (m.IsException() || m.Type == "error") {
				t.Errorf("the console says: %v", m)
			}
		}
	}()
	t.Cleanup(func() { closeTab(); <-read })
	return &browser{t, ctx, web.URL}
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

func (b *browser) open(fragment string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.url + "/#" + fragment))
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector), chromedp.NodeVisible))
}

func (b *browser) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// await waits until a JavaScript expression has a value, written as a string.
func (b *browser) await(expression, want string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		got, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
		if err == nil && got == want {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("%s is %q, want %q (%v)", expression, got, want, err)
		}
	}
}

// sees waits until the elements of a selector have the given texts.
func (b *browser) sees(selector string, texts ...string) {
	b.t.Helper()
	b.await("Array.from(document.querySelectorAll("+strconv.Quote(selector)+"), (e) => e.textContent).join('|')", strings.Join(texts, "|"))
}

// finds waits until a selector has a number of elements.
func (b *browser) finds(selector string, count int) {
	b.t.Helper()
	b.await("document.querySelectorAll("+strconv.Quote(selector)+").length", strconv.Itoa(count))
}

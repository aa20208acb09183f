package server

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

const token = "a-token-of-some-length"

func TestCheckAddress(t *testing.T) {
	for _, test := range []struct{ address, token, refusal string }{
		{"127.0.0.1:8080", "", ""},
		{"[::1]:0", "", ""},
		{"LOCALHOST:80", "", ""},
		{"0.0.0.0:80", token, ""},
		{":8080", "", "needs a token"},
		{"0.0.0.0:80", "", "needs a token"},
		{"[::]:80", "", "needs a token"},
		{"192.0.2.1:80", "", "needs a token"},
		{"localhost.example:80", "", "needs a token"},
		{"0.0.0.0:80", "short", "too short"},
		{"0.0.0.0:80", token + "é", "ASCII"},
		{"8080", "", "a host and a port"},
	} {
		err := CheckAddress(test.address, test.token)
		if (err == nil) != (test.refusal == "") || !strings.Contains(fmt.Sprint(err), test.refusal) {
			t.Errorf("CheckAddress(%q, %q) = %v, want %q", test.address, test.token, err, test.refusal)
		}
	}
}

func TestAdmission(t *testing.T) {
	open, locked := threeModels(t, Config{}), threeModels(t, Config{Token: token})
	for _, test := range []struct {
		server               *Server
		target, host, header string
		status               int
	}{
		{open, "/api/folders", "localhost:9000", "", 200},
		{open, "/api/folders", "[::1]:9000", "Origin: http://[::1]:9000", 200},
		{open, "/api/folders", "127.0.0.1", "Sec-Fetch-Site: same-origin", 200},
		{open, "/api/folders", "models.example:8080", "", 403},
		{open, "/", "127.0.0.1.example", "", 403},
		{open, "/api/folders", "", "", 403},
		{open, "/api/folders", "localhost:8080", "Origin: https://models.example", 403},
		{open, "/api/folders", "localhost:8080", "Origin: http://localhost:8081", 403},
		{open, "/api/folders", "localhost:8080", "Origin: null", 403},
		{open, "/api/folders", "localhost:8080", "Sec-Fetch-Site: cross-site", 403},
		{open, "/", "localhost:8080", "Sec-Fetch-Site: cross-site", 200}, // a link to a query
		{locked, "/", "models.example", "", 200},
		{locked, "/api/folders", "models.example", "Authorization: Bearer " + token, 200},
		{locked, "/api/folders", "localhost", "", 401},
		{locked, "/api/folders?token=" + token, "models.example", "", 401},
		{locked, "/api/export", "models.example", "", 401},
		{locked, "/api/folders", "models.example", "Authorization: Bearer " + token[1:], 401},
		{locked, "/api/folders", "models.example", "Authorization: Basic " + token, 401},
		{locked, "/", "models.example", "Origin: https://other.example", 403},
	} {
		r := newRequest(test.target, "")
		r.Host = test.host
		if name, value, ok := strings.Cut(test.header, ": "); ok {
			r.Header.Set(name, value)
		}
		w := record(test.server, r)
		if w.Code != test.status || !strings.HasPrefix(w.Header().Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("%s at %q with %q: status %d, want %d; headers %v", test.target, test.host, test.header, w.Code, test.status, w.Header())
		}
	}
}

// A gate is a similarity engine that holds up each query that uses it, until it is opened.
type gate struct{ entered, open chan struct{} }

const gatedQuery = `SELECT * FROM * WHERE CanOccur(~"pay")`

func gated(t *testing.T, config Config) (*Server, gate) {
	g := gate{make(chan struct{}), make(chan struct{})}
	config.Options = runtime.Options{Similarity: g}
	return threeModels(t, config), g
}

func (g gate) Similar(*index.Index, string, float64) ([]index.Match, error) {
	g.entered <- struct{}{}
	<-g.open
	return nil, nil
}

func TestTurnsAndTimeAreBounded(t *testing.T) { synctest.Test(t, testTurnsAndTime) }

func testTurnsAndTime(t *testing.T) {
	s, g := gated(t, Config{Concurrency: 2})
	var held sync.WaitGroup
	for range 2 {
		held.Go(func() {
			equal(t, "the status of an overdue query", record(s, newRequest("/api/query", ask(gatedQuery))).Code, http.StatusGatewayTimeout)
		})
		<-g.entered
	}
	w := record(s, newRequest("/api/folders", ""))
	equal(t, "the status of a third request", w.Code, http.StatusServiceUnavailable)
	equal(t, "its Retry-After", w.Header().Get("Retry-After"), "1")
	synctest.Wait() // until every deadline of this instant has struck
	close(g.open)
	held.Wait()
	equal(t, "the turns that are still taken", len(s.turns), 0)
}

func TestShutdownFinishesRequests(t *testing.T) {
	s, g := gated(t, Config{})
	listener := &watchedListener{must(net.Listen("tcp", "127.0.0.1:0")), make(chan struct{})}
	ctx, stop := context.WithCancel(t.Context())
	served, answered := make(chan error), make(chan string)
	go func() { served <- s.Serve(ctx, listener) }()
	go func() {
		response := must(http.Post("http://"+listener.Addr().String()+"/api/query", "", strings.NewReader(ask(gatedQuery))))
		defer response.Body.Close()
		answered <- string(must(io.ReadAll(response.Body)))
	}()
	<-g.entered
	stop()
	<-listener.closed
	s.Close() // the request still holds the index
	select {
	case err := <-served:
		t.Fatalf("Serve returned %v during a request", err)
	case <-time.After(20 * time.Millisecond):
	}
	close(g.open)
	if body := <-answered; !strings.Contains(body, `"count":2`) {
		t.Errorf("the answer is %s", body)
	}
	equal(t, "Serve's error", <-served, nil)
	equal(t, "the status after Close", record(s, newRequest("/api/folders", "")).Code, http.StatusServiceUnavailable)
}

type watchedListener struct {
	net.Listener
	closed chan struct{}
}

func (l *watchedListener) Close() error {
	close(l.closed)
	return l.Listener.Close()
}

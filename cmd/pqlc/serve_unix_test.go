//go:build unix

package main

import (
	"bufio"
	"encoding/json"
	"net/http"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

func TestServeFollowsTheIndexUntilItIsStopped(t *testing.T) {
	const token = "a-token-of-some-length"
	dir, glossary := t.TempDir(), filepath.Join(t.TempDir(), "glossary.csv")
	pqlc := func(args ...string) *exec.Cmd {
		return exec.CommandContext(t.Context(), "pqlc", append(args, "-i", dir)...)
	}
	if out, err := pqlc("index", orders).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	server := pqlc("serve", "--listen", "127.0.0.1:0", "--glossary", glossary)
	server.Env = append(server.Environ(), "PQLC_TOKEN="+token)
	stderr, _ := server.StderrPipe()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	messages := bufio.NewReader(stderr)
	if note, _ := messages.ReadString('\n'); !strings.Contains(note, "the first decision makes it") {
		t.Errorf("of a new glossary the server says %q", note)
	}
	greeting, _ := messages.ReadString('\n')
	address := regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(greeting)
	if address == "" {
		t.Fatalf("the server says %q", greeting)
	}
	post := func(token, route, body string) (status, count int) {
		request, _ := http.NewRequest(http.MethodPost, "http://"+address+"/api/"+route, strings.NewReader(body))
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		var answer struct{ Count int }
		if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
			t.Fatal(err)
		}
		return response.StatusCode, answer.Count
	}
	ask := func(token string) (status, count int) {
		return post(token, "query", `{"query":"SELECT * FROM * WHERE CanOccur(\"Dispatch\")"}`)
	}

	// The decision must outlast the opening of the updated index.
	if status, _ := post(token, "decisions", `{"decisions":[{"term":"Dispatch","label":"Ship goods","decision":"yes"}]}`); status != http.StatusOK {
		t.Errorf("a decision gets status %d", status)
	}
	if status, _ := ask("another"); status != http.StatusUnauthorized {
		t.Errorf("a wrong token gets status %d", status)
	}
	_, before := ask(token)
	if out, err := pqlc("rm", "/sales/webshop.bpmn").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	if _, after := ask(token); after != before-1 {
		t.Errorf("there are %d models, and %d once one is removed", before, after)
	}
	for flag, message := range map[string]string{
		"--listen=" + address: "choose another address", "--token=short": "too short", "--timeout=0s": "positive", "--concurrency=0": "from 1",
		"--glossary=missing/glossary.csv": "there is no folder missing", "--rules=missing.pql": "missing.pql",
	} {
		if out, err := pqlc("serve", "--listen=127.0.0.1:0", flag).CombinedOutput(); err == nil || !strings.Contains(string(out), message) {
			t.Errorf("%s gives %v, with the message %q", flag, err, out)
		}
	}
	server.Process.Signal(syscall.SIGTERM)
	if err := server.Wait(); err != nil {
		t.Errorf("the server ends with %v", err)
	}
}

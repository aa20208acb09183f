//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
)

const (
	ctrlC   = "\x03"
	ctrlD   = "\x04"
	ctrlU   = "\x15"
	arrowUp = "\x1b[A"

	// patience only keeps a broken test from hanging.
	patience = 30 * time.Second
)

// A terminal is a program on a pseudo-terminal.
type terminal struct {
	t      *testing.T
	cmd    *exec.Cmd
	file   *os.File
	output chan string
	// unread is the output after the last text that was expected.
	unread string
}

func startTerminal(t *testing.T, program string, args ...string) *terminal {
	cmd := exec.Command(program, args...)
	cmd.Dir = t.TempDir()
	cmd.Env = append(os.Environ(), "TERM=xterm", "HOME="+cmd.Dir)
	file, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 40, Cols: 100})
	if err != nil {
		t.Skipf("there is no pseudo-terminal: %v", err)
	}
	term := &terminal{t: t, cmd: cmd, file: file, output: make(chan string)}
	go func() {
		defer close(term.output)
		buffer := make([]byte, 4096)
		for n, err := file.Read(buffer); err == nil; n, err = file.Read(buffer) {
			term.output <- string(buffer[:n])
		}
	}()
	t.Cleanup(func() {
		cmd.Process.Kill()
		for range term.output {
		}
		cmd.Wait()
		file.Close()
	})
	return term
}

func (term *terminal) send(keys string) {
	term.t.Helper()
	if _, err := term.file.WriteString(keys); err != nil {
		term.t.Fatal(err)
	}
}

// expect waits for each text in turn, and returns the output up to the end of the last.
func (term *terminal) expect(texts ...string) (passed string) {
	term.t.Helper()
	timeout := time.After(patience)
	for _, text := range texts {
		for !strings.Contains(term.unread, text) {
			select {
			case more, ok := <-term.output:
				if !ok {
					term.t.Fatalf("the program ended without %q, after\n%q", text, term.unread)
				}
				term.unread += more
			case <-timeout:
				term.t.Fatalf("no %q, after\n%q", text, term.unread)
			}
		}
		before, after, _ := strings.Cut(term.unread, text)
		passed, term.unread = passed+before+text, after
	}
	return passed
}

func (term *terminal) expectExit(status int) {
	term.t.Helper()
	for more := range term.output {
		term.unread += more
	}
	term.cmd.Wait()
	if term.cmd.ProcessState.ExitCode() != status {
		term.t.Fatalf("%v, want %d, after\n%q", term.cmd.ProcessState, status, term.unread)
	}
}

func TestBinaryNeverGoesToATerminal(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "all.pql")
	if err := os.WriteFile(file, []byte("SELECT * FROM *"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"compile", file}, {"query", "--models", orders, "-f", file, "--format", "arrow"}} {
		term := startTerminal(t, "pqlc", args...)
		term.expect("is binary")
		term.expectExit(exitFailed)
	}
}

func TestDocumentsAndCSVAreEscapedForATerminal(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "odd.pql")
	if err := os.WriteFile(file, []byte("SELECT \"\\u001b[2J\" FROM * -- \x1b[2J\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, args := range [][]string{{"fmt", file}, {"query", "--models", orders, "-f", file, "--format", "csv"}} {
		term := startTerminal(t, "pqlc", args...)
		seen := term.expect(`\x1b[2J`)
		term.expectExit(exitDone)
		if strings.Contains(seen+term.unread, "\x1b") {
			t.Errorf("%s sends an escape: %q", args[0], seen+term.unread)
		}
	}
}

func TestIndexingShowsProgressAndCanBeInterrupted(t *testing.T) {
	t.Parallel()
	models, dir := t.TempDir(), indexOf(t, orders)
	writeSlowModels(t, models)
	term := startTerminal(t, "pqlc", "index", models, "-i", dir, "--jobs", "1", "--timeout", "60ms")
	term.expect("analysing files", "%")
	term.send(ctrlC)
	term.expect("pqlc: interrupted")
	term.expectExit(exitInterrupted)
	if got := pqlc(t, "", "ls", "-i", dir, "--format", "count"); got != "15\n" {
		t.Errorf("the index has %s models, want the 15 from before", got)
	}
}

func TestQueryOnATerminalWarnsOfChangedFiles(t *testing.T) {
	t.Parallel()
	models := t.TempDir()
	if err := os.CopyFS(models, os.DirFS(payment)); err != nil {
		t.Fatal(err)
	}
	dir := indexOf(t, models)
	if err := os.Remove(filepath.Join(models, "paid.bpmn")); err != nil {
		t.Fatal(err)
	}
	// The check gives up rather than delay the answer, so a busy machine may need several tries.
	for range 20 {
		term := startTerminal(t, "pqlc", "query", "-i", dir, "SELECT COUNT(*) FROM *")
		term.expectExit(exitDone)
		if strings.Contains(term.unread, "1 gone, such as /paid.bpmn") {
			return
		}
	}
	t.Error("there is no warning")
}

func TestZshCompletion(t *testing.T) {
	t.Parallel()
	needProgram(t, "zsh")
	term := startTerminal(t, "zsh", "-f")
	term.send("autoload compinit; compinit -u -D; source <(pqlc completion zsh); pqlc() { echo \"ran $*.\" }; echo ready$?\r")
	term.expect("ready0")
	for line, want := range completions {
		term.send(line + "\t\r")
		term.expect("ran ", want, ".")
	}
}

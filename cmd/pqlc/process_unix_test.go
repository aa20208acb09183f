//go:build unix

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestClosedPipeEndsQuietly(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	reader.Close()
	var stderr strings.Builder
	cmd := exec.Command("pqlc", "ls", "-i", indexOf(t, orders))
	cmd.Stdout, cmd.Stderr = writer, &stderr
	cmd.Run()
	if status := cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signal() != syscall.SIGPIPE || stderr.Len() > 0 {
		t.Errorf("%v, with the message %q", cmd.ProcessState, &stderr)
	}
}

func TestFullDiskIsAFailure(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip("there is no /dev/full")
	}
	defer full.Close()
	dir := indexOf(t, orders)
	for _, args := range [][]string{
		{"query", "-i", dir, "SELECT * FROM *"}, {"query", "-i", dir, "--batch", "-"}, {"shell", "-i", dir},
		{"check", orders}, {"compile", "-"}, {"show", "-i", dir, "/sales/webshop.bpmn"},
	} {
		var stderr strings.Builder
		cmd := exec.Command("pqlc", args...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader("SELECT * FROM *;\n"), full, &stderr
		cmd.Run()
		if cmd.ProcessState.ExitCode() != exitFailed || !strings.Contains(stderr.String(), "no space left") {
			t.Errorf("%q: %v, with the message %q", args, cmd.ProcessState, &stderr)
		}
	}
}

func TestBatchIsACoProcess(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "pqlc", "query", "-i", indexOf(t, orders), "--batch", "-", "--format", "count")
	stdin, _ := cmd.StdinPipe()
	stdout, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	answers := bufio.NewScanner(stdout)
	// The second message stops within a line, which must not hold back the answer before it.
	for _, step := range [][2]string{{"SELECT * FROM *\n", "13"}, {"SELECT\nSELECT * FR", "error"}, {"OM \"/finance\"\n", "3"}} {
		fmt.Fprint(stdin, step[0])
		answers.Scan()
		if answers.Text() != step[1] {
			t.Fatalf("%q is answered with %q, want %q", step[0], answers.Text(), step[1])
		}
	}
	stdin.Close()
	cmd.Wait()
	if cmd.ProcessState.ExitCode() != exitFindings {
		t.Error(cmd.ProcessState)
	}
}

func TestInterruptLeavesNoOutputFile(t *testing.T) {
	dir := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "pqlc", "query", "-i", indexOf(t, orders), "--batch", "-", "-o", filepath.Join(dir, "out"))
	cmd.StdinPipe() // stays open, so that the batch waits
	stderr, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	bufio.NewScanner(stderr).Scan() // the note on left-out models comes once the draft is open
	before, _ := os.ReadDir(dir)
	cmd.Process.Signal(os.Interrupt)
	cmd.Wait()
	if after, _ := os.ReadDir(dir); len(before) != 1 || len(after) != 0 || cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("%v, with the files %v and then %v", cmd.ProcessState, before, after)
	}
}

func TestWatchFollowsFilesUntilInterrupted(t *testing.T) {
	t.Parallel()
	models, dir := t.TempDir(), filepath.Join(t.TempDir(), "index")
	if err := os.CopyFS(models, os.DirFS(orders)); err != nil {
		t.Fatal(err)
	}
	term := startTerminal(t, "pqlc", "index", models, "-i", dir, "--watch", "--prune")
	term.expect("stored 15 models", "watching for changes")
	if err := os.RemoveAll(filepath.Join(models, "finance")); err != nil {
		t.Fatal(err)
	}
	term.expect("3 removed")
	term.send(ctrlC)
	term.expectExit(exitDone)
	if got := pqlc(t, "", "ls", "-i", dir, "--format", "count"); got != "12\n" {
		t.Errorf("the index has %s models, want 12", got)
	}
}

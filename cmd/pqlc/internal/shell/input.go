package shell

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/peterh/liner"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/grammar"
)

// An input gives the shell its lines.
type input interface {
	// readLine returns io.EOF at the end, and errDiscarded after Ctrl-C.
	readLine(prompt string) (string, error)
	remember(entry string)
	close()
}

var errDiscarded = liner.ErrPromptAborted

// A script is input that nobody is typing.
type script struct{ lines *bufio.Scanner }

func newScript(in io.Reader) script {
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, grammar.MaxLength)
	return script{lines}
}

func (s script) readLine(string) (string, error) {
	if s.lines.Scan() {
		return strings.TrimPrefix(s.lines.Text(), "\uFEFF"), nil
	}
	if errors.Is(s.lines.Err(), bufio.ErrTooLong) {
		return "", fmt.Errorf("a line is longer than the limit of %s", display.Bytes(grammar.MaxLength))
	}
	return "", cmp.Or(s.lines.Err(), io.EOF)
}

func (script) remember(string) {}
func (script) close()          {}

// An editor is input from a terminal, with a history that outlasts it.
type editor struct {
	*liner.State
	console *console.Console
	// history is the name of the file, or empty if there is none to write.
	history string
}

func newEditor(c *console.Console, history string, complete liner.WordCompleter) *editor {
	e := &editor{liner.NewLiner(), c, history}
	e.SetCtrlCAborts(true)
	e.SetMultiLineMode(true)
	e.SetTabCompletionStyle(liner.TabPrints)
	e.SetWordCompleter(complete)
	data, err := os.ReadFile(history)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		e.forgo(err)
	}
	for line := range strings.Lines(string(data)) {
		e.AppendHistory(display.Text(strings.TrimRight(line, "\r\n")))
	}
	return e
}

func (e *editor) readLine(prompt string) (string, error) {
	line, err := e.Prompt(prompt)
	if err == io.EOF {
		e.console.Printf("")
	}
	return line, err
}

// remember appends at once, so that neither a crash nor a second shell loses an entry.
func (e *editor) remember(entry string) {
	e.AppendHistory(entry)
	if e.history == "" {
		return
	}
	file, err := os.OpenFile(e.history, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err == nil {
		_, err = file.WriteString(entry + "\n")
		err = cmp.Or(err, file.Close())
	}
	if err != nil {
		e.forgo(err)
	}
}

func (e *editor) forgo(err error) {
	e.console.Warnf("the history will not be kept: %v", err)
	e.history = ""
}

func (e *editor) close() { e.Close() }

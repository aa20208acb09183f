// Package shell reads queries and dot commands, from a terminal or a script, and answers them.
package shell

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
)

const (
	firstPrompt = "pql> "
	nextPrompt  = "...> "
)

// Options adjust a shell.
type Options struct {
	// History is the file of earlier input, or empty for none.
	History string
	// Values are those that parameters start with.
	Values map[string]string
	// Timeout, unless zero, is the time for each statement.
	Timeout time.Duration
}

// A session is the state of one shell.
type session struct {
	answer.Printer
	open  func() (*index.Index, error)
	input input
	// interrupts is nil for a script, which Ctrl-C ends.
	interrupts chan os.Signal

	// pending is the start of a statement that has not ended yet.
	pending string
	// line counts the lines read so far.
	line      int
	variables variables
	// values are those of the parameters. A query need not use them all.
	values map[string]string
	// last is the latest query, for the dot commands that are given none.
	last     string
	timer    bool
	timeout  time.Duration
	failures int
	quit     bool
}

// Run answers the console's input until it ends, and returns how many
// statements failed. It calls open for the printer's index, and again whenever
// that has changed.
func Run(printer answer.Printer, open func() (*index.Index, error), options Options) (failures int, err error) {
	s := &session{Printer: printer, open: open, values: map[string]string{}, timeout: options.Timeout}
	maps.Copy(s.values, options.Values)
	if s.Index, err = open(); err != nil {
		return 0, err
	}
	defer func() { s.Index.Close() }()

	if s.Console.IsInteractive() {
		s.interrupts = make(chan os.Signal, 1)
		signal.Notify(s.interrupts, os.Interrupt)
		defer signal.Stop(s.interrupts)
		s.input, s.timer = newEditor(s.Console, options.History, s.complete), true
		s.Console.Notef(`%s. End a query with ";". Tab completes; .help lists more.`, display.Count(s.Index.Len(), "model"))
	} else {
		s.input = newScript(s.Console.In)
	}
	defer s.input.close()
	if err := s.NoteLeftOut(); err != nil {
		return 0, err
	}
	err = s.loop()
	return s.failures, err
}

func (s *session) loop() error {
	for !s.quit {
		if err := s.Console.Out.Flush(); err != nil {
			return err
		}
		prompt := firstPrompt
		if s.pending != "" {
			prompt = nextPrompt
		}
		switch line, err := s.input.readLine(prompt); err {
		case nil:
			s.line++
			s.accept(line)
		case errDiscarded:
			s.pending = ""
		case io.EOF:
			if s.pending != "" && s.interrupts == nil {
				s.performStatement(strings.TrimSuffix(s.pending, "\n"))
			}
			return nil
		default:
			return err
		}
	}
	return nil
}

// accept carries out whatever a line completes.
func (s *session) accept(line string) {
	if command, ok := asDotCommand(line); ok && s.pending == "" {
		s.input.remember(strings.TrimSpace(line))
		s.perform(func(ctx context.Context) error { return s.locate(s.dotCommand(ctx, command), line) })
		return
	}
	s.pending += line + "\n"
	if s.pending != line+"\n" && !strings.Contains(line, ";") {
		return // scanning a long statement again for each line would take quadratic time
	}
	var statements []string
	statements, s.pending = split(s.pending)
	for _, statement := range statements {
		s.input.remember(oneLine(statement))
		if interrupted := s.performStatement(statement); interrupted {
			s.pending = ""
			return
		}
	}
}

func (s *session) performStatement(text string) (interrupted bool) {
	return s.perform(func(ctx context.Context) error { return s.locate(s.statement(ctx, text), text) })
}

// locate gives an error in a text, which ends on the latest line, its line in the script.
func (s *session) locate(err error, text string) error {
	if s.Console.IsInteractive() {
		return err
	}
	before := s.line - 1 - strings.Count(text, "\n")
	return compiled.Move(err, func(fault *grammar.Error) { fault.Line += before })
}

// perform runs an action on the current index until Ctrl-C, and reports its failure.
func (s *session) perform(action func(context.Context) error) (interrupted bool) {
	select {
	case <-s.interrupts: // meant for an action that had just finished
	default:
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	finished := make(chan struct{})
	var watcher sync.WaitGroup
	defer watcher.Wait() // it sets the terminal's mode, as the next prompt will
	defer close(finished)
	watcher.Go(func() {
		for {
			select {
			case <-s.interrupts:
				cancel()
				s.Console.WakeWriter()
			case <-finished:
				return
			}
		}
	})

	err := s.refresh()
	if err == nil {
		err = s.guarded(func() error { return answer.Within(ctx, s.timeout, action) })
	}
	s.Console.Out.Flush() // while Ctrl-C is watched; the loop reports a failure
	switch {
	case errors.Is(err, context.Canceled):
		s.Console.Notef("interrupted")
		return true
	case err != nil:
		s.failures++
		s.Console.Report(err)
	}
	return false
}

// refresh moves on to the newest state of the index.
func (s *session) refresh() error {
	if !s.Index.Stale() {
		return nil
	}
	ix, err := s.open()
	if err != nil {
		return err
	}
	s.Index.Close()
	s.Index = ix
	s.Console.Notef("the index has changed, and now has %s", display.Count(ix.Len(), "model"))
	return s.NoteLeftOut()
}

func (s *session) guarded(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer s.Index.Recover(&err)
	return read()
}

func (s *session) statement(ctx context.Context, text string) error {
	if isAssignment(text) {
		return s.variables.assign(ctx, text)
	}
	start := time.Now()
	err := s.onQuery(ctx, text, 0, func(queries []compiled.Query) error {
		s.last = text
		return s.Answers(ctx, queries)
	})
	if err == nil && s.timer {
		s.Console.Notef("time: %s", display.Duration(time.Since(start)))
	}
	return err
}

// onQuery compiles a query, or without a text the latest one, and fills in its parameters.
func (s *session) onQuery(ctx context.Context, text string, without compiler.RuleSet, use func([]compiled.Query) error) error {
	if text == "" {
		if text = s.last; text == "" {
			return errors.New("give a query, or run one first")
		}
	}
	return s.variables.with(ctx, text, without, func(queries []compiled.Query) error {
		values := compiled.Used(queries, s.values)
		filled, err := compiled.With(queries, values)
		if err == nil {
			return use(filled)
		}
		if len(values) < len(compiled.Parameters(queries)) {
			err = errors.Join(err, errors.New(".set NAME TEXT gives a parameter its value"))
		}
		return err
	})
}

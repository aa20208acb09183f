package batch

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// A worker answers chunks, one at a time.
type worker struct {
	*Batch
	// warned holds the warnings that it has passed on.
	warned map[string]bool
	path   []byte
}

func newWorker(b *Batch) *worker { return &worker{Batch: b, warned: map[string]bool{}} }

func (w *worker) serve(ctx context.Context, work <-chan *chunk) {
	debug.SetPanicOnFault(true)
	for {
		select {
		case c := <-work:
			c.fatal = w.answerAll(ctx, c)
			close(c.done)
		case <-ctx.Done():
			return
		}
	}
}

func (w *worker) answerAll(ctx context.Context, c *chunk) (err error) {
	defer w.Index.Recover(&err)
	for i, line := range c.lines {
		if err := w.answer(ctx, c, c.first+i, line); err != nil {
			if _, damaged := errors.AsType[*index.DamageError](err); damaged || ctx.Err() != nil {
				return err
			}
			w.refuse(c, w.atLine(err, c.first+i))
		}
		c.answers = append(c.answers, '\n')
	}
	return nil
}

func (w *worker) answer(ctx context.Context, c *chunk, number int, line string) error {
	program, err := compiler.Compile(line, w.Compiler)
	if err != nil {
		return err
	}
	program.Columns, program.Count = nil, true // no attribute is shown, so none deserves a warning
	plan, err := runtime.Bind(program, w.Index, w.Options)
	if err != nil {
		return answer.InText(w.Compiler.Name, line, program).Locate(err)
	}
	if number <= warnedLines {
		if err := w.warn(c, plan); err != nil {
			return err
		}
	}
	if w.CountOnly {
		count, err := plan.Count(ctx)
		if err == nil {
			c.answers = strconv.AppendInt(c.answers, int64(count), 10)
		}
		return err
	}
	result, err := plan.Run(ctx)
	if err == nil {
		c.answers = w.appendPaths(c.answers, result)
	}
	return err
}

func (w *worker) appendPaths(out []byte, result *runtime.Answer) []byte {
	out = strconv.AppendInt(append(out, `{"count":`...), int64(result.Count()), 10)
	out = append(out, `,"paths":[`...)
	separator := ""
	for model := range result.Models() {
		w.path = model.AppendPath(w.path[:0])
		out, separator = output.AppendString(append(out, separator...), w.path), ","
	}
	return append(out, "]}"...)
}

func (w *worker) warn(c *chunk, plan *runtime.Plan) error {
	if len(w.warned) >= maxWarnings {
		return nil
	}
	warnings, err := plan.Warnings()
	for _, warning := range warnings {
		w.warned[warning] = true
	}
	c.warnings = append(c.warnings, warnings...)
	return err
}

func (w *worker) atLine(err error, line int) error {
	if fault, ok := err.(*grammar.Error); ok {
		fault.Line = line
		return fault
	}
	return fmt.Errorf("%s:%d: %w", w.Compiler.Name, line, err)
}

func (w *worker) refuse(c *chunk, err error) {
	c.bad = append(c.bad, err)
	if w.CountOnly {
		c.answers = append(c.answers, "error"...)
		return
	}
	c.answers = append(output.AppendString(append(c.answers, `{"error":`...), err.Error()), '}')
}

package batch

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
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
		err := answer.Within(ctx, w.Timeout, func(ctx context.Context) error { return w.answer(ctx, c, c.first+i, line) })
		if err != nil {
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
	program, err := w.Parser(ctx, line)
	if err != nil {
		return err
	}
	if program.Insert != nil {
		return errors.New("an INSERT cannot be a line of a batch")
	}
	if program.Plain() && number <= warnedLines {
		program = new(*program)
		program.Columns, program.Count = nil, true // no attribute is shown, so none deserves a warning
	}
	plan, err := runtime.BindContext(ctx, program, w.Index, w.Options)
	if err != nil && strings.Contains(line, program.Source) {
		return compiled.InText(w.Name, line, program).Locate(err)
	}
	if err != nil {
		return err
	}
	if number <= warnedLines {
		if err := w.warn(ctx, c, plan); err != nil {
			return err
		}
	}
	if w.CountOnly && answer.CountsModels(program) {
		count, err := plan.Count(ctx)
		if err == nil {
			c.answers = strconv.AppendInt(c.answers, int64(count), 10)
		}
		return err
	}
	result, err := plan.Run(ctx)
	if err != nil {
		return err
	}
	table := &answer.Table{Count: result.Count(), Models: result.Models()}
	if !program.Plain() {
		if table, err = answer.NewTable(ctx, w.Index, program, result); err != nil {
			return err
		}
	}
	if w.CountOnly {
		c.answers = strconv.AppendInt(c.answers, int64(table.Count), 10)
		return nil
	}
	answers := w.appendTable(ctx, c.answers, table)
	if ctx.Err() == nil {
		c.answers = answers
	}
	return ctx.Err()
}

// appendTable appends the count, the paths unless the rows are groups, and the rows if the table has them.
func (w *worker) appendTable(ctx context.Context, out []byte, table *answer.Table) []byte {
	out = strconv.AppendInt(append(out, `{"count":`...), int64(table.Count), 10)
	if table.Models != nil {
		out = append(out, `,"paths":[`...)
		separator := ""
		for model := range table.Models {
			w.path = model.AppendPath(w.path[:0])
			out, separator = output.AppendString(append(out, separator...), w.path), ","
		}
		out = append(out, ']')
	}
	if table.All != nil {
		out = output.AppendRows(append(out, `,"rows":`...), table.Until(ctx))
	}
	return append(out, '}')
}

func (w *worker) warn(ctx context.Context, c *chunk, plan *runtime.Plan) error {
	if len(w.warned) >= maxWarnings {
		return nil
	}
	warnings, err := plan.WarningsContext(ctx)
	for _, warning := range warnings {
		w.warned[warning] = true
	}
	c.warnings = append(c.warnings, warnings...)
	return err
}

func (w *worker) atLine(err error, line int) error {
	if _, ok := errors.AsType[*grammar.Error](err); ok {
		return compiled.Move(err, func(fault *grammar.Error) { fault.Name, fault.Line = w.Name, line })
	}
	return fmt.Errorf("%s:%d: %w", w.Name, line, err)
}

func (w *worker) refuse(c *chunk, err error) {
	c.bad = append(c.bad, err)
	if w.CountOnly {
		c.answers = append(c.answers, "error"...)
		return
	}
	c.answers = append(output.AppendString(append(c.answers, `{"error":`...), err.Error()), '}')
}

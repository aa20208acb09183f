package answer

import (
	"cmp"
	"context"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// Explain prints each query's program, its plan as bound, and what its tasks
// resolve to. With analyze it runs the program, and prints what each instruction did.
func (p *Printer) Explain(ctx context.Context, queries []compiled.Query, analyze bool) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.Index.Recover(&err)
	return p.eachPlan(ctx, queries, func(i int, plan *runtime.Plan) error {
		if i > 0 {
			p.Console.Printf("")
		}
		if !analyze {
			p.Console.Out.WriteString(queries[i].Program.String())
		} else if err := p.analyze(ctx, queries[i].Program, plan); err != nil {
			return err
		}
		bound, err := plan.Describe(ctx)
		if err != nil {
			return err
		}
		p.Console.Printf("")
		p.Console.Out.WriteString(display.Block(bound))
		return p.resolutions(ctx, plan)
	})
}

func (p *Printer) analyze(ctx context.Context, program *ir.Program, plan *runtime.Plan) error {
	answer, measures, err := plan.Profile(ctx)
	if err != nil {
		return err
	}
	var rows [][]string
	var total time.Duration
	for i, m := range measures {
		r, took := ir.Register(i), display.Duration(m.Time)
		if m.Fused {
			took = "(" + took + ")"
		} else {
			total += m.Time
		}
		rows = append(rows, []string{r.String(), display.Number(m.In), display.Number(m.Out), took, program.Format(r)})
	}
	columns := []output.Column{
		{Name: "register"}, {Name: "models in", Kind: output.Integer}, {Name: "models out", Kind: output.Integer},
		{Name: "time", Kind: output.Decimal}, {Name: "instruction"},
	}
	if err := output.Write(p.Console, output.Table, output.Rows{Columns: columns, All: slices.Values(rows)}); err != nil {
		return err
	}
	p.Console.Printf("answer: %s in %s", display.Count(answer.Count(), "model"), display.Duration(total))
	if slices.ContainsFunc(measures, func(m runtime.Measure) bool { return m.Fused }) {
		p.Console.Printf("A time in parentheses is that of a set on its own; the instruction that reads the set computes it.")
	}
	return nil
}

func (p *Printer) resolutions(ctx context.Context, plan *runtime.Plan) error {
	resolutions, err := plan.TasksContext(ctx)
	if err != nil || len(resolutions) == 0 {
		return err
	}
	rows := func(yield func([]string) bool) {
		for _, resolution := range resolutions {
			task := resolution.Task.String()
			if len(resolution.Labels) == 0 && !yield([]string{task, "", "(in no model)"}) {
				return
			}
			for _, match := range resolution.Labels {
				if !yield([]string{task, Score(match.Score), display.Label(match.Spelling)}) {
					return
				}
				task = ""
			}
		}
	}
	p.Console.Printf("")
	columns := []output.Column{{Name: "task"}, {Name: "score", Kind: output.Decimal}, {Name: "label"}}
	return cmp.Or(output.Write(p.Console, output.Table, output.Rows{Columns: columns, All: rows}.Until(ctx)), ctx.Err())
}

// Score returns a similarity score as people read it.
func Score(score float64) string { return strconv.FormatFloat(score, 'f', 3, 64) }

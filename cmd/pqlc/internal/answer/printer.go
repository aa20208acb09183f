package answer

import (
	"context"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A Printer answers queries over one index on a console.
type Printer struct {
	Console *console.Console
	Index   *index.Index
	Options runtime.Options
	Format  output.Format
}

// Answers prints the answer to each query. It prints none unless all of them fit the index.
func (p *Printer) Answers(ctx context.Context, queries []Query) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.Index.Recover(&err)
	plans, err := p.bind(queries)
	if err != nil {
		return err
	}
	for i, plan := range plans {
		if i > 0 {
			p.Format.Separate(p.Console)
		}
		if err := p.answer(ctx, queries[i], plan); err != nil {
			return queries[i].Locate(err)
		}
		if err := p.warn(plan); err != nil {
			return err
		}
	}
	return nil
}

func (p *Printer) bind(queries []Query) (plans []*runtime.Plan, err error) {
	plans = make([]*runtime.Plan, len(queries))
	for i, query := range queries {
		if plans[i], err = runtime.Bind(query.Program, p.Index, p.Options); err != nil {
			return nil, query.Locate(err)
		}
	}
	return plans, nil
}

func (p *Printer) answer(ctx context.Context, query Query, plan *runtime.Plan) error {
	if p.Format == output.Count {
		count, err := plan.Count(ctx)
		if err == nil {
			p.Console.Printf("%d", count)
		}
		return err
	}
	answer, err := plan.Run(ctx)
	if err != nil {
		return err
	}
	var rows output.Rows
	switch {
	case p.Format == output.Paths:
		rows = attributes(answer, []string{"Path"})
	case query.Program.Count:
		rows.Columns = []output.Column{{Name: "count", Kind: output.Integer}}
		rows.All = slices.Values([][]string{{strconv.Itoa(answer.Count())}})
	default:
		rows = attributes(answer, answer.Columns())
	}
	if err := output.Write(p.Console, p.Format, rows.Until(ctx)); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil || p.Format != output.Table {
		return err
	}
	if !query.Program.Count {
		p.Console.Notef("(%s)", display.Count(answer.Count(), "model"))
	}
	return p.warnVacuous(ctx, answer)
}

// attributes returns a row for each model.
func attributes(answer *runtime.Answer, names []string) output.Rows {
	all := func(yield func([]string) bool) {
		row := make([]string, len(names))
		for model := range answer.Models() {
			for i, name := range names {
				row[i], _ = model.Attribute(name)
			}
			if !yield(row) {
				return
			}
		}
	}
	return output.Rows{Columns: output.Columns(names...), All: all}
}

func (p *Printer) warnVacuous(ctx context.Context, answer *runtime.Answer) error {
	count, err := answer.Vacuous(ctx)
	if count > 0 {
		p.Console.Warnf("in %s of the answer a Total… predicate holds only vacuously, as no run has both tasks; "+
			"AND CanCooccur(X, Y) removes such models", display.Count(count, "model"))
	}
	return err
}

func (p *Printer) warn(plan *runtime.Plan) error {
	warnings, err := plan.Warnings()
	for _, warning := range warnings {
		p.Console.Warnf("%s", warning)
	}
	return err
}

// NoteLeftOut counts, by verdict, the models that queries do not range over.
func (p *Printer) NoteLeftOut() (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.Index.Recover(&err)
	leftOut, unsoundWithRuns := p.Index.Verdicts(), 0
	for _, segment := range p.Index.Segments() {
		_, queryable := segment.Scope(true)
		unsoundWithRuns += queryable
	}
	unsoundWithRuns -= leftOut[nets.Sound]
	leftOut[nets.Sound] = 0

	hint := ""
	if p.Options.Unsound {
		leftOut[nets.Unsound] -= unsoundWithRuns
	} else if unsoundWithRuns > 0 {
		hint = "; --unsound takes in " + display.Number(unsoundWithRuns)
	}
	if verdicts := Tally(leftOut); verdicts != "" {
		p.Console.Notef("left out: %s%s", verdicts, hint)
	}
	return nil
}

// Tally returns a text such as "9 sound, 1 undecided". It is empty if there are no models.
func Tally(verdicts index.Verdicts) string {
	var parts []string
	for verdict, count := range verdicts {
		if count > 0 {
			parts = append(parts, display.Number(count)+" "+nets.Verdict(verdict).String())
		}
	}
	return strings.Join(parts, ", ")
}

// Package answer puts compiled queries to an index, and prints their answers,
// their plans and their reasons. The commands and the shell share it.
package answer

import (
	"cmp"
	"context"
	"errors"
	goruntime "runtime"
	"runtime/debug"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/repair"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// A Printer answers queries over one index on a console.
type Printer struct {
	Console *console.Console
	Index   *index.Index
	Options runtime.Options
	Format  output.Format
	// Repaired is the folder for the nets that an INSERT repairs, or empty.
	Repaired string
	// Unrepaired counts the models that an INSERT could not repair.
	Unrepaired int
}

// Answers prints the answer to each query. It prints none unless all of them fit the index.
func (p *Printer) Answers(ctx context.Context, queries []compiled.Query) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.Index.Recover(&err)
	for _, query := range queries {
		if p.Format == output.Paths && len(query.Program.GroupBy) > 0 {
			return errNoPaths
		}
	}
	return p.eachPlan(ctx, queries, func(i int, plan *runtime.Plan) error {
		if i > 0 {
			p.Format.Separate(p.Console)
		}
		if err := p.answer(ctx, queries[i], plan); err != nil {
			return err
		}
		return p.nameLeftOut(ctx, plan)
	})
}

const (
	// maxMisfits is the most queries that are named for not fitting the index.
	maxMisfits = 10
	// keptPlans wait in memory for their turn. Those of a longer file are bound twice instead.
	keptPlans = 2
	// printThreads already format rows faster than one more can list the models and write the text.
	printThreads = 4
)

// eachPlan binds all the queries. If they all fit the index, it calls use for each, and then prints its warnings.
func (p *Printer) eachPlan(ctx context.Context, queries []compiled.Query, use func(i int, plan *runtime.Plan) error) error {
	var kept [keptPlans]*runtime.Plan
	var misfits []error
	for i := 0; i < len(queries) && len(misfits) < maxMisfits; i++ {
		plan, err := runtime.BindContext(ctx, queries[i].Program, p.Index, p.Options)
		if _, misfit := errors.AsType[*runtime.Error](err); misfit {
			misfits = append(misfits, queries[i].Locate(err))
		} else if err != nil {
			return err
		} else if i < keptPlans {
			kept[i] = plan
		}
	}
	if len(misfits) > 0 {
		return errors.Join(misfits...)
	}
	for i, query := range queries {
		var plan *runtime.Plan
		var err error
		if i < keptPlans {
			plan, kept[i] = kept[i], nil
		} else if plan, err = runtime.BindContext(ctx, query.Program, p.Index, p.Options); err != nil {
			return err
		}
		if err := use(i, plan); err != nil {
			return query.Locate(err)
		}
		if err := p.warn(ctx, plan); err != nil {
			return err
		}
	}
	return nil
}

func (p *Printer) answer(ctx context.Context, query compiled.Query, plan *runtime.Plan) error {
	program := query.Program
	if program.Insert != nil {
		request := repair.Request{Index: p.Index, Options: p.Options, Program: program, Plan: plan, Format: p.Format, Dir: p.Repaired}
		unrepaired, err := repair.Print(ctx, p.Console, request)
		p.Unrepaired += unrepaired
		return err
	}
	if p.Format == output.Count && CountsModels(program) {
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
	table, err := NewTable(ctx, p.Index, program, answer)
	if err != nil {
		return err
	}
	if p.Format == output.Paths {
		table.Rows = attributeRows(p.Index, []string{"Path"}, table.Models, table.Count)
	}
	table.Threads = min(cmp.Or(p.Options.Threads, goruntime.GOMAXPROCS(0)), printThreads)
	if err := output.Write(p.Console, p.Format, table.Until(ctx)); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil || p.Format != output.Table {
		return err
	}
	switch {
	case len(program.GroupBy) > 0:
		p.Console.Notef("(%s, of %s)", display.Count(table.Count, "group"), display.Count(answer.Count(), "model"))
	case table.Count < answer.Count():
		p.Console.Notef("(%s of %s)", display.Number(table.Count), display.Count(answer.Count(), "model"))
	case !program.Grouped():
		p.Console.Notef("(%s)", display.Count(answer.Count(), "model"))
	}
	return p.warnVacuous(ctx, answer)
}

func (p *Printer) warnVacuous(ctx context.Context, answer *runtime.Answer) error {
	count, err := answer.Vacuous(ctx)
	if count > 0 {
		p.Console.Warnf("the answer has %s in which a Total… predicate holds only vacuously, because no run has both tasks; "+
			"to remove such models, add AND CanCooccur(X, Y)", display.Count(count, "model"))
	}
	return err
}

func (p *Printer) warn(ctx context.Context, plan *runtime.Plan) error {
	warnings, err := plan.WarningsContext(ctx)
	for _, warning := range warnings {
		p.Console.Warnf("%s", warning)
	}
	return err
}

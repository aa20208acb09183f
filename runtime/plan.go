// Package runtime binds a program to an index and runs it.
//
// [Bind] resolves the program's tasks to labels and turns it, for each segment,
// into a small graph of operations over sets of models. Whatever the postings
// already decide is folded away there. Running the graph then costs in step
// with the postings that it touches, not with the number of models. [Why]
// explains one model, with runs of its net.
//
// This package holds the public types. The three jobs are done by the internal
// packages bind, execute and explain.
package runtime

import (
	"cmp"
	"context"
	"runtime/debug"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/execute"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Plan is a program bound to an index. It is safe for concurrent use, and
// valid until the index is closed.
type Plan struct {
	program    *ir.Program
	index      *index.Index
	options    Options
	query      bind.Query
	attributes attribute.Columns
	// graphs has an entry for each segment.
	graphs []graph.Graph
	// oneGraph backs graphs in the usual index, of one segment, which saves an allocation.
	oneGraph [1]graph.Graph
	// derivesFacts says that the index does not store some fact that the program reads.
	derivesFacts bool
}

// Bind is [BindContext] for a caller that does not cancel.
func Bind(program *ir.Program, ix *index.Index, options Options) (*Plan, error) {
	return BindContext(context.Background(), program, ix, options)
}

// BindContext prepares a program to run on an index. It fails if the program is
// invalid, has a parameter without a value (see [ir.Program.With]), names a
// location that the index lacks, or needs more than [Options.Memory].
func BindContext(ctx context.Context, program *ir.Program, ix *index.Index, options Options) (plan *Plan, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	p, err := resolve(ctx, program, ix, options)
	if err != nil {
		return nil, err
	}
	if p.graphs, err = bind.AppendGraphs(ctx, p.oneGraph[:0], &p.query, ix.Segments(), p.last(), bind.Plain); err != nil {
		return nil, err
	}
	return p, nil
}

// resolve checks a program against an index, and returns a plan that lacks only its graphs.
func resolve(ctx context.Context, program *ir.Program, ix *index.Index, options Options) (p *Plan, err error) {
	if err := cmp.Or(ctx.Err(), program.Validate(), program.CheckBound(), options.complete()); err != nil {
		return nil, err
	}
	p = &Plan{program: program, index: ix, options: options, attributes: attribute.Columns{Index: ix}}
	p.query = bind.Query{Program: program, Attributes: &p.attributes, Unsound: options.Unsound, Without: bind.Rewrites(options.Without)}
	meter := &p.query.Meter
	*meter = budget.Meter{Context: ctx, Stage: "binding it", Limit: options.Memory}
	if err := p.checkLocations(meter); err != nil {
		return nil, err
	}
	if err := p.checkAttributes(meter); err != nil {
		return nil, err
	}
	if err := p.prepareFacts(ctx); err != nil {
		return nil, err
	}
	p.query.Tasks, err = task.Resolve(meter, ix, program.Tasks, options.forTasks())
	meter.Context = nil // the plan outlives it
	return p, err
}

// prepareFacts makes sure of what an index of an earlier format lacks: it has the
// facts about order worked out, and fails for a property that was not stored.
func (p *Plan) prepareFacts(ctx context.Context) (err error) {
	for i := 0; i < len(p.program.Tasks) && err == nil; i++ {
		if written := &p.program.Tasks[i]; written.Property != "" {
			err = p.index.RequireProperty(task.Property(*written))
		}
	}
	for i := 0; i < len(p.program.Instructions) && err == nil; i++ {
		if in := &p.program.Instructions[i]; hasPredicate(in) && predicate.Of(in.Predicate).Family != ir.Behavioural {
			var slow bool
			slow, err = p.index.Prepare(ctx, predicate.Columns(in)...)
			p.derivesFacts = p.derivesFacts || slow
		}
	}
	return err
}

func hasPredicate(in *ir.Instruction) bool {
	return in.Op == ir.OpHolds || in.Op == ir.OpExists || in.Op == ir.OpForAll || in.Op == ir.OpKeep
}

// last returns the register whose models are the answer.
func (p *Plan) last() ir.Register { return ir.Register(len(p.program.Instructions) - 1) }

func (p *Plan) bind(ctx context.Context, r ir.Register, mode bind.Mode) ([]graph.Graph, error) {
	return bind.AppendGraphs(ctx, nil, &p.query, p.index.Segments(), r, mode)
}

func (p *Plan) scanOptions() scan.Options {
	return scan.Options{Index: p.index, Threads: p.options.Threads, Unsound: p.options.Unsound, Memory: p.options.Memory}
}

// An Error is a fault of a query that shows only when it meets an index.
type Error struct {
	// Span is the part of the program's source that is at fault.
	Span    ir.Span
	Message string
}

func (e *Error) Error() string { return e.Message }

// Count returns the number of matching models. It allocates nothing, unless a
// model must be decided on its net.
func (p *Plan) Count(ctx context.Context) (count int, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	return execute.Count(ctx, p.scanOptions(), p.graphs)
}

// Run returns the matching models.
func (p *Plan) Run(ctx context.Context) (answer *Answer, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	return p.answer(ctx, p.graphs)
}

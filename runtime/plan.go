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
	"context"
	"fmt"
	"runtime/debug"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/execute"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// DefaultThreshold is the least score of the labels that ~"a" takes in.
const DefaultThreshold = 0.75

// Options say how a program meets an index. The zero value gives the defaults.
type Options struct {
	// Similarity scores labels for similar tasks. Nil means [index.Words].
	Similarity index.Similarity
	// Threshold replaces [DefaultThreshold] unless it is nil.
	Threshold *float64
	// Threads is the most goroutines that one run uses. Zero means one for each processor.
	Threads int
	// Unsound adds the unsound models that are bounded and have a run.
	Unsound bool
}

// A Plan is a program bound to an index. It is safe for concurrent use, and
// valid until the index is closed.
type Plan struct {
	program *ir.Program
	index   *index.Index
	options Options
	query   bind.Query
	// graphs has an entry for each segment.
	graphs []graph.Graph
}

// Bind prepares a program to run on an index. It fails if the program is
// invalid or names a location that the index lacks.
func Bind(program *ir.Program, ix *index.Index, options Options) (plan *Plan, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	p, err := resolve(program, ix, options)
	if err != nil {
		return nil, err
	}
	if p.graphs, err = p.bind(p.last(), bind.Plain); err != nil {
		return nil, err
	}
	return p, nil
}

// resolve checks a program against an index, and returns a plan that lacks only its graphs.
func resolve(program *ir.Program, ix *index.Index, options Options) (*Plan, error) {
	if err := program.Validate(); err != nil {
		return nil, err
	}
	p := &Plan{program: program, index: ix, options: options}
	if err := p.options.complete(); err != nil {
		return nil, err
	}
	if err := p.checkLocations(); err != nil {
		return nil, err
	}
	tasks, err := task.Resolve(ix, program.Tasks, p.options.forTasks())
	if err != nil {
		return nil, err
	}
	p.query = bind.Query{Program: program, Tasks: tasks, Unsound: options.Unsound}
	return p, nil
}

// last returns the register whose models are the answer.
func (p *Plan) last() ir.Register { return ir.Register(len(p.program.Instructions) - 1) }

func (p *Plan) bind(r ir.Register, mode bind.Mode) ([]graph.Graph, error) {
	return bind.Segments(&p.query, p.index.Segments(), r, mode)
}

func (p *Plan) scanOptions() scan.Options {
	return scan.Options{Index: p.index, Threads: p.options.Threads, Unsound: p.options.Unsound}
}

func (o *Options) complete() error {
	if o.Threshold != nil && !(0 <= *o.Threshold && *o.Threshold <= 1) {
		return fmt.Errorf("the threshold %v is not between 0 and 1", *o.Threshold)
	}
	if o.Threads < 0 {
		return fmt.Errorf("the number of threads, %d, is negative", o.Threads)
	}
	if o.Similarity == nil {
		o.Similarity = index.Words
	}
	return nil
}

func (o *Options) forTasks() task.Options {
	if o.Threshold == nil {
		return task.Options{Similarity: o.Similarity, Threshold: DefaultThreshold}
	}
	return task.Options{Similarity: o.Similarity, Threshold: *o.Threshold}
}

// checkLocations looks at every location, also those that the optimiser left unused.
func (p *Plan) checkLocations() error {
	for i := range p.program.Instructions {
		in := &p.program.Instructions[i]
		if in.Op != ir.OpLocation || in.Path == "/" || in.Path != "" && p.hasLocation(in.Path) {
			continue
		}
		err := &Error{Span: in.Span, Message: fmt.Sprintf("the index has no folder or model %q", in.Path)}
		if nearest := p.index.NearestLocation(in.Path); nearest != "" {
			err.Message += fmt.Sprintf("; did you mean %q?", nearest)
		}
		return err
	}
	return nil
}

func (p *Plan) hasLocation(location string) bool {
	for _, segment := range p.index.Segments() {
		if _, found := segment.Within(location); found {
			return true
		}
	}
	return false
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

// LeftOut returns the number of stored models that the plan does not range
// over, because of their verdicts.
func (p *Plan) LeftOut() int {
	leftOut := 0
	for _, segment := range p.index.Segments() {
		_, inScope := segment.Scope(p.options.Unsound)
		leftOut += segment.Live() - inScope
	}
	return leftOut
}

// Package runtime binds a program to an index and runs it.
//
// [Bind] resolves the program's tasks to labels and turns it, for each segment,
// into a small graph of operations over sets of models. Whatever the postings
// already decide is folded away there. Running the graph then costs in step
// with the postings that it touches, not with the number of models.
package runtime

import (
	"context"
	"fmt"
	goruntime "runtime"
	"runtime/debug"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/register"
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
	tasks   []task
	// graphs has an entry for each segment.
	graphs []graph
}

// Bind prepares a program to run on an index. It fails if the program is
// invalid or names a location that the index lacks.
func Bind(program *ir.Program, ix *index.Index, options Options) (plan *Plan, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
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
	if err := p.resolveTasks(); err != nil {
		return nil, err
	}
	if p.graphs, err = p.bindSegments(plain); err != nil {
		return nil, err
	}
	return p, nil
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

func (o *Options) threads() int {
	if o.Threads == 0 {
		return goruntime.GOMAXPROCS(0)
	}
	return o.Threads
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
	if count, ok := p.storedCount(); ok && ctx.Err() == nil {
		return count, nil
	}
	err = p.execute(ctx, p.graphs, func(m *machine, result register.Set) {
		count += result.CountIn(m.scope, m.scopeSize)
	})
	if err != nil {
		return 0, err
	}
	return count, nil
}

// storedCount counts without running where, in each segment, the answer is a
// constant or a posting whose models are all in scope.
func (p *Plan) storedCount() (count int, ok bool) {
	for _, g := range p.graphs {
		_, inScope := g.segment.Scope(p.options.Unsound)
		held := inScope
		if number := g.root.node(); number != 0 {
			if g.nodes[number].kind != postingNode || inScope != g.segment.Len() {
				return 0, false
			}
			held = g.nodes[number].posting.Len()
		}
		if g.root.negated() {
			held = inScope - held
		}
		count += held
	}
	return count, true
}

// Run returns the matching models.
func (p *Plan) Run(ctx context.Context) (*Answer, error) { return p.answer(ctx, p.graphs) }

// execute runs the graphs, and lends the result for each segment to use.
func (p *Plan) execute(ctx context.Context, graphs []graph, use func(*machine, register.Set)) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	if err := ctx.Err(); err != nil {
		return err
	}
	m := machines.Get().(*machine)
	for i := range graphs {
		m.start(ctx, p, &graphs[i])
		result := m.eval(graphs[i].root, register.All)
		if m.err == nil {
			use(m, result.Borrow())
		}
		m.pool.Release(result)
		if err = m.finish(); err != nil {
			break
		}
	}
	machines.Put(m) // not deferred: a machine that panicked is in no state to be reused
	return err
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

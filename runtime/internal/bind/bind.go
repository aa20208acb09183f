// Package bind turns a program into a graph for each segment of an index.
//
// A program names labels by their text, and knows nothing of any index. A
// segment's postings already decide much of it: an absent label, two rare
// labels that share no model, two tasks that turn out equal. Binding folds
// that away, and picks the cheapest way to read each atom that is left. It
// visits only the instructions that the answer turns out to need, and reads no
// model, so its cost does not grow with the segment.
package bind

import (
	"context"
	"slices"
	"sync"
	"unsafe"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/slots"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Query is a valid program with its tasks resolved.
type Query struct {
	Program    *ir.Program
	Tasks      []task.Task
	Attributes *attribute.Columns
	// Unsound says that models with dead labels are in scope.
	Unsound bool
	Without Rewrites
	// Meter has the limit on memory, and what the tasks have used of it.
	Meter budget.Meter
}

// A Mode is a variant of binding.
type Mode uint8

// The modes.
const (
	Plain Mode = iota
	// Strict makes the vacuous predicates fail where no run has both tasks.
	Strict
	// ObserveAll wraps each condition in a node that measures it.
	ObserveAll
	// ObserveRoot wraps only the root.
	ObserveRoot
)

// AppendGraphs binds one register for each segment. Where the register is a set of
// tasks, the graphs select the models in which it is not empty.
func AppendGraphs(ctx context.Context, graphs []graph.Graph, q *Query, segments []*index.Segment, r ir.Register, mode Mode) ([]graph.Graph, error) {
	b := newBinder(ctx, q, mode)
	defer b.release()
	for _, segment := range segments {
		b.start(segment)
		root := b.root(r)
		if !b.allowed() {
			return nil, b.meter.Err()
		}
		graphs = append(graphs, b.Graph(root))
		b.meter.Charge(b.Bytes())
	}
	return graphs, nil
}

var binders = sync.Pool{New: func() any { return new(binder) }}

// A binder makes the graph for one segment.
type binder struct {
	graph.Builder
	query   *Query
	segment *index.Segment
	mode    Mode
	meter   budget.Meter
	reader  atom.Reader
	// lifted has the facts about tasks of many labels, which are too dear to read twice.
	lifted map[liftedFact]graph.Ref

	values  []value
	tasks   []localTask
	numbers []uint32 // backs localTask.labels
	members []member // backs taskSet.members
	slots   []slotNode
	steps   []slots.Step // the slot program that is being written
}

// A value is what an instruction was bound to.
type value struct {
	bound  bool
	models graph.Ref
	set    taskSet
	// quantifiable is the set as quantifiableOf binds it, or nil.
	quantifiable *taskSet
}

func newBinder(ctx context.Context, q *Query, mode Mode) *binder {
	b := binders.Get().(*binder)
	b.query, b.mode, b.meter = q, mode, q.Meter
	b.meter.Context = ctx
	b.reader = atom.Reader{
		Unsound: q.Unsound, WithoutTransposed: !b.uses(Transposition), WithoutRare: !b.uses(RareLabels),
		WithoutLifting: !b.uses(MainLabel), WithoutPatternFacts: !b.uses(PatternFacts),
	}
	return b
}

// maxIdleBytes is the size of the buffers up to which a binder is kept for the next query.
const maxIdleBytes = 4 << 20

func (b *binder) release() {
	b.query, b.segment, b.reader.Segment, b.meter = nil, nil, nil, budget.Meter{}
	if b.bufferBytes() <= maxIdleBytes {
		binders.Put(b)
	}
}

func (b *binder) bufferBytes() int {
	return b.Bytes() + len(b.slots)*int(unsafe.Sizeof(slotNode{})) + len(b.members)*int(unsafe.Sizeof(member{}))
}

// allowed reports whether binding may go on. Once it may not, each function
// returns at once with any value, and the graph is thrown away. A buffer counts
// three times: for its room to grow, and for the copy that growing leaves behind.
func (b *binder) allowed() bool { return b.meter.Allows(3 * b.bufferBytes()) }

func (b *binder) start(segment *index.Segment) {
	b.reader.Segment, b.lifted = segment, nil
	q := b.query
	b.Start(segment, graph.Rewrites{Merge: b.uses(Merging), Factor: b.uses(Factoring), Order: b.uses(OperandOrder)})
	b.segment, b.numbers, b.members = segment, b.numbers[:0], b.members[:0]
	b.values = zeroed(b.values, len(q.Program.Instructions))
	b.tasks = zeroed(b.tasks, len(q.Tasks)+2) // then absentTask, and the one for all tasks that have every label
	b.slots = append(b.slots[:0], slotNode{anchor: graph.None})
}

func zeroed[T any](buffer []T, length int) []T {
	buffer = slices.Grow(buffer[:0], length)[:length]
	clear(buffer)
	return buffer
}

func (b *binder) instruction(r ir.Register) *ir.Instruction { return &b.query.Program.Instructions[r] }

func (b *binder) root(r ir.Register) (models graph.Ref) {
	if b.instruction(r).Op.IsSet() {
		models = b.nonEmpty(b.setOf(r))
	} else {
		models = b.modelsOf(r)
	}
	if b.mode == ObserveRoot {
		return b.Observe(r, models)
	}
	return models
}

// modelsOf binds an instruction that defines a set of models.
func (b *binder) modelsOf(r ir.Register) graph.Ref {
	if !b.values[r].bound && b.allowed() {
		models := b.bindModels(b.instruction(r))
		if models.Node() == 0 && !b.uses(Constants) {
			models = b.Constant(models)
		}
		if b.mode == ObserveAll {
			models = b.Observe(r, models)
		}
		b.values[r] = value{bound: true, models: models}
	}
	return b.values[r].models
}

func (b *binder) bindModels(in *ir.Instruction) graph.Ref {
	switch in.Op {
	case ir.OpTrue:
		return graph.All
	case ir.OpFalse:
		return graph.None
	case ir.OpLocation:
		return b.location(in.Path)
	case ir.OpCompare:
		return b.compare(in.Comparison)
	case ir.OpNot:
		return b.modelsOf(in.Args[0]).Not()
	case ir.OpAnd, ir.OpAndNot:
		return b.junction(b.BeginAnd(), in)
	case ir.OpOr:
		return b.junction(b.BeginOr(), in)
	case ir.OpHolds:
		if predicate.Of(in.Predicate).Family == ir.Counting {
			return b.counts(in)
		}
		return b.holds(b.predicate(in), b.task(in.Tasks[0]), b.task(in.Tasks[len(in.Tasks)-1]))
	case ir.OpExecutes:
		return b.executes(in)
	case ir.OpNonEmpty:
		return b.nonEmpty(b.setOf(in.Args[0]))
	case ir.OpExists:
		return b.exists(in, true)
	case ir.OpForAll:
		return b.exists(in, false).Not()
	}
	panic("runtime: no binding for " + in.Op.String())
}

func (b *binder) junction(j graph.Junction, in *ir.Instruction) graph.Ref {
	for i, arg := range in.Args {
		if !b.Push(&j, b.modelsOf(arg).NotIf(in.Op == ir.OpAndNot && i > 0)) {
			break
		}
	}
	return b.End(j)
}

func (b *binder) predicate(in *ir.Instruction) *predicate.Predicate {
	if b.mode == Strict {
		return predicate.Of(in.Predicate).Strict
	}
	return predicate.Of(in.Predicate)
}

func (b *binder) location(path string) graph.Ref {
	j := b.BeginOr()
	for r := range b.segment.Ranges(path) {
		b.Push(&j, b.Range(r))
	}
	return b.End(j)
}

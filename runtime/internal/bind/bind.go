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
	"fmt"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Query is a valid program with its tasks resolved.
type Query struct {
	Program *ir.Program
	Tasks   []task.Task
	// Unsound says that models with dead labels are in scope.
	Unsound bool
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

// Segments binds one register for each segment. Where the register is a set of
// tasks, the graphs select the models in which it is not empty.
func Segments(q *Query, segments []*index.Segment, r ir.Register, mode Mode) ([]graph.Graph, error) {
	b := binders.Get().(*binder)
	graphs := make([]graph.Graph, len(segments))
	for i, segment := range segments {
		b.start(q, segment, mode)
		root := b.root(r)
		if b.tooLarge() {
			return nil, errTooLarge
		}
		graphs[i] = b.Graph(root)
	}
	b.query, b.segment = nil, nil
	binders.Put(b)
	return graphs, nil
}

var binders = sync.Pool{New: func() any { return new(binder) }}

// A binder makes the graph for one segment.
type binder struct {
	graph.Builder
	query   *Query
	segment *index.Segment
	mode    Mode

	values  []value
	tasks   []localTask
	numbers []uint32 // backs localTask.labels
	members []member // backs taskSet.members
	slots   []slotNode
	// slotSteps counts the steps of all slot programs, towards maxNodes.
	slotSteps int
}

// A value is what an instruction was bound to.
type value struct {
	bound  bool
	models graph.Ref
	set    taskSet
	// quantifiable is the set as quantifiableOf binds it, or nil.
	quantifiable *taskSet
}

// maxNodes bounds a graph to about half a gigabyte. Only a predicate between
// two constructed sets of thousands of tasks each comes near it.
const maxNodes = 1 << 22

var errTooLarge = fmt.Errorf("the query needs more than %d operations on this index, which is the limit; relate smaller sets", maxNodes)

func (b *binder) tooLarge() bool { return b.Len()+b.slotSteps > maxNodes }

func (b *binder) start(q *Query, segment *index.Segment, mode Mode) {
	b.Start(segment)
	b.query, b.segment, b.mode = q, segment, mode
	b.numbers, b.members, b.slotSteps = b.numbers[:0], b.members[:0], 0
	b.values = zeroed(b.values, len(q.Program.Instructions))
	b.tasks = zeroed(b.tasks, len(q.Tasks)+1) // the last one is absentTask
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
	if !b.values[r].bound {
		models := b.bindModels(b.instruction(r))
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
	case ir.OpNot:
		return b.modelsOf(in.Args[0]).Not()
	case ir.OpAnd, ir.OpAndNot:
		return b.junction(b.BeginAnd(), in)
	case ir.OpOr:
		return b.junction(b.BeginOr(), in)
	case ir.OpHolds:
		return b.holds(b.predicate(in), b.task(in.Tasks[0]), b.task(in.Tasks[len(in.Tasks)-1]))
	case ir.OpExecutes:
		return b.executes(in.Tasks)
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
	ranges, _ := b.segment.Within(path)
	j := b.BeginOr()
	for _, r := range ranges {
		b.Push(&j, b.Range(r))
	}
	return b.End(j)
}

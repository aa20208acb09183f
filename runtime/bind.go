package runtime

import (
	"fmt"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A mode is a variant of binding.
type mode uint8

const (
	plain mode = iota
	// observed wraps each instruction in a node that measures it, which also keeps it from being folded away.
	observed
	// strict makes the vacuous predicates fail where no run has both tasks.
	strict
)

// maxNodes bounds a graph to about half a gigabyte. Only a predicate between
// two constructed sets of thousands of tasks each comes near it.
const maxNodes = 1 << 22

// A binder turns a program into the graph for one segment. It binds only the
// instructions that the answer turns out to need.
type binder struct {
	builder
	plan *Plan
	mode mode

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
	models ref
	set    taskSet
	// compact is the set as compactOf binds it, or nil.
	compact *taskSet
}

var binders = sync.Pool{New: func() any { return new(binder) }}

func (p *Plan) bindSegments(m mode) ([]graph, error) {
	b := binders.Get().(*binder)
	segments := p.index.Segments()
	graphs := make([]graph, len(segments))
	last := ir.Register(len(p.program.Instructions) - 1)
	for i, segment := range segments {
		b.start(p, segment, m)
		root := b.modelsOf(last)
		if b.tooLarge() {
			return nil, errTooLarge
		}
		graphs[i] = b.graph(root)
	}
	b.plan, b.segment = nil, nil
	binders.Put(b)
	return graphs, nil
}

var errTooLarge = fmt.Errorf("the query needs more than %d operations on this index, which is the limit; relate smaller sets", maxNodes)

func (b *binder) tooLarge() bool { return len(b.nodes)+b.slotSteps > maxNodes }

func (b *binder) start(p *Plan, segment *index.Segment, m mode) {
	b.plan, b.segment, b.models, b.mode = p, segment, segment.Len(), m
	b.nodes = append(b.nodes[:0], node{size: b.models})
	b.edges, b.numbers, b.members, b.slotSteps = b.edges[:0], b.numbers[:0], b.members[:0], 0
	b.values = zeroed(b.values, len(p.program.Instructions))
	b.tasks = zeroed(b.tasks, len(p.tasks)+1) // the last one is absentTask
	b.slots = append(b.slots[:0], slotNode{kind: everySlotNode, anchor: noModel})
}

// graph copies the nodes up to the root out of the binder's buffers.
func (b *binder) graph(root ref) graph {
	g := graph{segment: b.segment, root: root}
	if root.node() == 0 {
		return g
	}
	g.nodes = slices.Clone(b.nodes[:root.node()+1])
	edges := make([]ref, 0, len(b.edges))
	for i := range g.nodes {
		start := len(edges)
		edges = append(edges, g.nodes[i].args...)
		g.nodes[i].args = edges[start:]
	}
	markShared(g.nodes, root)
	return g
}

func zeroed[T any](buffer []T, length int) []T {
	buffer = slices.Grow(buffer[:0], length)[:length]
	clear(buffer)
	return buffer
}

// modelsOf binds an instruction that defines a bitmap over models.
func (b *binder) modelsOf(r ir.Register) ref {
	if !b.values[r].bound {
		models := b.bindModels(&b.plan.program.Instructions[r])
		if b.mode == observed {
			models = b.observe(r, models)
		}
		b.values[r] = value{bound: true, models: models}
	}
	return b.values[r].models
}

func (b *binder) bindModels(in *ir.Instruction) ref {
	switch in.Op {
	case ir.OpTrue:
		return everyModel
	case ir.OpFalse:
		return noModel
	case ir.OpLocation:
		return b.location(in.Path)
	case ir.OpNot:
		return b.modelsOf(in.Args[0]).not()
	case ir.OpAnd, ir.OpOr, ir.OpAndNot:
		j := junction{start: len(b.operands), disjunction: in.Op == ir.OpOr}
		for i, arg := range in.Args {
			if !b.push(&j, b.modelsOf(arg).unless(in.Op == ir.OpAndNot && i > 0)) {
				break
			}
		}
		return b.end(j)
	case ir.OpHolds:
		return b.holds(&predicates[in.Predicate], b.task(in.Tasks[0]), b.task(in.Tasks[len(in.Tasks)-1]))
	case ir.OpExecutes:
		return b.executes(in.Tasks)
	case ir.OpNonEmpty:
		return b.nonEmpty(b.setOf(in.Args[0]))
	case ir.OpExists:
		return b.exists(in, true)
	case ir.OpForAll:
		return b.exists(in, false).not()
	}
	panic("runtime: no binding for " + in.Op.String())
}

func (b *binder) location(path string) ref {
	ranges, _ := b.segment.Within(path)
	j := b.beginOr()
	for _, r := range ranges {
		if size := r.End - r.Start; size == b.models {
			b.push(&j, everyModel)
		} else if size > 0 {
			b.push(&j, b.add(node{kind: rangeNode, within: r, size: size, lacks: b.models - size, work: size / 64}))
		}
	}
	return b.end(j)
}

package bind

import (
	"slices"
	"unsafe"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/slots"
	"github.com/pqlc/pqlc/runtime/internal/stored"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// executes binds a pattern as its [ir.Bounds], and a search of the models between them.
func (b *binder) executes(in *ir.Instruction) graph.Ref {
	steps := in.Pattern()
	if !b.meter.Charge(len(steps) * int(unsafe.Sizeof(nets.Step{}))) {
		return graph.None
	}
	for i, step := range steps {
		if step.Gap != ir.NoGap && step.Task != ir.Wildcard && len(b.task(step.Task).labels) == 0 {
			steps[i].Task = ir.Wildcard // it excludes nothing here
		}
	}
	bounds := ir.BoundsOf(steps)
	if !b.readsAll(bounds) {
		return b.searched(graph.None, b.inCausalOrder(steps), steps)
	}
	necessary := b.allOf(bounds.Necessary)
	if bounds.Neighbour != nil {
		necessary = b.And(necessary, b.hasNeighbour(bounds.Neighbour))
	}
	if !bounds.Open || necessary == graph.None {
		return necessary
	}
	sufficient := b.BeginOr()
	if b.areDistinct(bounds.Distinct) {
		for _, literals := range bounds.Sufficient {
			b.Push(&sufficient, b.allOf(literals))
		}
	}
	return b.searched(b.End(sufficient), necessary, steps)
}

// readsAll reports whether the bounds are to be used. In an index of the first
// format, working out the facts about order would cost more than searching.
func (b *binder) readsAll(bounds ir.Bounds) bool {
	if b.uses(PatternFacts) && b.segment.Stores(facts.Follows) {
		return true
	}
	aboutOrder := func(c ir.TaskLiteral) bool {
		return stored.Named(c.Fact) != facts.Occurs && stored.Named(c.Fact) != facts.Always
	}
	return !bounds.Open && bounds.Neighbour == nil && !slices.ContainsFunc(bounds.Necessary, aboutOrder)
}

func (b *binder) allOf(literals []ir.TaskLiteral) graph.Ref {
	j := b.BeginAnd()
	for _, c := range literals {
		if !b.Push(&j, b.fact(stored.Named(c.Fact), b.task(c.X), b.task(c.Y)).NotIf(c.Negated)) {
			break
		}
	}
	return b.End(j)
}

func (b *binder) areDistinct(tasks []ir.TaskID) bool {
	return atom.AreDistinct(tasks, func(id ir.TaskID) []uint32 { return b.task(id).labels })
}

func (b *binder) hasNeighbour(n *ir.Neighbour) graph.Ref {
	side := slots.OpRow
	if n.Before {
		side = slots.OpColumn
	}
	neighbours := b.relatedSlots(side, facts.DirectlyFollows, b.task(n.Of))
	if n.Except != ir.Wildcard {
		neighbours = b.andSlots(neighbours, b.ownSlots(b.task(n.Except)).Not())
	}
	return b.anySlot(neighbours)
}

// inCausalOrder returns the models that may match by the facts that every index has.
func (b *binder) inCausalOrder(steps []ir.Step) graph.Ref {
	j := b.BeginAnd()
	var before *localTask
	for _, step := range steps {
		if step.Gap != ir.NoGap {
			continue
		}
		t := b.task(step.Task)
		b.Push(&j, b.occurs(t))
		if before != nil && b.uses(PatternFacts) {
			b.Push(&j, b.Or(b.fact(facts.CausalPair, before, t), b.fact(facts.ConcurrentPair, before, t)))
		}
		before = t
	}
	return b.End(j)
}

func (b *binder) searched(sufficient, necessary graph.Ref, steps []ir.Step) graph.Ref {
	if necessary == graph.None {
		return graph.None
	}
	lasting := func(id ir.TaskID) *atom.Task { return b.lasting(b.task(id)) }
	test := b.reader.Pattern(steps, task.Steps(b.query.Tasks, steps), lasting)
	return b.Between(sufficient, necessary, test)
}

package bind

import (
	"slices"
	"unsafe"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// A slotNode is one operation on sets of slots. Its operands are earlier slot nodes.
//
// Most mention a literal task, and matter only in the few models that have it.
// So each node knows those models, its anchor, and a simpler node that equals
// it in all the others. This keeps the cost in step with the postings.
type slotNode struct {
	slots.Step
	// models are those of an OpSpread.
	models graph.Ref

	// anchor is graph.None if the node can matter in any model.
	anchor    graph.Ref
	elsewhere slots.Ref
	// any holds the models with a slot in the node, and in its complement.
	any [2]lazyRef
}

// addSlots adds a node. One without an anchor is its own stand-in elsewhere.
func (b *binder) addSlots(step slots.Step, anchor graph.Ref, elsewhere slots.Ref) slots.Ref {
	s := slots.RefTo(len(b.slots))
	if anchor == graph.None || anchor == graph.All || !b.uses(Anchors) {
		anchor, elsewhere = graph.None, s
	}
	b.slots = append(b.slots, slotNode{Step: step, anchor: anchor, elsewhere: elsewhere})
	return s
}

func (b *binder) anchored(s slots.Ref) (anchor graph.Ref, elsewhere slots.Ref) {
	n := &b.slots[s.Step()]
	return n.anchor, n.elsewhere.NotIf(s.Negated())
}

// ownSlots returns the slots that hold a label of the task.
func (b *binder) ownSlots(t *localTask) slots.Ref {
	if len(t.labels) == 0 {
		return slots.None
	}
	if t.own == slots.All {
		t.own = b.addSlots(slots.Step{Op: slots.OpLabels, Labels: b.lasting(t).Numbers}, b.present(t), slots.None)
	}
	return t.own
}

// relatedSlots returns the row or the column of a task in the matrix of a fact.
func (b *binder) relatedSlots(op slots.Op, fact facts.Fact, t *localTask) slots.Ref {
	if len(t.labels) == 0 {
		return slots.None
	}
	return b.addSlots(slots.Step{Op: op, Fact: fact, X: b.ownSlots(t), Labels: b.lasting(t).Numbers}, b.present(t), slots.None)
}

func (b *binder) flagSlots(fact facts.Fact) slots.Ref {
	if fact == facts.Occurs && !b.query.Unsound {
		return slots.All
	}
	return b.addSlots(slots.Step{Op: slots.OpFlag, Fact: fact}, graph.None, slots.None)
}

// spread returns all slots of the given models.
func (b *binder) spread(models graph.Ref) slots.Ref {
	switch {
	case models == graph.All:
		return slots.All
	case models == graph.None:
		return slots.None
	case b.Size(models.Not()) < b.Size(models):
		return b.spread(models.Not()).Not()
	}
	s := b.addSlots(slots.Step{Op: slots.OpSpread}, models, slots.None)
	b.slots[s.Step()].models = models
	return s
}

// product returns the slots x for which some slot y of the vector makes a term of binary facts true.
func (b *binder) product(matrix predicate.Term, vector slots.Ref) slots.Ref {
	if vector == slots.None || !b.allowed() {
		return slots.None
	}
	anchor, elsewhere := b.anchored(vector)
	if anchor != graph.None {
		elsewhere = b.product(matrix, elsewhere)
	}
	return b.addSlots(slots.Step{Op: slots.OpProduct, Term: matrix, X: b.plainSlots(vector)}, anchor, elsewhere)
}

// plainSlots gives a complement a node of its own.
func (b *binder) plainSlots(s slots.Ref) slots.Ref {
	if !s.Negated() {
		return s
	}
	anchor, elsewhere := b.anchored(s)
	return b.addSlots(slots.Step{Op: slots.OpAnd, X: slots.All, Y: s}, anchor, elsewhere)
}

func (b *binder) orSlots(x, y slots.Ref) slots.Ref { return b.andSlots(x.Not(), y.Not()).Not() }

func (b *binder) andSlots(x, y slots.Ref) slots.Ref {
	switch {
	case x == slots.None || y == slots.None || x == y.Not() || !b.allowed():
		return slots.None
	case x == slots.All || x == y:
		return y
	case y == slots.All:
		return x
	}
	anchorX, elsewhereX := b.anchored(x)
	anchorY, elsewhereY := b.anchored(y)
	anchor, elsewhere := anchorX, slots.None
	switch {
	case elsewhereX == slots.None && (elsewhereY != slots.None || b.Size(anchorX) <= b.Size(anchorY)):
	case elsewhereY == slots.None:
		anchor = anchorY
	default:
		if anchor = b.Or(anchorX, anchorY); anchor != graph.None {
			elsewhere = b.andSlots(elsewhereX, elsewhereY)
		}
	}
	return b.addSlots(slots.Step{Op: slots.OpAnd, X: x, Y: y}, anchor, elsewhere)
}

// anySlot returns the models that have one of the slots.
func (b *binder) anySlot(s slots.Ref) graph.Ref {
	if s == slots.None {
		return graph.None
	}
	if r, bound := b.slots[s.Step()].any[s&1].get(); bound {
		return r
	}
	var r graph.Ref
	switch n := &b.slots[s.Step()]; {
	case s == slots.All:
		r = b.Labelled()
	case n.Op == slots.OpSpread:
		r = b.And(n.models.NotIf(s.Negated()), b.anySlot(slots.All))
	case n.Op == slots.OpLabels && !s.Negated() && n.anchor != graph.None:
		r = n.anchor
	default:
		r = b.countSlots(s, 1)
	}
	return b.slots[s.Step()].any[s&1].set(r)
}

// countSlots returns the models that have at least so many of the slots.
func (b *binder) countSlots(s slots.Ref, least int) graph.Ref {
	if s == slots.None || !b.allowed() {
		return graph.None
	}
	program, inputs := b.slotProgram(s)
	program.Least = least
	anchor, elsewhere := b.anchored(s)
	if anchor == graph.None {
		return b.Filter(graph.All, program, inputs...)
	}
	outside := b.anySlot(elsewhere)
	if least > 1 {
		outside = b.countSlots(elsewhere, least)
	}
	return b.Or(b.Filter(anchor, program, inputs...), b.And(anchor.Not(), outside))
}

// slotProgram lists the nodes that the slots depend on, each after its
// operands, and the sets of models that they read.
func (b *binder) slotProgram(s slots.Ref) (*slots.Program, []graph.Ref) {
	s = b.plainSlots(s)
	b.steps = append(b.steps[:0], slots.Step{Op: slots.OpAll})
	var inputs []graph.Ref
	stepOf := map[int]slots.Ref{0: slots.All}
	var visit func(slots.Ref) slots.Ref
	visit = func(s slots.Ref) slots.Ref {
		if _, seen := stepOf[s.Step()]; !seen && b.allowed() {
			n := &b.slots[s.Step()]
			step := n.Step
			step.X, step.Y = visit(n.X), visit(n.Y)
			if n.Op == slots.OpSpread {
				step.Input, inputs = len(inputs), append(inputs, n.models)
			}
			stepOf[s.Step()], b.steps = slots.RefTo(len(b.steps)), append(b.steps, step)
		}
		return stepOf[s.Step()].NotIf(s.Negated())
	}
	visit(s)
	program := &slots.Program{Steps: slices.Clone(b.steps)}
	b.meter.Charge(cap(program.Steps) * int(unsafe.Sizeof(slots.Step{})))
	return program, inputs
}

package runtime

import (
	"slices"

	"github.com/pqlc/pqlc/index"
)

// A slotRef is a bitmap over slots: a slot node's number, doubled, plus one for its complement.
type slotRef int32

const (
	everySlot slotRef = 0
	noSlot    slotRef = 1
)

func (s slotRef) not() slotRef  { return s ^ 1 }
func (s slotRef) negated() bool { return s&1 != 0 }
func (s slotRef) node() int     { return int(s >> 1) }

func (s slotRef) unless(negate bool) slotRef {
	if negate {
		return s.not()
	}
	return s
}

type slotKind uint8

const (
	everySlotNode     slotKind = iota
	labelsNode                 // the slots that hold one of labels
	flagNode                   // the slots for which the unary fact holds
	spreadNode                 // all slots of the given models
	relatedNode                // the slots that fact relates to the task with labels, whose own are x
	productNode                // the slots that fact, or its complement, relates to a slot of x
	strictProductNode          // the same, with the fact taken to hold where no run has both
	andSlotsNode               // the slots in both x and y
)

// A side says which argument of a fact a literal task is.
type side uint8

const (
	taskFirst side = iota
	taskSecond
)

// A slotNode is one operation on bitmaps over slots.
//
// Most mention a literal task, and matter only in the few models that have it.
// So each node knows those models, its anchor, and a simpler node that equals
// it in all the others. This keeps the cost in step with the postings.
type slotNode struct {
	kind       slotKind
	fact       index.Fact
	side       side
	complement bool
	x, y       slotRef
	models     ref
	labels     []uint32

	anchor    ref
	elsewhere slotRef
	// any holds the models with a slot in the node, and in its complement.
	any [2]lazyRef
}

// addSlots adds a node. One without an anchor is its own stand-in elsewhere.
func (b *binder) addSlots(n slotNode) slotRef {
	s := slotRef(len(b.slots)) << 1
	if n.anchor == noModel || n.anchor == everyModel {
		n.anchor, n.elsewhere = noModel, s
	}
	b.slots = append(b.slots, n)
	return s
}

func (b *binder) anchored(s slotRef) (anchor ref, elsewhere slotRef) {
	n := &b.slots[s.node()]
	return n.anchor, n.elsewhere.unless(s.negated())
}

// labelSlots returns the slots that hold one of the labels, which no model outside anchor has.
func (b *binder) labelSlots(labels []uint32, anchor ref) slotRef {
	if len(labels) == 0 {
		return noSlot
	}
	return b.addSlots(slotNode{kind: labelsNode, labels: slices.Clone(labels), anchor: anchor, elsewhere: noSlot})
}

// ownSlots returns the slots that hold a label of the task.
func (b *binder) ownSlots(t *localTask) slotRef {
	if t.own == everySlot {
		t.own = b.labelSlots(t.labels, b.present(t))
	}
	return t.own
}

func (b *binder) relatedSlots(fact index.Fact, t *localTask, side side) slotRef {
	if len(t.labels) == 0 {
		return noSlot
	}
	own := b.ownSlots(t)
	labels := b.slots[own.node()].labels
	return b.addSlots(slotNode{kind: relatedNode, fact: fact, side: side, x: own, labels: labels, anchor: b.present(t), elsewhere: noSlot})
}

func (b *binder) flagSlots(fact index.Fact) slotRef {
	if fact == occurs && !b.plan.options.Unsound {
		return everySlot
	}
	return b.addSlots(slotNode{kind: flagNode, fact: fact, anchor: noModel})
}

func (b *binder) spread(models ref) slotRef {
	switch {
	case models == everyModel:
		return everySlot
	case models == noModel:
		return noSlot
	case b.size(models.not()) < b.size(models):
		return b.spread(models.not()).not()
	}
	return b.addSlots(slotNode{kind: spreadNode, models: models, anchor: models, elsewhere: noSlot})
}

// product completes a product node with its vector.
func (b *binder) product(n slotNode, vector slotRef) slotRef {
	if vector == noSlot {
		return noSlot
	}
	anchor, elsewhere := b.anchored(vector)
	if anchor != noModel {
		n.elsewhere = b.product(n, elsewhere)
	}
	n.x, n.anchor = b.plainSlots(vector), anchor
	return b.addSlots(n)
}

// plainSlots gives a complement a node of its own.
func (b *binder) plainSlots(s slotRef) slotRef {
	if !s.negated() {
		return s
	}
	anchor, elsewhere := b.anchored(s)
	return b.addSlots(slotNode{kind: andSlotsNode, x: everySlot, y: s, anchor: anchor, elsewhere: elsewhere})
}

func (b *binder) orSlots(x, y slotRef) slotRef { return b.andSlots(x.not(), y.not()).not() }

func (b *binder) andSlots(x, y slotRef) slotRef {
	switch {
	case x == noSlot || y == noSlot || x == y.not():
		return noSlot
	case x == everySlot || x == y:
		return y
	case y == everySlot:
		return x
	}
	n := slotNode{kind: andSlotsNode, x: x, y: y, elsewhere: noSlot}
	anchorX, elsewhereX := b.anchored(x)
	anchorY, elsewhereY := b.anchored(y)
	switch {
	case elsewhereX == noSlot && (elsewhereY != noSlot || b.size(anchorX) <= b.size(anchorY)):
		n.anchor = anchorX
	case elsewhereY == noSlot:
		n.anchor = anchorY
	default:
		if n.anchor = b.or(anchorX, anchorY); n.anchor != noModel {
			n.elsewhere = b.andSlots(elsewhereX, elsewhereY)
		}
	}
	return b.addSlots(n)
}

// anySlot returns the models that have one of the slots.
func (b *binder) anySlot(s slotRef) ref {
	if s == noSlot {
		return noModel
	}
	if r, bound := b.slots[s.node()].any[s&1].get(); bound {
		return r
	}
	var r ref
	switch n := &b.slots[s.node()]; {
	case s == everySlot:
		r = b.add(node{kind: labelledNode, size: b.models, lacks: b.models, work: b.models / 64})
	case n.kind == spreadNode:
		r = b.and(n.models.unless(s.negated()), b.anySlot(everySlot))
	case n.kind == labelsNode && !s.negated() && n.anchor != noModel:
		r = n.anchor
	default:
		r = b.countSlots(s, 1)
	}
	return b.slots[s.node()].any[s&1].set(r)
}

// countSlots returns the models that have at least so many of the slots.
func (b *binder) countSlots(s slotRef, least int) ref {
	if s == noSlot || b.tooLarge() {
		return noModel
	}
	test, inputs := b.slotProgram(s)
	test.least = least
	anchor, elsewhere := b.anchored(s)
	if anchor == noModel {
		return b.filter(everyModel, test, inputs...)
	}
	outside := b.anySlot(elsewhere)
	if least > 1 {
		outside = b.countSlots(elsewhere, least)
	}
	return b.or(b.filter(anchor, test, inputs...), b.and(anchor.not(), outside))
}

// slotProgram lists the nodes that the slots depend on, each after its
// operands, and the sets of models that they read.
func (b *binder) slotProgram(s slotRef) (*slotTest, []ref) {
	test := &slotTest{steps: []slotStep{{kind: everySlotNode}}}
	var inputs []ref
	stepOf := map[int]slotRef{0: everySlot}
	var visit func(slotRef) slotRef
	visit = func(s slotRef) slotRef {
		if _, seen := stepOf[s.node()]; !seen {
			n := b.slots[s.node()]
			step := slotStep{kind: n.kind, fact: n.fact, side: n.side, complement: n.complement, labels: n.labels}
			step.x, step.y = visit(n.x), visit(n.y)
			if n.kind == spreadNode {
				step.input, inputs = len(inputs), append(inputs, n.models)
			}
			stepOf[s.node()], test.steps = slotRef(len(test.steps))<<1, append(test.steps, step)
		}
		return stepOf[s.node()].unless(s.negated())
	}
	visit(b.plainSlots(s))
	b.slotSteps += len(test.steps)
	return test, inputs
}

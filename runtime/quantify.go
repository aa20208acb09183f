package runtime

import "github.com/pqlc/pqlc/ir"

// A condition is what a construction or a macro asks of each task of its first
// set. For a binary predicate it is always "some task of others gives the
// predicate the value sought": ALL is the absence of a task that makes it false.
type condition struct {
	predicate *predicate
	others    taskSet
	sought    bool
	// negated turns the outcome round.
	negated bool
}

// condition binds the rest of OpKeep, OpExists or OpForAll, given its first set.
func (b *binder) condition(in *ir.Instruction, first taskSet) condition {
	c := condition{predicate: &predicates[in.Predicate]}
	if c.predicate.Arity == 1 {
		return c
	}
	c.sought, c.negated = in.Inner == ir.Any, in.Inner == ir.All
	if first.slots != noSlot || len(first.members) > fewTasks {
		c.others = b.compactOf(in.Args[1])
	} else {
		c.others = b.setOf(in.Args[1])
	}
	return c
}

func (b *binder) kept(in *ir.Instruction, first taskSet) taskSet {
	c := b.condition(in, first)
	start := len(b.members)
	for _, m := range first.members {
		b.members = append(b.members, member{m.task, b.and(m.in, b.meets(&c, b.task(m.task)))})
	}
	return b.collect(start, b.slotsMeeting(&c, first.slots))
}

// exists returns the models in which the condition has the wanted value for some task of the first set.
func (b *binder) exists(in *ir.Instruction, wanted bool) ref {
	first := b.setOf(in.Args[0])
	c := b.condition(in, first)
	c.negated = c.negated == wanted
	j := b.beginOr()
	for _, m := range first.members {
		if !b.push(&j, b.and(m.in, b.meets(&c, b.task(m.task)))) {
			return b.end(j)
		}
	}
	b.push(&j, b.anySlot(b.slotsMeeting(&c, first.slots)))
	return b.end(j)
}

// meets returns the models in which a literal task meets the condition.
func (b *binder) meets(c *condition, x *localTask) ref {
	p := c.predicate
	if p.Arity == 1 {
		return b.holds(p, x, x).unless(c.negated)
	}
	if b.tooLarge() {
		return noModel // the binding is about to be refused
	}
	j := b.beginOr()
	for _, other := range c.others.members {
		if !b.push(&j, b.and(other.in, b.holds(p, x, b.task(other.task)).unless(!c.sought))) {
			return b.end(j).unless(c.negated)
		}
	}
	if c.others.slots != noSlot {
		related := b.predicateSlots(p, x, taskFirst).unless(!c.sought)
		b.push(&j, b.anySlot(b.andSlots(c.others.slots, related)))
	}
	return b.end(j).unless(c.negated)
}

// slotsMeeting returns those of the given slots that meet the condition.
func (b *binder) slotsMeeting(c *condition, among slotRef) slotRef {
	if among == noSlot {
		return noSlot
	}
	p := c.predicate
	if p.Arity == 1 {
		return b.andSlots(among, b.flagSlots(p.fact).unless(c.negated))
	}
	meeting := b.predicateProduct(p, c.others.slots, c.sought)
	for _, other := range c.others.members {
		related := b.predicateSlots(p, b.task(other.task), taskSecond).unless(!c.sought)
		meeting = b.orSlots(meeting, b.andSlots(related, b.spread(other.in)))
	}
	return b.andSlots(among, meeting.unless(c.negated))
}

// predicateSlots returns the slots that a predicate relates to a literal task.
func (b *binder) predicateSlots(p *predicate, t *localTask, side side) slotRef {
	slots := b.relatedSlots(p.fact, t, side).unless(p.Negated)
	switch {
	case p.FirstOccurs && side == taskFirst:
		return b.andSlots(slots, b.spread(b.occurs(t)))
	case p.FirstOccurs:
		return b.andSlots(slots, b.flagSlots(occurs))
	case b.mode == strict && p.Vacuous():
		return b.andSlots(slots, b.relatedSlots(together, t, side))
	}
	return slots
}

// predicateProduct returns the slots x for which some slot y of others gives p(x, y) the value sought.
func (b *binder) predicateProduct(p *predicate, others slotRef, sought bool) slotRef {
	product := slotNode{kind: productNode, fact: p.fact, complement: sought == p.Negated}
	if b.mode == strict && p.Vacuous() {
		product.kind = strictProductNode
	}
	slots := b.product(product, others)
	switch {
	case !p.FirstOccurs:
		return slots
	case sought:
		return b.andSlots(slots, b.flagSlots(occurs))
	}
	// A label that cannot occur makes the predicate false with any other.
	dead := b.flagSlots(occurs).not()
	if dead == noSlot {
		return slots
	}
	return b.orSlots(slots, b.andSlots(dead, b.spread(b.anySlot(others))))
}

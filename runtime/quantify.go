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

// condition binds the operands of OpKeep, OpExists or OpForAll.
func (b *binder) condition(in *ir.Instruction) (first taskSet, c condition) {
	first, c.predicate = b.setOf(in.Args[0]), &predicates[in.Predicate]
	if c.predicate.Arity == 2 {
		c.others, c.sought, c.negated = b.setOf(in.Args[1]), in.Inner == ir.Any, in.Inner == ir.All
		if len(c.others.members) > fewTasks && (first.slots != noSlot || len(first.members) > fewTasks) {
			c.others = b.compact(c.others)
		}
	}
	return first, c
}

// compact turns a long list of literal tasks into slots, so that relating two
// lists costs their sum and not their product. The tasks that a model lacks
// become one absent task. The result is fit only to be quantified over.
func (b *binder) compact(set taskSet) taskSet {
	start, absent := len(b.members), noModel
	for _, m := range set.members {
		switch t := b.task(m.task); {
		case len(t.labels) == 0:
			absent = b.or(absent, m.in)
		case len(t.labels) > 1 || m.in != everyModel:
			b.members = append(b.members, m)
		}
	}
	slots, labels := b.constantSlots(set.members, func(t *localTask) bool { return len(t.labels) == 1 })
	if labels > 0 {
		absent = b.or(absent, b.countSlots(slots, labels).not())
	}
	b.members = append(b.members, member{b.absentTask(), absent})
	return b.collect(start, b.orSlots(set.slots, slots))
}

func (b *binder) kept(in *ir.Instruction) taskSet {
	first, c := b.condition(in)
	start := len(b.members)
	for _, m := range first.members {
		b.members = append(b.members, member{m.task, b.and(m.in, b.meets(&c, b.task(m.task)))})
	}
	return b.collect(start, b.slotsMeeting(&c, first.slots))
}

// exists returns the models in which the condition has the wanted value for some task of the first set.
func (b *binder) exists(in *ir.Instruction, wanted bool) ref {
	first, c := b.condition(in)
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

package bind

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// This file binds macros and constructions. Each asks of every task of a first
// set whether a predicate relates it to any, or to all, of a second set. Both
// sets have literal tasks and slots, which makes four cases. Two literal tasks
// are an atom. A literal task and slots are a row or a column of each model's
// matrix. Slots and slots are the product of that matrix and a vector. So the
// graph grows with the pairs of literal tasks, and not with the models' labels.

// A condition is what a construction or a macro asks of each task of its first
// set. For a binary predicate it is always "some task of others gives the
// predicate the value sought": ALL is the absence of a task that makes it false.
type condition struct {
	predicate *predicate.Predicate
	others    taskSet
	sought    bool
	// negated turns the outcome round.
	negated bool
}

// condition binds the rest of OpKeep, OpExists or OpForAll, given its first set.
func (b *binder) condition(in *ir.Instruction, first taskSet) condition {
	c := condition{predicate: b.predicate(in)}
	if c.predicate.Arity == 1 {
		return c
	}
	c.sought, c.negated = in.Inner == ir.Any, in.Inner == ir.All
	if first.slots != slots.None || len(first.members) > longList {
		c.others = b.quantifiableOf(in.Args[1])
	} else {
		c.others = b.setOf(in.Args[1])
	}
	return c
}

func (b *binder) kept(in *ir.Instruction, first taskSet) taskSet {
	c := b.condition(in, first)
	start := len(b.members)
	for _, m := range first.members {
		b.members = append(b.members, member{m.task, b.And(m.in, b.meets(&c, b.task(m.task)))})
	}
	return b.collect(start, b.slotsMeeting(&c, first.slots))
}

// exists returns the models in which the condition has the wanted value for some task of the first set.
func (b *binder) exists(in *ir.Instruction, wanted bool) graph.Ref {
	first := b.setOf(in.Args[0])
	c := b.condition(in, first)
	c.negated = c.negated == wanted
	j := b.BeginOr()
	for _, m := range first.members {
		if !b.Push(&j, b.And(m.in, b.meets(&c, b.task(m.task)))) {
			return b.End(j)
		}
	}
	b.Push(&j, b.anySlot(b.slotsMeeting(&c, first.slots)))
	return b.End(j)
}

// meets returns the models in which a literal task meets the condition.
func (b *binder) meets(c *condition, x *localTask) graph.Ref {
	p := c.predicate
	if p.Arity == 1 {
		return b.holds(p, x, x).NotIf(c.negated)
	}
	if !b.allowed() {
		return graph.None
	}
	j := b.BeginOr()
	for _, other := range c.others.members {
		if !b.Push(&j, b.And(other.in, b.holds(p, x, b.task(other.task)).NotIf(!c.sought))) {
			return b.End(j).NotIf(c.negated)
		}
	}
	if c.others.slots != slots.None {
		related := b.predicateSlots(p, x, nil).NotIf(!c.sought)
		b.Push(&j, b.anySlot(b.andSlots(c.others.slots, related)))
	}
	return b.End(j).NotIf(c.negated)
}

// slotsMeeting returns those of the given slots that meet the condition.
func (b *binder) slotsMeeting(c *condition, among slots.Ref) slots.Ref {
	if among == slots.None {
		return slots.None
	}
	p := c.predicate
	if p.Arity == 1 {
		return b.andSlots(among, b.predicateSlots(p, nil, nil).NotIf(c.negated))
	}
	meeting := b.predicateProduct(p.Terms(c.sought), c.others.slots)
	for _, other := range c.others.members {
		if !b.allowed() {
			break
		}
		related := b.predicateSlots(p, nil, b.task(other.task)).NotIf(!c.sought)
		meeting = b.orSlots(meeting, b.andSlots(related, b.spread(other.in)))
	}
	return b.andSlots(among, meeting.NotIf(c.negated))
}

// predicateSlots returns the slots that make a predicate true when each is put in the place of the nil task.
func (b *binder) predicateSlots(p *predicate.Predicate, x, y *localTask) slots.Ref {
	fails := slots.None
	for _, term := range p.For(x.size(), y.size()).Terms(false) {
		all := slots.All
		for _, literal := range term {
			all = b.andSlots(all, b.literalSlots(literal, x, y))
		}
		fails = b.orSlots(fails, all)
	}
	return fails.Not()
}

func (b *binder) literalSlots(l predicate.Literal, x, y *localTask) (s slots.Ref) {
	switch x, y = ir.Pick(l.Of, x, y); {
	case x == nil && y == nil:
		s = b.flagSlots(l.Fact)
	case x == nil:
		s = b.relatedSlots(slots.OpColumn, l.Fact, y)
	case y == nil:
		s = b.relatedSlots(slots.OpRow, l.Fact, x)
	default:
		s = b.spread(b.fact(l.Fact, x, y))
	}
	return s.NotIf(l.Negated)
}

// predicateProduct returns the slots x for which some slot y of others makes
// one of the terms true. The facts about x alone select rows, those about y
// alone narrow the vector, and the binary facts are the matrix. A term without
// a matrix, such as "x is a dead label", needs only that the vector is not empty.
func (b *binder) predicateProduct(terms []predicate.Term, others slots.Ref) slots.Ref {
	if others == slots.None {
		return slots.None
	}
	found := slots.None
	for _, term := range terms {
		rows, vector := slots.All, others
		var matrix predicate.Term
		for _, literal := range term {
			switch literal.Of {
			case ir.X:
				rows = b.andSlots(rows, b.literalSlots(literal, nil, nil))
			case ir.Y:
				vector = b.andSlots(vector, b.literalSlots(literal, nil, nil))
			default:
				matrix = append(matrix, literal)
			}
		}
		switch {
		case rows == slots.None:
		case len(matrix) == 0:
			found = b.orSlots(found, b.andSlots(rows, b.spread(b.anySlot(vector))))
		default:
			found = b.orSlots(found, b.andSlots(rows, b.product(matrix, vector)))
		}
	}
	return found
}

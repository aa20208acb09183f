package atom

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// This file bounds a fact about tasks of several labels for all models at once, from
// the cells of the single labels. It is what [stored.View.Bound] does for one model, but
// less sharp, and some fifty times cheaper for each model that it decides.

// bounds says where a fact holds: in the models of holding, unless they are open. Those must be visited.
type bounds struct{ holding, open register.Set }

// bound returns the bounds of a fact about two tasks. A unary fact gets its task twice.
func (c cells) bound(fact facts.Fact, x, y *Task) bounds {
	xs, ys := x.Numbers, y.Numbers
	switch fact {
	case facts.Requires:
		return c.eachTrigger(demand{met: fact, helps: facts.Together, ahead: true}, xs, ys)
	case facts.Responds:
		return c.eachTrigger(demand{met: fact, helps: facts.Follows, ahead: true}, xs, ys)
	case facts.Precedes:
		return c.eachTrigger(demand{met: fact, helps: facts.Follows}, ys, xs)
	case facts.ChainResponds:
		return c.eachTrigger(demand{met: facts.DirectlyFollows, helps: facts.DirectlyFollows, ahead: true}, xs, ys)
	case facts.ChainPrecedes:
		return c.eachTrigger(demand{met: facts.DirectlyFollows, helps: facts.DirectlyFollows}, ys, xs)
	case facts.AlternatelyResponds:
		return c.unlessRepeated(c.bound(facts.Responds, x, y), xs)
	case facts.AlternatelyPrecedes:
		return c.unlessRepeated(c.bound(facts.Precedes, x, y), ys)
	}
	// In a model with one label of each task, the fact is that of the two labels.
	b := bounds{holding: c.some(fact, xs, ys)}
	switch {
	case fact.HoldsForSomePair():
	case fact == facts.AlwaysStarts:
		b.open = c.flaggedTwice(facts.CanStart, xs)
	case fact == facts.AlwaysEnds:
		b.open = c.flaggedTwice(facts.CanEnd, xs)
	case fact == facts.Always:
		b.open = c.And(c.several(x), b.holding.Borrow().Not())
	case fact == facts.Inseparable, fact == facts.Complementary:
		b = c.unlessAlways(bounds{b.holding, c.withSecondLabel(x, y)}, fact, xs, ys)
	default: // the others hold for two tasks only if they do for some pair of labels
		b.open = c.And(c.Or(c.several(x), c.several(y)), b.holding.Borrow())
	}
	return b
}

// A demand is a rule that asks something of each label of one task, the trigger, about the other task, the target.
type demand struct {
	// met holds for a trigger and a target label that meets the demand alone. Where none does,
	// two or more may do so together, and then helps holds for each of them.
	met, helps facts.Fact
	// ahead says that the trigger is the first label of those facts.
	ahead bool
}

func (c cells) toward(d demand, fact facts.Fact, trigger, targets []uint32) register.Set {
	if d.ahead {
		return c.some(fact, trigger, targets)
	}
	return c.some(fact, targets, trigger)
}

// eachTrigger bounds a demand, which holds if it does for each trigger that a model has.
func (c cells) eachTrigger(d demand, triggers, targets []uint32) bounds {
	var met, failed, open register.Union
	for i := range triggers {
		trigger := triggers[i : i+1]
		alone := c.metAlone(d, trigger, targets)
		together := c.twice(targets, func(target []uint32) register.Set { return c.helping(d, trigger, target) })
		together = c.And(together, alone.Borrow().Not())
		if len(triggers) > 1 {
			lacking := c.And(c.some(facts.Occurs, trigger, trigger), alone.Borrow().Not())
			c.Add(&failed, c.And(lacking, together.Borrow().Not()))
		}
		c.Add(&met, alone)
		c.Add(&open, together)
	}
	defer c.Release(failed.Set)
	return bounds{c.And(met.Set, failed.Borrow().Not()), c.And(open.Set, failed.Borrow().Not())}
}

// metAlone returns the models in which one target label meets a trigger's demand.
func (c cells) metAlone(d demand, trigger, targets []uint32) register.Set {
	met := c.toward(d, d.met, trigger, targets)
	switch {
	case d.met != facts.DirectlyFollows:
		return met
	case d.ahead:
		return c.narrow(met, facts.OneSuccessor, trigger)
	}
	return c.narrow(met, facts.OnePredecessor, trigger)
}

// helping returns the models in which a target label may help to meet a trigger's demand. A label
// that merely can come earlier, or later, is no help unless the net forces it to: see [stored.View.forcing].
func (c cells) helping(d demand, trigger, target []uint32) register.Set {
	if d.helps != facts.Follows || !c.Segment.Stores(facts.InExtendedNet) {
		return c.toward(d, d.helps, trigger, target)
	}
	extended := c.some(facts.InExtendedNet, trigger, trigger)
	extended = c.And(extended, c.among(extended).toward(d, d.helps, trigger, target))
	return c.Or(c.toward(d, facts.CausalPair, trigger, target), extended)
}

// unlessRepeated turns the bounds of Precedence or Response into those of its alternate form, which differs only where the trigger repeats.
func (c cells) unlessRepeated(b bounds, triggers []uint32) bounds {
	if len(triggers) > ManyLabels {
		b.open = c.Own(c.Or(b.open, b.holding.Borrow()))
		return b
	}
	repeating := c.And(c.among(b.holding).some(facts.Follows, triggers, triggers), b.holding.Borrow())
	b.open = c.Or(b.open, repeating)
	return b
}

// withSecondLabel returns the models that have two labels of one task, without most of those that lack the other.
func (c cells) withSecondLabel(x, y *Task) register.Set {
	return c.Or(y.narrow(c.Scanner, c.several(x)), x.narrow(c.Scanner, c.several(y)))
}

// unlessAlways decides open models by the labels that always occur. Two tasks are inseparable
// if both always occur. Complementary stands for Choice, which holds if either does.
func (c cells) unlessAlways(b bounds, fact facts.Fact, xs, ys []uint32) bounds {
	if b.open.Few() {
		return b
	}
	decided := c.narrow(b.open.Borrow(), facts.Always, xs)
	if fact == facts.Inseparable {
		decided = c.narrow(decided, facts.Always, ys)
	} else {
		decided = c.Or(decided, c.narrow(b.open.Borrow(), facts.Always, ys))
	}
	open := c.And(b.open, decided.Borrow().Not())
	return bounds{c.Or(b.holding, decided), open}
}

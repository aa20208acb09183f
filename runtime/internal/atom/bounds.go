package atom

import (
	"slices"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// This file bounds a fact about tasks of several labels for all models at once, from
// the cells of the single labels. It is what [stored.View.Bound] does for one model, but
// less sharp, and far cheaper for each model that it decides.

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
		return c.unlessRepeated(c.bound(facts.Responds, x, y), xs, ys)
	case facts.AlternatelyPrecedes:
		return c.unlessRepeated(c.bound(facts.Precedes, x, y), ys, xs)
	case facts.Always:
		return c.always(x)
	case facts.Complementary: // its one use is in Choice, which it may then stand for
		return c.always(c.reader.Task(slices.Compact(slices.Sorted(slices.Values(slices.Concat(xs, ys))))))
	case facts.Inseparable:
		if !x.isMostlyOneLabel(c.Segment) || !y.isMostlyOneLabel(c.Segment) {
			return c.both(c.bound(facts.Requires, x, y), func(c cells) bounds { return c.bound(facts.Requires, y, x) })
		}
	}
	// In a model with one label of each task, the fact is that of the two labels.
	b := bounds{holding: c.some(fact, xs, ys)}
	switch {
	case fact.HoldsForSomePair():
	case fact == facts.AlwaysStarts:
		b.open = c.flaggedTwice(facts.CanStart, xs)
	case fact == facts.AlwaysEnds:
		b.open = c.flaggedTwice(facts.CanEnd, xs)
	case fact == facts.Inseparable:
		b.open = c.Or(y.narrow(c.Scanner, c.several(x)), x.narrow(c.Scanner, c.several(y)))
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
		together := c.And(c.metTogether(d, trigger, targets), alone.Borrow().Not())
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

// metTogether returns the models in which two target labels may help to meet a trigger's demand. A label
// that merely can come earlier, or later, is no help unless the net forces it to: see [stored.View.forcing].
func (c cells) metTogether(d demand, trigger, targets []uint32) register.Set {
	twoHelp := func(c cells, helps facts.Fact) register.Set {
		return c.inMany(2, targets, func(target []uint32) register.Set { return c.toward(d, helps, trigger, target) })
	}
	if d.helps != facts.Follows || len(targets) == 1 || !c.Segment.Stores(facts.InExtendedNet) {
		return twoHelp(c, d.helps)
	}
	extended := c.some(facts.InExtendedNet, trigger, trigger)
	if !extended.KnownEmpty() {
		extended = c.And(extended, twoHelp(c.among(extended), facts.Follows))
	}
	return c.Or(twoHelp(c, facts.CausalPair), extended)
}

// unlessRepeated turns the bounds of Precedence or Response into those of its alternate form.
// That differs only where the trigger can occur twice, and then the target must do so too.
func (c cells) unlessRepeated(b bounds, triggers, targets []uint32) bounds {
	if len(triggers) > ManyLabels { // their pairs are too many to look up
		return bounds{b.holding, c.Or(b.open, c.Clone(b.holding))}
	}
	twoTriggers := c.repeating(c.Own(c.Or(b.holding.Borrow(), b.open.Borrow())), triggers)
	twoTargets := c.Clone(twoTriggers)
	if len(targets) <= ManyLabels {
		twoTargets = c.repeating(twoTargets, targets)
	}
	if !overlap(triggers, targets) { // no target comes between two triggers that can be neighbours
		twoTargets = c.And(twoTargets, c.among(twoTargets).some(facts.DirectlyFollows, triggers, triggers).Not())
	}
	defer c.Release(twoTriggers)
	return bounds{c.And(b.holding, twoTriggers.Borrow().Not()), c.Or(c.And(b.open, twoTriggers.Borrow().Not()), twoTargets)}
}

// repeating consumes a set, and keeps its models in which some trace has two events of the labels.
func (c cells) repeating(models register.Set, labels []uint32) register.Set {
	return c.And(models, c.among(models).some(facts.Follows, labels, labels))
}

// both consumes some bounds, and returns those of their conjunction with others, which it asks for only where they matter.
func (c cells) both(a bounds, second func(cells) bounds) bounds {
	possible := c.Own(c.Or(a.holding, a.open.Borrow()))
	b := second(c.among(possible))
	alsoPossible := c.Own(c.Or(b.holding, b.open.Borrow()))
	possible = c.And(possible, alsoPossible)
	return bounds{possible, c.And(c.Or(a.open, b.open), possible.Borrow())}
}

// always bounds whether every run has one of a task's labels.
func (c cells) always(x *Task) bounds {
	labels := x.Numbers
	holding := c.some(facts.Always, labels, labels)
	if len(labels) > ManyLabels || x.isMostlyOneLabel(c.Segment) || !c.Segment.Stores(facts.Complementary) {
		return bounds{holding, c.And(c.several(x), holding.Borrow().Not())}
	}
	// The stored facts decide it for two labels, and a model with three must have them all optional.
	holding = c.Or(holding, c.within(labels, facts.Complementary))
	return bounds{holding, c.inMany(3, labels, func(label []uint32) register.Set {
		return c.And(c.some(facts.Occurs, label, label), holding.Borrow().Not())
	})}
}

package stored

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/facts"
)

// This file lifts the facts about order to tasks of several labels. The rules
// that look back, such as Precedence, and those that look ahead, such as
// Response, mirror each other, so each is written once, for a direction.

// A direction is the facts that a rule reads when it looks from an event to
// earlier ones, or to later ones. The rule asks that each event of one task,
// the trigger, sees an event of the other, the target.
type direction struct {
	// blind holds for the labels that can see nothing: those that can start a trace, or end one.
	blind facts.Fact
	// sees holds where every event of the trigger sees the target.
	sees facts.Fact
	// ahead says that the trigger is the first task of a fact.
	ahead bool
}

var (
	back  = direction{blind: facts.CanStart, sees: facts.Precedes}
	ahead = direction{blind: facts.CanEnd, sees: facts.Responds, ahead: true}
)

// toward reports whether a fact holds between a trigger and some target, taken in their order in a trace.
func (v *View) toward(d direction, fact facts.Fact, triggers, targets []int) bool {
	if d.ahead {
		return v.some(fact, triggers, targets)
	}
	return v.some(fact, targets, triggers)
}

// sees judges Precedence or Response, which hold if they do for each label of the trigger.
func (v *View) sees(d direction, triggers, targets []int) Bound {
	outcome := True
	for i := range triggers {
		switch trigger := triggers[i : i+1]; {
		case v.toward(d, d.sees, trigger, targets):
		case len(targets) == 1 || v.some(d.blind, trigger, trigger) || !v.toward(d, facts.Follows, trigger, targets):
			return False
		case !v.touches(d, trigger, targets):
			outcome = Open
		}
	}
	return outcome
}

// touches decides ChainPrecedence or ChainResponse: the trigger always has a
// neighbour, and no label outside the target can be that neighbour.
func (v *View) touches(d direction, triggers, targets []int) bool {
	if v.some(d.blind, triggers, triggers) {
		return false
	}
	for slot := range v.Labels {
		if _, isTarget := slices.BinarySearch(targets, slot); !isTarget && v.toward(d, facts.DirectlyFollows, triggers, []int{slot}) {
			return false
		}
	}
	return true
}

// alternates judges AlternatePrecedence or AlternateResponse. They lie between
// the plain rule and the chain rule, and are the plain rule if the trigger never repeats.
func (v *View) alternates(d direction, triggers, targets []int) Bound {
	plain := v.sees(d, triggers, targets)
	switch {
	case plain == False || !v.some(facts.Follows, triggers, triggers):
		return plain
	case len(triggers) > 1:
		return trueIf(v.touches(d, triggers, targets))
	}
	for i, target := range targets {
		if v.toward(d, d.sees, triggers, targets[i:i+1]) && !v.Holds(facts.RepeatsWithout, triggers[0], target) {
			return True
		}
	}
	if len(targets) == 1 {
		return False
	}
	return trueIf(v.touches(d, triggers, targets))
}

// borders judges Init or End: no other label can be at that end of a trace, and no trace is empty.
func (v *View) borders(d direction, xs []int) Bound {
	for slot := range v.Labels {
		if _, own := slices.BinarySearch(xs, slot); !own && v.Holds(d.blind, slot, slot) {
			return False
		}
	}
	if bitset.From(v.Words(facts.Always)).Any() || bitset.From(v.Words(facts.Complementary)).Any() {
		return True
	}
	return v.always(xs)
}

// always judges whether every run has one of the labels. Up to two, it is stored.
func (v *View) always(xs []int) Bound {
	switch {
	case v.some(facts.Always, xs, xs):
		return True
	case !v.Segment.Stores(facts.Complementary):
		return Open // searching this one net is far less work than deriving the column
	case v.some(facts.Complementary, xs, xs):
		return True
	case len(xs) <= 2:
		return False
	}
	return Open
}

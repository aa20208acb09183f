package stored

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
)

// This file judges AtLeast, AtMost and Exactly. The stored facts say of a label whether
// its fewest events in a trace are none, one or more, and whether its most are one, two,
// more or endless. Adding those up bounds the fewest and the most events of a task.

// A span says that a number is from low to high.
type span struct{ low, high int64 }

// countless is above any count in a query, and small enough to be added up for each label of a model.
const countless = 1 << 40

// Counts judges a template that counts, for the task whose occurring labels are in some slots.
func (v *View) Counts(template nets.Template, xs Slots, times int) Bound {
	fewest, most := v.events(xs)
	outcome := True
	if template != nets.AtMost {
		outcome = fewest.reaches(int64(times))
	}
	if template != nets.AtLeast {
		outcome = min(outcome, most.reaches(int64(times)+1).not())
	}
	return outcome
}

func (s span) reaches(number int64) Bound {
	if s.high < number {
		return False
	}
	return trueIf(s.low >= number)
}

// events bounds the fewest events of a task in one trace, and the most.
func (v *View) events(xs Slots) (fewest, most span) {
	// Some trace has one label as seldom as it can be, which saves events, and another has one as often.
	var saved, added, ofOptional int64
	optional := v.NoSlots(scratch())
	for x := range xs.All() {
		least, greatest := v.labelEvents(x)
		fewest.low, most.high = fewest.low+least, most.high+greatest.high
		added = max(added, greatest.low-least)
		if least <= 1 {
			saved = max(saved, greatest.high-least)
		}
		if least == 0 {
			optional.Add(x)
			ofOptional += greatest.high
		}
	}
	if ofOptional > saved && v.always(optional) == False {
		saved = ofOptional
	}
	fewest.high, most.low = most.high-saved, fewest.low+added
	return fewest, most
}

// labelEvents returns the fewest events of a label in one trace, counted up to two, and bounds on the most.
func (v *View) labelEvents(x int) (least int64, greatest span) {
	repeats := v.Holds(facts.Follows, x, x)
	switch {
	case !v.flags(facts.Always).has(x):
	case !repeats || v.Holds(facts.AllCausalRun, x, x): // two events cannot cause each other, so that run has one
		least = 1
	default:
		least = 2
	}
	switch {
	case !repeats:
		return least, span{1, 1}
	case !v.Segment.Stores(facts.OccursThrice):
		return least, span{2, countless}
	case !v.flags(facts.OccursThrice).has(x):
		return least, span{2, 2}
	case !v.flags(facts.OccursEndlessly).has(x):
		return least, span{3, countless}
	}
	return least, span{countless, countless}
}

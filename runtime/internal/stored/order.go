package stored

import "github.com/pqlc/pqlc/nets/facts"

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

func (d *direction) opposite() *direction {
	if d.ahead {
		return &back
	}
	return &ahead
}

// toward appends to room the targets for which a fact holds with a trigger, the two taken in their order in a trace.
func (v *View) toward(room Slots, d *direction, fact facts.Fact, trigger int, targets Slots) Slots {
	m := v.matrix(fact)
	for i, word := range targets {
		var related uint64
		if d.ahead {
			related = word & m.word(trigger, i)
		} else {
			for target := range targets[i : i+1].All() {
				related |= m.word(64*i+target, trigger>>6) >> (trigger & 63) & 1 << (target & 63)
			}
		}
		room = append(room, related)
	}
	return room
}

// forcing returns the fact that holds wherever one event must wait for another. In a plain net that is
// causality: each order of a run's events that keeps it is a trace. Otherwise any earlier event may be such a one.
func (v *View) forcing() facts.Fact {
	if v.Segment.Stores(facts.InExtendedNet) && v.flags(facts.InExtendedNet).Len() == 0 {
		return facts.CausalPair
	}
	return facts.Follows
}

// sees judges Precedence or Response, which hold if they do for each label of the trigger.
func (v *View) sees(d *direction, triggers, targets Slots) Bound {
	outcome, room := True, scratch()
	for trigger := range triggers.All() {
		if v.toward(room, d, d.sees, trigger, targets).Len() == 0 {
			outcome = min(outcome, v.seesOneOf(d, trigger, targets))
		}
		if outcome == False {
			break
		}
	}
	return outcome
}

// seesOneOf is [View.sees] for one label, which does not always see any single target.
// Then it takes two or more that can be forced into its sight, as the branches of a choice are.
func (v *View) seesOneOf(d *direction, trigger int, targets Slots) Bound {
	if targets.Len() <= 1 {
		return False
	}
	helpers := v.toward(scratch(), d, v.forcing(), trigger, targets)
	helpers.remove(trigger) // the trigger's outermost event has to see another label
	if helpers.Len() <= 1 || v.flags(d.blind).has(trigger) {
		return False
	}
	required := True
	if !v.matrix(facts.Requires).meets(trigger, helpers) {
		required = v.requiresOneOf(trigger, helpers)
	}
	if required == False || required == True && v.toward(scratch(), d.opposite(), facts.Follows, trigger, helpers).Len() == 0 {
		return required
	}
	alone := v.NoSlots(scratch())
	alone.Add(trigger)
	return trueIf(v.touches(d, alone, targets))
}

// touches decides ChainPrecedence or ChainResponse: the trigger always has a
// neighbour, and no label outside the target can be that neighbour.
func (v *View) touches(d *direction, triggers, targets Slots) bool {
	if triggers.meets(v.flags(d.blind)) {
		return false
	}
	others := append(scratch(), v.flags(facts.Occurs)...)
	for i, word := range targets {
		others[i] &^= word
	}
	if d.ahead {
		return !v.some(facts.DirectlyFollows, triggers, others)
	}
	return !v.some(facts.DirectlyFollows, others, triggers)
}

// alternates judges AlternatePrecedence or AlternateResponse. They lie between
// the plain rule and the chain rule, and are the plain rule if the trigger never repeats.
func (v *View) alternates(d *direction, triggers, targets Slots) Bound {
	plain := v.sees(d, triggers, targets)
	if plain == False || !v.some(facts.Follows, triggers, triggers) {
		return plain
	}
	for trigger := range triggers.All() {
		switch separated := v.separates(trigger, targets); {
		case separated == False:
			return False
		case separated == True && triggers.Len() == 1:
			return plain
		}
	}
	if outcome := min(plain, v.repeatsUnseen(d, triggers, targets).not()); outcome != Open {
		return outcome
	}
	return trueIf(v.touches(d, triggers, targets))
}

// separates judges whether every trace has a target between any two events of one label.
func (v *View) separates(label int, targets Slots) Bound {
	if targets.has(label) || !v.Holds(facts.Follows, label, label) {
		return True
	}
	forcing := v.forcing()
	between := v.toward(scratch(), &back, forcing, label, v.toward(scratch(), &ahead, forcing, label, targets))
	if v.toward(scratch(), &ahead, facts.RepeatsWithout, label, between).Len() < between.Len() {
		return True
	}
	if between.Len() <= 1 {
		return False
	}
	return Open
}

// repeatsUnseen judges whether some trigger sees another before it sees a target.
func (v *View) repeatsUnseen(d *direction, triggers, targets Slots) Bound {
	if len(triggers) > 1 {
		return Open
	}
	const anything = ^uint64(0)
	steps, gaps := [...]uint64{triggers[0] &^ targets[0], triggers[0]}, [...]uint64{anything, ^targets[0], anything}
	if d.ahead {
		steps[0], steps[1] = steps[1], steps[0]
	}
	return v.Executes(steps[:], gaps[:])
}

// borders judges Init or End: no other label can be at that end of a trace, and no trace is empty.
func (v *View) borders(d *direction, xs Slots) Bound {
	for i, word := range v.flags(d.blind) {
		if word&^xs[i] != 0 {
			return False
		}
	}
	if all := v.flags(facts.Occurs); v.some(facts.Always, all, all) || v.some(facts.Complementary, all, all) {
		return True
	}
	return v.always(xs)
}

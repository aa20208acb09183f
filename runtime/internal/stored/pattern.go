package stored

import (
	"math/bits"

	"github.com/pqlc/pqlc/nets/facts"
)

// This file judges a pattern by the facts about pairs, in a model of up to 64 labels.
//
// It tries each way to choose a label for each step that the facts allow. A choice is
// impossible if it needs another label, for which no gap between the chosen ones has room.
// It is certain if some run has the chosen labels, none must wait for a later one, and
// every other label that the run may have finds a gap. The facts cover all runs at once,
// so both tests err towards Open. Labels that repeat are the usual cause of that.

const (
	// MaxSteps is the most steps, without gaps, of a pattern that is judged.
	MaxSteps = 16
	// maxTries is about as many choices as take the time of a search.
	maxTries = 64
)

// A matcher holds sets of slots as words. The words of a matrix's rows have stray bits, which occurring clears.
type matcher struct {
	view        *View
	steps, gaps []uint64
	occurring   uint64
	follows     matrix
	// chosen has a slot for each step so far.
	chosen [MaxSteps]int
	tries  int
}

// Executes judges whether some trace matches a pattern. Each step is one event of its
// slots. Before, between and after the steps are gaps, each of any number of events of its slots.
func (v *View) Executes(steps, gaps []uint64) Bound {
	m := matcher{view: v, steps: steps, gaps: gaps, occurring: v.flags(facts.Occurs)[0], follows: v.matrix(facts.Follows)}
	return m.choose(0, m.occurring)
}

// choose tries the labels for a step and those after it. Later has the labels that can follow all that are chosen.
func (m *matcher) choose(step int, later uint64) Bound {
	if step == len(m.steps) {
		return m.judge()
	}
	v, choices := m.view, m.steps[step]&later
	switch {
	case choices == 0 || m.gaps[step] != 0:
	case step == 0:
		choices &= v.flags(facts.CanStart)[0]
	default:
		choices &= v.matrix(facts.DirectlyFollows).word(m.chosen[step-1], 0)
	}
	if step == len(m.steps)-1 && m.gaps[step+1] == 0 {
		choices &= v.flags(facts.CanEnd)[0]
	}
	outcome := False
	for ; choices != 0 && outcome != True; choices &= choices - 1 {
		if m.tries++; m.tries > maxTries {
			return Open
		}
		m.chosen[step] = bits.TrailingZeros64(choices)
		outcome = max(outcome, m.choose(step+1, later&m.follows.word(m.chosen[step], 0)))
	}
	return outcome
}

// judge decides one choice of labels.
func (m *matcher) judge() Bound {
	v, chosen := m.view, m.chosen[:len(m.steps)]
	// Every run with the chosen labels has the required ones. A run with the anchors has the chosen ones.
	var own, once, anchors uint64
	required, possible := v.flags(facts.Always)[0], m.occurring
	for _, slot := range chosen {
		bit := uint64(1) << slot
		own, once = own|bit, once|bit&^m.follows.word(slot, 0)
		if required&bit == 0 {
			needs := v.matrix(facts.Requires).word(slot, 0)
			anchors, required = anchors&^needs|bit, required|needs
			possible &= v.matrix(facts.Together).word(slot, 0)
		}
	}
	// A label that every gap allows needs no place.
	unfree := uint64(0)
	for _, gap := range m.gaps {
		unfree |= ^gap
	}
	others := possible & unfree &^ once
	obstacles := m.homeless(others &^ own)
	if obstacles&required != 0 {
		return False
	}
	unavoidable := False
	switch {
	case obstacles == 0:
	case anchors == 0:
		unavoidable = v.always(Slots{obstacles})
	case anchors&(anchors-1) == 0:
		unavoidable = v.requiresOneOf(bits.TrailingZeros64(anchors), Slots{obstacles})
	default:
		unavoidable = Open
	}
	if unavoidable != False {
		return unavoidable.not()
	}
	// Two anchors are in one run, as one follows the other.
	return trueIf(bits.OnesCount64(own) == len(chosen) && bits.OnesCount64(anchors) <= 2 && m.arranges(others&^obstacles))
}

// homeless returns those of some labels that no gap both allows and has room for.
func (m *matcher) homeless(labels uint64) uint64 {
	chosen, later := m.chosen[:len(m.steps)], m.occurring
	for gap := 0; gap < len(m.gaps) && labels != 0; gap++ {
		var ahead uint64
		for _, slot := range chosen[gap:] {
			ahead |= 1 << slot
		}
		for fitting := labels & later & m.gaps[gap]; fitting != 0; fitting &= fitting - 1 {
			if slot := bits.TrailingZeros64(fitting); ahead&^m.follows.word(slot, 0) == 0 {
				labels &^= 1 << slot
			}
		}
		if gap < len(chosen) {
			later &= m.follows.word(chosen[gap], 0)
		}
	}
	return labels
}

// arranges reports whether the chosen labels can come in their order, with each of
// some others in a gap that allows it. It puts each in the earliest gap that it can.
func (m *matcher) arranges(waiting uint64) bool {
	chosen, forcing := m.chosen[:len(m.steps)], m.view.matrix(m.view.forcing())
	// held[i] has the labels that may have to wait for step i or a later one.
	var held [MaxSteps + 1]uint64
	for step := len(chosen) - 1; step >= 0; step-- {
		if held[step+1]>>chosen[step]&1 != 0 {
			return false
		}
		held[step] = held[step+1] | forcing.word(chosen[step], 0)
	}
	for gap := 0; waiting != 0; gap++ {
		stays := waiting & (^m.gaps[gap] | held[gap])
		if gap == len(chosen) {
			return stays == 0
		}
		// What may have to wait for a label that stays behind, stays too.
		var behind uint64
		for unread := stays; unread != 0; {
			behind |= forcing.word(bits.TrailingZeros64(unread), 0)
			more := behind & waiting &^ stays
			stays, unread = stays|more, unread&(unread-1)|more
		}
		waiting = stays
		if behind>>chosen[gap]&1 != 0 {
			return false
		}
	}
	return true
}

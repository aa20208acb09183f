package traces

// This file chooses the moves that a [comparison] must try from one state.
//
// Let the own net have the trace u a v, which the other lacks, and let a stubborn
// set allow the a to overtake u. If no label of u can depend directly on an a in
// the other net, then that lacks a u v too, for it could otherwise delay its a. So
// a stubborn set is enough if it holds, or cuts off, the rivals of its labels:
// their direct successors in the other net that can be concurrent with them in the
// own. Where both nets have the same concurrency and no label twice, there are none.

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// The rivals of a label are the moves that its events must not overtake.
type rivals struct {
	moves []int32
	// narrowed says that those which cannot be concurrent are gone. That takes a
	// search for each, so it waits until the rivals have made some set larger.
	narrowed bool
}

// candidates returns the enabled moves that the search must try from the loaded marking.
func (c *comparison) candidates(set markingSet, tokens statespace.Marking) []int32 {
	r := &c.Own.Reducer
	c.best = append(c.best[:0], r.Stubborn(nil)...)
	if set == noMarking || len(c.best) == len(r.Enabled) {
		return c.best
	}
	grown := c.withRivals(c.best)
	if len(grown) == len(c.best) {
		return c.best
	}
	if c.narrow(slices.Clone(r.Enabled)) {
		r.Load(tokens)
		return c.candidates(set, tokens)
	}
	// Duplicate labels can draw in much of the net, so what has no rival is finished first.
	c.best = append(c.best[:0], grown...)
	hasRivals := func(move int32) bool { return len(c.rivalsOf(move).moves) > 0 }
	if moves := r.Stubborn(hasRivals); len(moves) < len(c.best) {
		return moves
	}
	return c.best
}

// withRivals returns a stubborn set around the seeds that holds or cuts off its own rivals.
func (c *comparison) withRivals(seeds []int32) []int32 {
	r := &c.Own.Reducer
	clear(c.roles)
	r.Roles = c.roles
	defer func() { r.Roles = nil }()
	c.held = append(c.held[:0], seeds...)
	for known := 0; known < len(c.held) && len(c.held) < len(r.Enabled) && c.meter.Work(len(c.roles)); {
		known = len(c.held)
		for _, move := range c.held {
			c.roles[move] = statespace.Wanted
			for _, rival := range c.rivalsOf(move).moves {
				c.roles[rival] = statespace.Wanted
			}
		}
		c.held = append(c.held[:0], r.TowardsWanted()...)
	}
	return c.held
}

var noRivals = rivals{narrowed: true}

func (c *comparison) rivalsOf(move int32) *rivals {
	label, other := c.Own.Net.Moves[move].Label, c.otherLabel(move)
	if other == Absent {
		return &noRivals
	}
	if c.rivals[label] == nil {
		found, successors := new(rivals), c.successors.Of(other)
		transitions := int32(len(c.Own.Net.Source.Transitions))
		for rival := range transitions {
			if next := c.otherLabel(rival); next != Absent && successors.Test(uint(next)) {
				found.moves = append(found.moves, rival)
			}
		}
		c.rivals[label] = found
		c.meter.Work(4 * int(transitions))
		c.meter.Hold(statespace.NodeBytes + 4*len(found.moves))
	}
	return c.rivals[label]
}

// narrow drops the rivals that cannot be concurrent with the moves, and reports whether that was
// still to do for any of them. Its searches load other markings into the reducer.
func (c *comparison) narrow(moves []int32) (changed bool) {
	n := &c.Own.Net
	for _, move := range moves {
		if r := c.rivalsOf(move); !r.narrowed {
			r.moves = slices.DeleteFunc(r.moves, func(rival int32) bool { return !c.CanBeConcurrent(n.Moves[move].Label, n.Moves[rival].Label) })
			r.narrowed, changed = true, true
		}
	}
	return changed
}

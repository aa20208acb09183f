package statespace

import "slices"

// This file reads from the arcs alone what is left of a net once some moves are
// barred. Each function is linear in the net. Its parameter roles has an entry for each move
// that can be enabled.

// BarFutile also bars each move that would leave a token where it may not stay and cannot go on.
func (n *Net) BarFutile(roles []Role) {
	var barGivers func(p int32)
	barGivers = func(p int32) {
		place := &n.places[p]
		if place.mayBeFinal || place.isReset || slices.ContainsFunc(place.takers, func(t taker) bool { return roles[t.move] != Barred }) {
			return
		}
		for _, giver := range place.givers {
			if roles[giver] != Barred {
				roles[giver] = Barred
				for _, a := range n.Moves[giver].In {
					barGivers(a.Place)
				}
			}
		}
	}
	for p := range int32(len(n.places)) {
		barGivers(p)
	}
}

// FindLeading says for each place whether its token alone can come, by silent
// moves, to a visible move. It follows no barred move.
func (n *Net) FindLeading(roles []Role, leading []bool) {
	clear(leading)
	var lead func(p int32)
	lead = func(p int32) {
		if leading[p] {
			return
		}
		leading[p] = true
		for _, giver := range n.places[p].givers {
			if m := &n.Moves[giver]; roles[giver] != Barred && m.Label == Silent && len(m.In) == 1 {
				lead(m.In[0].Place)
			}
		}
	}
	for i, role := range roles {
		if m := &n.Moves[i]; role != Barred && m.Label != Silent {
			for _, a := range m.In {
				lead(a.Place)
			}
		}
	}
}

package statespace

import "math/bits"

// This file makes the estimate of lookahead.go from a [reachTable]. It joins the
// rows of the enabled moves, and then those of the gates that may open, until no
// more do. So an estimate costs a row for each token and each gate, where the
// walk visits every move that may fire.

// Tabulate makes later estimates come from a table, unless the net is too large.
// A search calls it once its estimates have cost about as much as the table will.
// The table halves the time that the SAP reference model takes.
func (r *Reducer) Tabulate() {
	if moves := len(r.moveMarks); !r.hasTable && moves+len(r.net.places) <= maxTableNodes {
		r.table.build(r.net, moves)
		r.hasTable = true
	}
}

// beginByTable starts an estimate in which nothing is held yet.
func (r *Reducer) beginByTable() {
	t := &r.table
	if t.visit != r.visit {
		r.noteMarking()
	}
	copy(t.working, t.atMarking)
	t.counted = 0
	if r.loose != noPlace && r.count[r.loose] == 0 { // the token that is held back does not count
		t.marked.remove(r.loose)
	}
}

// noteMarking finds what every estimate at the loaded marking begins with.
func (r *Reducer) noteMarking() {
	t := &r.table
	clear(t.working)
	for _, p := range r.Marking {
		t.marked.put(p)
	}
	for _, i := range r.Enabled {
		if gate := t.gateOf[i]; gate >= 0 {
			t.settled.put(gate) // the caller propagates from it, unless it is held
		} else {
			t.unpropagated.put(i)
		}
	}
	for _, i := range r.blocked {
		t.reached.put(t.gateOf[i])
	}
	t.visit, t.atMarking = r.visit, append(t.atMarking[:0], t.working...)
}

// dependentsOf returns the moves that depend on this one while it is held.
func (r *Reducer) dependentsOf(held int32) bitRow {
	t, at := &r.table, 2*held
	if r.loose != noPlace {
		at++
	}
	dependents := t.dependents.part(at, len(t.fires))
	if !t.isKnown[at] {
		t.isKnown[at] = true
		alone := Reducer{simulator: simulator{net: r.net}, loose: r.loose, held: []int32{held}, placeMarks: r.placeMarks}
		r.placeRound++
		alone.placeRound = r.placeRound
		alone.markPlaces(held)
		for i := range int32(len(r.moveMarks)) {
			if alone.depends(i) {
				dependents.put(i)
			}
		}
	}
	return dependents
}

// propagateByTable is [Reducer.propagate]. It has the same rounds, and counts their work
// as the walk does, so that a budget allows the same search either way.
func (r *Reducer) propagateByTable(first []int32) bool {
	t := &r.table
	r.queue = r.queue[:0]
	for _, i := range first {
		t.unpropagated.remove(i)
		if r.moveMarks[i].held != r.round && (!r.takesLoose(i) || r.count[r.loose] > 0) {
			r.queue = append(r.queue, i)
		}
	}
	for len(r.queue) > 0 {
		for len(r.queue) > 0 {
			for _, i := range r.queue {
				t.assume(r.net, i)
			}
			// A row may run on through a held move, but only after one that feeds it, which is a conflict.
			if t.fires.meets(t.conflicts) {
				return false
			}
			r.queueGates(t.unguarded)
		}
		before := t.counted
		if t.counted = t.fires.count(); !r.meter.Work(walkWork * (t.counted - before)) {
			return false
		}
		r.queueGates(t.guarded)
	}
	return true
}

// queueGates fills the queue with those of some gates that may open now.
func (r *Reducer) queueGates(some bitRow) {
	t := &r.table
	r.queue = r.queue[:0]
	for w, gates := range some {
		for rest := gates & t.reached[w] &^ t.settled[w]; rest != 0; rest &= rest - 1 {
			if g := &t.gates[64*w+bits.TrailingZeros64(rest)]; r.mayOpen(g) {
				t.settled[w] |= rest & -rest
				r.queue = append(r.queue, g.move)
			}
		}
	}
}

// mayOpen reports whether a gate that is blocked, or has a fed input, may fire.
// It is [Reducer.mayPassGuards] on whole words, since few tokens are never drained.
func (r *Reducer) mayOpen(g *gate) bool {
	t, m := &r.table, &r.net.Moves[g.move]
	if m.join == nil {
		for _, a := range m.In {
			if r.count[a.Place] < a.Weight && !t.fed.has(a.Place) {
				return false
			}
		}
	}
	for w, inhibitors := range g.inhibitors {
		if inhibitors&t.marked[w]&^t.drained[w] != 0 {
			return false
		}
	}
	if m.join == nil {
		return true
	}
	r.meter.Work(m.join.cost(len(r.Marking)))
	for w, upstream := range g.upstream {
		staying := t.marked[w] &^ t.drained[w]
		if int(r.loose>>6) == w {
			staying |= 1 << (r.loose & 63)
		}
		for rest := staying & upstream; rest != 0; rest &= rest - 1 {
			if r.mustAwait(m, int32(64*w+bits.TrailingZeros64(rest))) {
				return false
			}
		}
	}
	return true
}

// mustAwait reports whether a token on the place leads to no input of the OR-join that has a token or is fed.
func (r *Reducer) mustAwait(m *Move, p int32) bool {
	for w, inputs := range m.join.awaited[p].Words() {
		for ; inputs != 0; inputs &= inputs - 1 {
			if input := m.In[64*w+bits.TrailingZeros64(inputs)].Place; r.count[input] > 0 || r.table.fed.has(input) {
				return false
			}
		}
	}
	return true
}

package statespace

import "math/bits"

// This file makes the estimate of lookahead.go from a [reachTable]. It joins the
// rows of the enabled moves, and then those of the gates that may open, until no
// more do. So an estimate costs a row for each token and each gate, where the
// walk visits every move that may fire.

// Tabulate makes later estimates come from a table, unless the net is too large.
// A search does so of its own accord once it has walked enough.
func (r *Reducer) Tabulate() {
	if moves := len(r.moveMarks); !r.hasTable && moves+len(r.net.places) <= maxTableNodes {
		r.table.build(r.net, moves)
		r.hasTable = true
	}
}

// beginByTable starts an estimate in which nothing is held yet.
func (r *Reducer) beginByTable() {
	t := &r.table
	clear(t.all)
	clear(t.conflicts)
	clear(t.settled)
	clear(t.unspread)
	clear(t.marked)
	t.counted = 0
	for _, p := range r.Marking {
		if r.count[p] > 0 { // a loose token that is held back does not count
			t.marked.put(p)
		}
	}
	for _, i := range r.Enabled { // the caller spreads from each, unless it is held
		if gate := t.gateOf[i]; gate >= 0 {
			t.settled.put(gate)
		} else {
			t.unspread.put(i)
		}
	}
	for _, i := range r.blocked {
		t.reached.put(t.gateOf[i])
	}
}

// dependentsOf returns the moves that depend on this one while it is held.
func (r *Reducer) dependentsOf(held int32) bitRow {
	t, at := &r.table, 2*int(held)
	if r.loose != noPlace {
		at++
	}
	dependents := t.dependents[at*len(t.fires):][:len(t.fires)]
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

// spreadByTable is [Reducer.spread]. A row may run on through a held move, but
// only after a move that feeds it, and the spread fails on that one.
func (r *Reducer) spreadByTable(first []int32) bool {
	t := &r.table
	for _, i := range first {
		t.unspread.remove(i)
	}
	for _, i := range first {
		if !t.fires.has(i) && r.moveMarks[i].held != r.round && (!r.takesLoose(i) || r.count[r.loose] > 0) {
			t.assume(r.net, i)
		}
	}
	for grown := true; grown; {
		if t.fires.meets(t.conflicts) {
			return false
		}
		grown = false
		for w := range t.settled {
			for rest := t.reached[w] &^ t.settled[w]; rest != 0; rest &= rest - 1 {
				gate := int32(64*w + bits.TrailingZeros64(rest))
				if r.mayOpen(&t.gates[gate]) {
					t.settled.put(gate)
					t.assume(r.net, t.gates[gate].move)
					grown = true
				}
			}
		}
	}
	// The work is that of the walk, so that a budget allows the same search either way.
	before := t.counted
	t.counted = t.fires.count()
	return r.meter.Work(walkWork * (t.counted - before))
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
	} else {
		r.meter.Work(m.join.cost(len(r.Marking)))
	}
	for w, inhibitors := range g.inhibitors {
		if inhibitors&t.marked[w]&^t.drained[w] != 0 {
			return false
		}
	}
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

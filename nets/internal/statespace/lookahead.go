package statespace

import "slices"

// This file overestimates what the net can do from the loaded marking while some
// moves are held back. It lets every move that might become enabled fire any
// number of times, so tokens are never used up: a place is fed if such a move
// marks it, and a move may fire if each input has its tokens or is fed. Whatever
// really can happen is among the result. One estimate is linear in the net.

// walkWork is the work for each move that an estimate lets fire.
const walkWork = 16

// LookAhead overestimates all that can still happen, for [Reducer.MayFire] and the like to read.
func (r *Reducer) LookAhead() {
	r.held = r.held[:0]
	r.begin()
	r.propagate(r.Enabled...)
}

// MayFire is false if the last look ahead shows that the move can never fire again.
func (r *Reducer) MayFire(i int32) bool {
	if r.usesTable {
		return r.table.fires.has(i)
	}
	return r.moveMarks[i].fires == r.round
}

func (r *Reducer) mayFeed(p int32) bool {
	if r.usesTable {
		return r.table.fed.has(p)
	}
	return r.placeMarks[p].fed == r.round
}

func (r *Reducer) mayDrain(p int32) bool {
	if r.usesTable {
		return r.table.drained.has(p)
	}
	return r.placeMarks[p].drained == r.round
}

// begin starts an estimate. It uses the table only where no move has a [Role], since the table ignores roles.
func (r *Reducer) begin() {
	if moves := len(r.moveMarks); r.walked > moves*moves/4 && r.Roles == nil { // about what a table costs
		r.Tabulate()
	}
	r.round++
	if r.usesTable = r.hasTable && r.Roles == nil; r.usesTable {
		r.beginByTable()
	} else {
		r.placeRound++
		r.heldJoins = r.heldJoins[:0]
		r.waiting = append(r.waiting[:0], r.blocked...)
	}
	for _, i := range r.held {
		r.hold(i)
	}
}

func (r *Reducer) hold(i int32) {
	if r.loose == noPlace {
		r.moveMarks[i].held = r.round
	}
	if r.usesTable {
		r.table.conflicts.join(r.dependentsOf(i))
	} else {
		r.markPlaces(i)
	}
}

func (r *Reducer) markPlaces(i int32) {
	m := &r.net.Moves[i]
	if r.loose == noPlace {
		for _, a := range m.In {
			r.placeMarks[a.Place].taken = r.placeRound
		}
	}
	for _, a := range m.Out {
		r.placeMarks[a.Place].given = r.placeRound
	}
	for _, p := range m.Resets {
		r.placeMarks[p].taken = r.placeRound
	}
	for _, p := range m.inhibitors {
		r.placeMarks[p].tested = r.placeRound
	}
	if m.join != nil {
		r.heldJoins = append(r.heldJoins, m.join)
	}
}

// depends reports whether the move may fail to commute with a held one.
func (r *Reducer) depends(i int32) bool {
	if r.usesTable {
		return r.table.conflicts.has(i)
	}
	m, now := &r.net.Moves[i], r.placeRound
	for _, a := range m.In {
		if p := &r.placeMarks[a.Place]; p.taken == now || m.join != nil && p.given == now {
			return true
		}
	}
	for _, a := range m.Out {
		if p := &r.placeMarks[a.Place]; p.taken == now || p.tested == now {
			return true
		}
	}
	for _, join := range r.heldJoins {
		if join.mayHinder(m) {
			return true
		}
	}
	for _, at := range m.Resets {
		if p := &r.placeMarks[at]; p.taken == now || p.given == now {
			return true
		}
	}
	for _, p := range m.inhibitors {
		if r.placeMarks[p].given == now {
			return true
		}
	}
	return r.role(i) == Wanted || m.join != nil && slices.ContainsFunc(r.held, func(held int32) bool { return m.join.mayHinder(&r.net.Moves[held]) })
}

// propagate marks all that may follow the given enabled moves. It reports false if it comes
// to a move that depends on a held one, or if the budget runs out.
func (r *Reducer) propagate(first ...int32) bool {
	if r.usesTable {
		return r.propagateByTable(first)
	}
	r.queue = r.queue[:0]
	for _, i := range first {
		if !r.takesLoose(i) || r.count[r.loose] > 0 {
			r.push(i)
		}
	}
	for len(r.queue) > 0 {
		for at := 0; at < len(r.queue); at++ {
			if r.depends(r.queue[at]) {
				return false
			}
			r.assume(&r.net.Moves[r.queue[at]])
		}
		r.walked += len(r.queue)
		if !r.meter.Work(walkWork * len(r.queue)) {
			return false
		}
		r.queue = r.queue[:0]
		for _, i := range r.waiting {
			if !r.MayFire(i) && r.mayPassGuards(&r.net.Moves[i]) {
				r.push(i)
			}
		}
	}
	return true
}

func (r *Reducer) push(i int32) {
	if marks := &r.moveMarks[i]; marks.fires != r.round && marks.held != r.round && r.role(i) != Barred {
		marks.fires = r.round
		r.queue = append(r.queue, i)
	}
}

// assume lets the move fire any number of times.
func (r *Reducer) assume(m *Move) {
	for _, a := range m.In {
		r.placeMarks[a.Place].drained = r.round
	}
	for _, p := range m.Resets {
		r.placeMarks[p].drained = r.round
	}
	for _, a := range m.Out {
		if r.mayFeed(a.Place) {
			continue
		}
		r.placeMarks[a.Place].fed = r.round
		for _, t := range r.net.places[a.Place].takers {
			if r.count[a.Place] < t.weight {
				r.supply(t.move)
			}
		}
	}
}

// supply notes that an input which the move lacked may be fed.
func (r *Reducer) supply(i int32) {
	m, marks := &r.net.Moves[i], &r.moveMarks[i]
	if marks.counted != r.round {
		marks.counted, marks.missing = r.round, 1
		if m.join == nil && len(m.In) > 1 {
			marks.missing = 0
			for _, a := range m.In {
				if r.count[a.Place] < a.Weight {
					marks.missing++
				}
			}
		}
	}
	switch marks.missing--; {
	case marks.missing != 0 || r.isEnabled(i) && !r.takesLoose(i): // the caller propagates from each enabled move
	case m.guarded():
		r.waiting = append(r.waiting, i)
	default:
		r.push(i)
	}
}

func (r *Reducer) mayPassGuards(m *Move) bool {
	if slices.ContainsFunc(m.inhibitors, func(p int32) bool { return r.count[p] > 0 && !r.mayDrain(p) }) {
		return false
	}
	if m.join == nil {
		return true
	}
	r.meter.Work(m.join.cost(len(r.Marking)))
	r.inputs.ClearAll()
	for i, a := range m.In {
		if r.count[a.Place] > 0 || r.mayFeed(a.Place) {
			r.inputs.Set(uint(i))
		}
	}
	return !slices.ContainsFunc(r.Marking, func(p int32) bool { return (p == r.loose || !r.mayDrain(p)) && m.join.waitsFor(p, &r.inputs) })
}

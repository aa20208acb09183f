package nets

import "slices"

// This file overestimates what the moves that are not held can do from the loaded marking.

// foresee overestimates all that can still happen, and leaves it in the marks.
func (r *reducer) foresee() {
	r.held = r.held[:0]
	r.begin()
	r.spread(r.enabled...)
}

func (r *reducer) mayFire(i int32) bool  { return r.moveMarks[i].fires == r.round }
func (r *reducer) mayFeed(p int32) bool  { return r.placeMarks[p].fed == r.round }
func (r *reducer) mayDrain(p int32) bool { return r.placeMarks[p].drained == r.round }

func (r *reducer) begin() {
	r.round++
	r.heldJoins = r.heldJoins[:0]
	r.waiting = append(r.waiting[:0], r.blocked...)
	for _, i := range r.held {
		r.hold(i)
	}
}

func (r *reducer) hold(i int32) {
	m := &r.k.moves[i]
	if r.loose == noPlace {
		r.moveMarks[i].held = r.round
		for _, a := range m.in {
			r.placeMarks[a.Place].taken = r.round
		}
	}
	for _, a := range m.out {
		r.placeMarks[a.Place].given = r.round
	}
	for _, p := range m.resets {
		r.placeMarks[p].taken = r.round
	}
	for _, p := range m.inhibitors {
		r.placeMarks[p].tested = r.round
	}
	if m.join != nil {
		r.heldJoins = append(r.heldJoins, m.join)
	}
}

// depends reports whether the move may not change places with a held one.
func (r *reducer) depends(i int32) bool {
	m, now := &r.k.moves[i], r.round
	for _, a := range m.in {
		if p := &r.placeMarks[a.Place]; p.taken == now || m.join != nil && p.given == now {
			return true
		}
	}
	for _, a := range m.out {
		if p := &r.placeMarks[a.Place]; p.taken == now || p.tested == now {
			return true
		}
	}
	for _, join := range r.heldJoins {
		if join.mayHinder(m) {
			return true
		}
	}
	for _, at := range m.resets {
		if p := &r.placeMarks[at]; p.taken == now || p.given == now {
			return true
		}
	}
	for _, p := range m.inhibitors {
		if r.placeMarks[p].given == now {
			return true
		}
	}
	return r.role(i) == wanted || m.join != nil && slices.ContainsFunc(r.held, func(held int32) bool { return m.join.mayHinder(&r.k.moves[held]) })
}

// spread marks what may follow some enabled moves, and fails on a dependent move.
func (r *reducer) spread(first ...int32) bool {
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
			r.assume(&r.k.moves[r.queue[at]])
		}
		r.meter.work(16 * len(r.queue))
		r.queue = r.queue[:0]
		for _, i := range r.waiting {
			if !r.mayFire(i) && r.mayPassGuards(&r.k.moves[i]) {
				r.push(i)
			}
		}
	}
	return true
}

func (r *reducer) push(i int32) {
	if marks := &r.moveMarks[i]; marks.fires != r.round && marks.held != r.round && r.role(i) != barred {
		marks.fires = r.round
		r.queue = append(r.queue, i)
	}
}

// assume lets the move fire any number of times.
func (r *reducer) assume(m *move) {
	for _, a := range m.in {
		r.placeMarks[a.Place].drained = r.round
	}
	for _, p := range m.resets {
		r.placeMarks[p].drained = r.round
	}
	for _, a := range m.out {
		if r.mayFeed(a.Place) {
			continue
		}
		r.placeMarks[a.Place].fed = r.round
		for _, t := range r.k.places[a.Place].takers {
			if r.count[a.Place] < t.weight {
				r.supply(t.move)
			}
		}
	}
}

// supply notes that an input which the move lacked may be fed.
func (r *reducer) supply(i int32) {
	m, marks := &r.k.moves[i], &r.moveMarks[i]
	if marks.counted != r.round {
		marks.counted, marks.missing = r.round, 1
		if m.join == nil && len(m.in) > 1 {
			marks.missing = 0
			for _, a := range m.in {
				if r.count[a.Place] < a.Weight {
					marks.missing++
				}
			}
		}
	}
	switch marks.missing--; {
	case marks.missing != 0 || r.isEnabled(i) && !r.takesLoose(i): // an enabled move gets a spread of its own
	case m.guarded():
		r.waiting = append(r.waiting, i)
	default:
		r.push(i)
	}
}

func (r *reducer) mayPassGuards(m *move) bool {
	if slices.ContainsFunc(m.inhibitors, func(p int32) bool { return r.count[p] > 0 && !r.mayDrain(p) }) {
		return false
	}
	if m.join == nil {
		return true
	}
	r.inputs = zeroed(r.inputs, m.join.words)
	for i, a := range m.in {
		if r.count[a.Place] > 0 || r.mayFeed(a.Place) {
			r.inputs.add(i)
		}
	}
	return !slices.ContainsFunc(r.tokens, func(p int32) bool { return (p == r.loose || !r.mayDrain(p)) && m.join.waitsFor(p, r.inputs) })
}

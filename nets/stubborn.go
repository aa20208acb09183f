package nets

import (
	"math"
	"slices"
)

// A reducer chooses which enabled moves a search must try.
//
// It holds a set of enabled moves back, and overestimates what the net can do
// without them. If none of that depends on a held move, the set is stubborn:
// in any firing sequence, the first held move can be brought to the front, and
// the process stays the same.
//
// A move depends on a held one also when it feeds one of its inputs. That
// keeps every choice of token, and every place's bound, in an unsafe net.
type reducer struct {
	game
	shape *shape
	// roles is nil, or says what each move may do in the sequences that count.
	roles []role

	held, best, seeds []int32

	// Marks are current if they equal round, so that no round clears them.
	round          uint64
	placeMarks     []placeMarks
	moveMarks      []moveMarks
	touched        []int32 // places that held moves take from or give to
	heldJoins      []*orJoin
	queue, waiting []int32
}

type role uint8

const (
	allowed role = iota
	barred
	// wanted moves are the goal. A stubborn set holds them, or cuts them off.
	wanted
)

type placeMarks struct {
	// A held move takes from the place, gives to it, or needs it to stay as empty as it is.
	taken, given, tested uint64
	// The other moves may feed or drain it.
	fed, drained uint64
}

type moveMarks struct {
	held, fires, counted uint64
	missing              int32 // inputs that have too few tokens and are not fed
}

func (r *reducer) reset(s *shape, m *meter) {
	r.game.reset(s.k, m)
	r.shape, r.roles = s, nil
	r.placeMarks, r.moveMarks = zeroed(r.placeMarks, len(s.k.places)), zeroed(r.moveMarks, len(s.k.moves))
}

func (r *reducer) role(i int32) role {
	if r.roles == nil {
		return allowed
	}
	return r.roles[i]
}

// stubborn returns moves of which every completion fires one, and whose first
// can be brought to the front. No move of the result is pinned, unless the
// result is all enabled moves.
func (r *reducer) stubborn(pinned func(move int32) bool) []int32 {
	if len(r.enabled) < 2 {
		return r.enabled
	}
	r.seeds = r.seeds[:0]
	for _, seed := range r.enabled {
		if !r.mustLeave(seed) || pinned != nil && pinned(seed) {
			continue
		}
		if r.unrivalled(seed) && r.grow(append(r.held[:0], seed), 1) {
			return r.held
		}
		r.seeds = append(r.seeds, seed)
	}
	if rank := r.shape.rank; len(rank) > 0 {
		slices.SortFunc(r.seeds, func(a, b int32) int { return int(rank[r.shape.node(a)] - rank[r.shape.node(b)]) })
	}
	r.best = append(r.best[:0], r.enabled...)
	for _, seed := range r.seeds {
		if !r.grow(append(r.held[:0], seed), len(r.best)-1) || pinned != nil && slices.ContainsFunc(r.held, pinned) {
			continue
		}
		r.best = append(r.best[:0], r.held...)
		if r.isOneChoice(r.best) {
			break
		}
	}
	return r.best
}

// toWanted returns moves of which one fires no later than the first wanted
// move, and whose first can be brought to the front.
func (r *reducer) toWanted() []int32 {
	r.grow(r.held[:0], math.MaxInt)
	return r.held
}

// mustLeave reports whether the move takes a token that no final marking has.
// A set without one could fire past a final marking.
func (r *reducer) mustLeave(i int32) bool {
	return slices.ContainsFunc(r.k.moves[i].in, func(a Arc) bool { return r.count[a.Place] > 0 && !r.k.places[a.Place].ends })
}

func (r *reducer) unrivalled(i int32) bool {
	for _, a := range r.k.moves[i].in {
		for _, t := range r.k.places[a.Place].takers {
			if t.move != i && r.isEnabled(t.move) {
				return false
			}
		}
	}
	return true
}

// isOneChoice reports whether the moves compete for one place, so that no part of them is stubborn.
func (r *reducer) isOneChoice(moves []int32) bool {
	return slices.ContainsFunc(r.k.moves[moves[0]].in, func(shared Arc) bool {
		return !slices.ContainsFunc(moves, func(i int32) bool { return !slices.Contains(r.k.moves[i].in, shared) })
	})
}

// grow extends held to a stubborn set, unless that has more than limit moves.
func (r *reducer) grow(held []int32, limit int) bool {
	for r.held = held; r.meter.work(16 * len(r.enabled)); {
		r.begin()
		for grown := true; grown && len(r.held) <= limit; {
			grown = false
			for _, i := range r.enabled {
				if r.moveMarks[i].held != r.round && r.role(i) != barred && r.depends(i) {
					r.held, grown = append(r.held, i), true
					r.hold(i)
				}
			}
		}
		if len(r.held) > limit {
			break
		}
		culprit := slices.IndexFunc(r.enabled, func(i int32) bool { return !r.spread(i) })
		if culprit < 0 {
			return true
		}
		r.held = append(r.held, r.enabled[culprit])
	}
	return false
}

// foresee overestimates all that can still happen, and leaves it in the marks.
func (r *reducer) foresee() {
	r.held = r.held[:0]
	r.begin()
	for _, i := range r.enabled {
		r.spread(i)
	}
}

func (r *reducer) mayFire(i int32) bool  { return r.moveMarks[i].fires == r.round }
func (r *reducer) mayFeed(p int32) bool  { return r.placeMarks[p].fed == r.round }
func (r *reducer) mayDrain(p int32) bool { return r.placeMarks[p].drained == r.round }

func (r *reducer) begin() {
	r.round++
	r.touched, r.heldJoins = r.touched[:0], r.heldJoins[:0]
	r.waiting = append(r.waiting[:0], r.blocked...)
	for _, i := range r.held {
		r.hold(i)
	}
}

func (r *reducer) hold(i int32) {
	m := &r.k.moves[i]
	r.moveMarks[i].held = r.round
	for _, a := range m.in {
		r.placeMarks[a.Place].taken = r.round
		r.touched = append(r.touched, a.Place)
	}
	for _, a := range m.out {
		r.placeMarks[a.Place].given = r.round
		r.touched = append(r.touched, a.Place)
	}
	for _, p := range m.resets {
		r.placeMarks[p].taken = r.round
		r.touched = append(r.touched, p)
	}
	for _, p := range m.inhibitors {
		r.placeMarks[p].tested = r.round
	}
	if m.join != nil && !slices.Contains(r.heldJoins, m.join) {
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
		for _, join := range r.heldJoins {
			if join.ahead(a.Place).any() {
				return true
			}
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
	return r.role(i) == wanted || m.join != nil && slices.ContainsFunc(r.touched, func(p int32) bool { return m.join.ahead(p).any() })
}

// spread marks what may follow an enabled move, and fails on a dependent move.
func (r *reducer) spread(first int32) bool {
	r.queue = r.queue[:0]
	r.push(first)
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
	case marks.missing != 0 || r.isEnabled(i): // an enabled move gets a spread of its own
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
	return !slices.ContainsFunc(r.tokens, func(p int32) bool { return !r.mayDrain(p) && m.join.waitsFor(p, r.inputs) })
}

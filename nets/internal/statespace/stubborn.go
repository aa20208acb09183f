package statespace

import (
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// A Reducer chooses which enabled moves a search must try.
//
// It holds a set of enabled moves back, and overestimates what the net can do
// without them. If none of that depends on a held move, the set is stubborn:
// in any firing sequence, the first held move can be brought to the front, and
// the process stays the same.
//
// A move depends on a held one also when it feeds one of its inputs. That
// keeps every choice of token, and every place's bound, in an unsafe net.
// Only a loose place is exempt: see [Reducer.tryLoose].
//
// Trying one set costs a look ahead, which is linear in the net; a move that
// has its input to itself needs none.
type Reducer struct {
	simulator
	structure *structure
	// Roles is nil, or says what each move may do in the sequences that count.
	Roles []Role

	held, best, seeds []int32
	// loose is the place of which one token, not its takers, is held back; or noPlace.
	loose int32

	// Each estimate has a number, round. A mark is set if it holds that number, so no estimate has
	// to clear the marks of the last. The marks that held moves put on places hold placeRound instead.
	round, placeRound uint64
	placeMarks        []placeMarks
	moveMarks         []moveMarks
	heldJoins         []*orJoin
	queue, waiting    []int32

	// walked counts the moves that estimates have visited without the table.
	walked int
	table  reachTable
	// usesTable says that the current estimate is in the table, and not in the marks.
	hasTable, usesTable bool
}

const noPlace = -1

// A Role is what a move may do in the firing sequences that a search is after.
type Role uint8

const (
	// Allowed moves may fire.
	Allowed Role = iota
	// Barred moves never fire.
	Barred
	// Wanted moves are the goal. A stubborn set holds them, or cuts them off.
	Wanted
)

type placeMarks struct {
	// A held move takes from the place, gives to it, or needs it to stay as empty as it is.
	taken, given, tested uint64
	// The other moves may feed or drain it.
	fed, drained uint64
	// refused is the simulator's visit during which [Reducer.tryLoose] last failed for the place.
	refused uint64
}

type moveMarks struct {
	held, fires, counted uint64
	missing              int32 // inputs that have too few tokens and are not fed
}

func (r *Reducer) reset(s *structure, m *Meter) {
	r.simulator.reset(s.net, m)
	r.structure, r.Roles, r.loose = s, nil, noPlace
	r.walked, r.hasTable, r.usesTable = 0, false, false
	r.placeMarks, r.moveMarks = scratch.Zeroed(r.placeMarks, len(s.net.places)), scratch.Zeroed(r.moveMarks, len(s.net.Moves))
}

func (r *Reducer) role(i int32) Role {
	if r.Roles == nil {
		return Allowed
	}
	return r.Roles[i]
}

// Stubborn returns moves of which every completion fires one, and whose first
// can be brought to the front. No move of the result is pinned, unless the
// result is all enabled moves.
func (r *Reducer) Stubborn(pinned func(move int32) bool) []int32 {
	if len(r.Enabled) < 2 {
		return r.Enabled
	}
	r.seeds = r.seeds[:0]
	for _, seed := range r.Enabled {
		if r.meter.Err() != nil || !r.MustLeave(seed) || pinned != nil && pinned(seed) {
			continue
		}
		if r.hasNoEnabledRival(seed) && (r.tryLoose(seed) || r.grow(append(r.held[:0], seed), 1)) {
			return r.held
		}
		r.seeds = append(r.seeds, seed)
	}
	if rank := r.structure.rank; len(rank) > 0 {
		slices.SortFunc(r.seeds, func(a, b int32) int { return int(rank[r.structure.node(a)] - rank[r.structure.node(b)]) })
	}
	return r.bestChoice(pinned)
}

// bestChoice prefers a choice that no further token can come to: once that is
// made, what lies behind it can be finished and forgotten.
func (r *Reducer) bestChoice(pinned func(move int32) bool) []int32 {
	isFree := func() bool { return pinned == nil || !slices.ContainsFunc(r.held, pinned) }
	r.best = append(r.best[:0], r.Enabled...)
	if r.isOneChoice(r.best) {
		return r.best
	}
	for at, seed := range r.seeds {
		if r.meter.Err() != nil {
			return r.best
		}
		if at > 0 && r.net.Moves[seed].In[0] == r.net.Moves[r.seeds[at-1]].In[0] && r.net.places[r.net.Moves[seed].In[0].Place].loose {
			continue // it would grow to the same set
		}
		if r.grow(append(r.held[:0], seed), len(r.best)-1) && isFree() {
			if r.best = append(r.best[:0], r.held...); r.isOneChoice(r.best) {
				return r.best
			}
		}
	}
	for _, seed := range r.seeds {
		if r.meter.Err() == nil && r.tryLoose(seed) && isFree() {
			return r.held
		}
	}
	return r.best
}

// TowardsWanted returns moves of which one fires no later than the first wanted
// move, and whose first can be brought to the front.
func (r *Reducer) TowardsWanted() []int32 {
	r.grow(r.held[:0], math.MaxInt)
	return r.held
}

// MustLeave reports whether the move takes a token that no final marking has.
// A set without one could fire past a final marking.
func (r *Reducer) MustLeave(i int32) bool {
	return slices.ContainsFunc(r.net.Moves[i].In, func(a Arc) bool { return r.count[a.Place] > 0 && !r.net.places[a.Place].mayBeFinal })
}

func (r *Reducer) hasNoEnabledRival(i int32) bool {
	for _, a := range r.net.Moves[i].In {
		for _, t := range r.net.places[a.Place].takers {
			if t.move != i && r.isEnabled(t.move) {
				return false
			}
		}
	}
	return true
}

// isOneChoice reports whether the moves compete for one place, so that no part of them is stubborn.
func (r *Reducer) isOneChoice(moves []int32) bool {
	return slices.ContainsFunc(r.net.Moves[moves[0]].In, func(shared Arc) bool {
		return !slices.ContainsFunc(moves, func(i int32) bool { return !slices.Contains(r.net.Moves[i].In, shared) })
	})
}

// grow extends a set of held moves to a stubborn set, unless that has more than limit moves.
func (r *Reducer) grow(held []int32, limit int) bool {
	for r.held = held; r.meter.Work(16 * len(r.Enabled)); {
		r.begin()
		for grown := true; grown && len(r.held) <= limit; {
			grown = false
			for _, i := range r.Enabled {
				if r.moveMarks[i].held != r.round && r.role(i) != Barred && r.depends(i) {
					r.held, grown = append(r.held, i), true
					r.hold(i)
				}
			}
		}
		if len(r.held) > limit {
			break
		}
		dependent := slices.IndexFunc(r.Enabled, func(i int32) bool { return !r.propagate(i) })
		if dependent < 0 {
			return true
		}
		r.held = append(r.held, r.Enabled[dependent])
	}
	return false
}

// tryLoose holds all the takers of the seed's input, if they are stubborn for
// one of its tokens. Where that place is their only input, each token there is
// taken sooner or later whatever the others do, so more may arrive meanwhile.
func (r *Reducer) tryLoose(seed int32) bool {
	at := r.net.Moves[seed].In[0].Place
	p := &r.net.places[at]
	if !p.loose {
		return false
	}
	r.held = r.held[:0]
	for _, t := range p.takers {
		r.held = append(r.held, t.move)
	}
	if p.unobserved {
		return true
	}
	if r.placeMarks[at].refused == r.visit && r.Roles == nil {
		return false
	}
	r.loose = at
	r.count[at]--
	r.begin()
	isStubborn := r.propagate(r.Enabled...)
	r.count[at]++
	r.loose = noPlace
	if !isStubborn && r.Roles == nil {
		r.placeMarks[at].refused = r.visit
	}
	return isStubborn
}

func (r *Reducer) takesLoose(i int32) bool {
	in := r.net.Moves[i].In
	return len(in) == 1 && in[0].Place == r.loose
}

package traces

// This file chooses the moves that a [Searcher] must try from one state.
//
// Take any firing sequence that completes and is accepted from here. A stubborn
// set has a move t in it that the net lets come first: u t v can fire as t u v.
// It is enough to try that set if the automaton accepts t u v too, at no higher
// cost, for the rest of the sequence is then shorter. Three kinds of set have
// that property, and the search takes the smallest. Each costs a few looks
// ahead, which are linear in the net.

import "github.com/pqlc/pqlc/nets/internal/statespace"

// candidates returns the enabled moves that the search must try at a stage.
func (s *Searcher) candidates(stage *stage) []int32 {
	r := &s.Behaviour.Reducer
	s.best = append(s.best[:0], r.Enabled...)
	if len(s.best) > 1 && !stage.last {
		s.keepIfFewer(s.towardsAwaited(stage))
	}
	// Where the next event must advance, only silent moves are unpinned. Deciding
	// those before that event needs them would list their combinations.
	if len(s.best) > 1 && (stage.last || stage.stays.Any() || s.prices.allowEdits()) {
		s.keepIfFewer(s.unpinned(stage))
	}
	if len(s.best) > 1 {
		s.trySameClass(stage)
	}
	return s.best
}

func (s *Searcher) keepIfFewer(moves []int32) {
	if len(moves) < len(s.best) {
		s.best = append(s.best[:0], moves...)
	}
}

// towardsAwaited returns the first kind of set: what the next awaited event
// needs. Then u has no awaited event, so it only stays, and could as well stay
// in the next stage. A sequence without an awaited event leaves the stage by
// no event, which it can do at once.
func (s *Searcher) towardsAwaited(stage *stage) []int32 {
	r := s.withRoles(func(class uint) statespace.Role {
		switch {
		case stage.awaited.Test(class):
			return statespace.Wanted
		case stage.stays.Test(class) || s.prices.allowEdits():
			return statespace.Allowed
		}
		return statespace.Barred
	})
	defer s.dropRoles()
	return r.TowardsWanted()
}

// unpinned returns the second kind of set: moves that never advance, and that
// fit here if they fit anywhere. Then t stays wherever it stands.
func (s *Searcher) unpinned(stage *stage) []int32 {
	return s.Behaviour.Reducer.Stubborn(func(move int32) bool { return s.isPinned(stage, move) })
}

func (s *Searcher) isPinned(stage *stage, move int32) bool {
	class, visible := s.class(move)
	return visible && stage.pinned.Test(class)
}

// trySameClass looks for the third kind of set: one that no event of another class
// can come before, ignored ones apart. Then u t and t u read the same. There is
// none if pinned moves of two classes are enabled.
func (s *Searcher) trySameClass(stage *stage) {
	r := &s.Behaviour.Reducer
	seed, class := int32(statespace.NoMove), uint(0)
	for _, move := range r.Enabled {
		switch other, _ := s.class(move); {
		case !s.isPinned(stage, move):
		case seed == statespace.NoMove:
			seed, class = move, other
		case other != class:
			return
		}
	}
	if seed != statespace.NoMove && r.MustLeave(seed) {
		s.keepIfFewer(s.beforeOtherClasses(stage, seed, class))
	}
}

// beforeOtherClasses returns a stubborn set around the seed that holds, or cuts off, the other classes.
func (s *Searcher) beforeOtherClasses(stage *stage, seed int32, class uint) []int32 {
	r := s.withRoles(func(other uint) statespace.Role {
		if other == class || stage.ignored.Test(other) || !stage.usable.Test(other) {
			return statespace.Allowed
		}
		return statespace.Wanted
	})
	defer s.dropRoles()
	s.roles[seed] = statespace.Wanted
	return r.TowardsWanted()
}

// cannotAccept looks ahead, and reports whether it is plain that no run is accepted from here.
func (s *Searcher) cannotAccept(at int32) bool {
	r, stages := &s.Behaviour.Reducer, s.Automaton.stages[at:]
	if s.prices.allowEdits() {
		r.LookAhead()
		return r.HasStuckToken()
	}
	s.withRoles(func(class uint) statespace.Role {
		if stages[0].usable.Test(class) {
			return statespace.Allowed
		}
		return statespace.Barred
	}).LookAhead()
	s.dropRoles()
	s.classes.ClearAll()
	for move := range int32(len(s.Behaviour.Net.Source.Transitions)) {
		if class, visible := s.class(move); visible && r.MayFire(move) {
			s.classes.Set(class)
		}
	}
	for i := 0; !stages[i].last && s.meter.Work(int(s.Automaton.classes/64)+4); i++ {
		if !stages[i].optional && stages[i].advances.IntersectionCardinality(&s.classes) == 0 {
			return true
		}
	}
	return r.HasStuckToken()
}

// withRoles gives each visible move the role of its class. Silent moves are allowed.
func (s *Searcher) withRoles(role func(class uint) statespace.Role) *statespace.Reducer {
	transitions := int32(len(s.Behaviour.Net.Source.Transitions))
	for move := range transitions {
		if class, visible := s.class(move); visible {
			s.roles[move] = role(class)
		}
	}
	s.meter.Work(8 * int(transitions))
	s.Behaviour.Reducer.Roles = s.roles
	return &s.Behaviour.Reducer
}

func (s *Searcher) dropRoles() { s.Behaviour.Reducer.Roles = nil }

package traces

// This file spares a search from counting to a huge number on a loop.
//
// If a path comes back to a marking within one stage, and has advanced on the
// way, it can go round again as often as the stage asks. Where a higher count is
// never worse, the search may then go on as if only one event were missing, and
// drop the states that have the same marking and a lower count.
//
// Loops are found as in Brent's algorithm: a state is compared with one anchor on
// its path, which moves on each time the count has doubled. A loop that this
// misses is only counted the long way.

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// anchorAfter returns the anchor for the successors of a state.
func (s *Searcher) anchorAfter(number int32, at position) int32 {
	if !s.skipsRounds || at.passed == 0 {
		return number
	}
	anchor := s.states.At(number).anchor
	if then, _ := splitKey(s.keys.Key(anchor)); then.passed <= at.passed/2 {
		return number
	}
	return anchor
}

// skipRounds reports whether the state need not be expanded, because the search
// has one with the same marking that is further on. It adds one if a loop leads there.
func (s *Searcher) skipRounds(number int32, at position, tokens statespace.Marking) bool {
	stage := &s.Automaton.stages[at.stage]
	if !s.skipsRounds || !stage.moreIsHarmless || at.passed == 0 || at.passed == stage.times-1 {
		return false
	}
	nearlyDone := position{at.stage, stage.times - 1, at.startSets}
	then, before := splitKey(s.keys.Key(s.states.At(number).anchor))
	if then.stage == at.stage && then.startSets == at.startSets && then.passed < at.passed && slices.Equal(before, tokens) {
		s.add(nearlyDone, tokens, state{from: number, move: statespace.NoMove, anchor: number})
		return true
	}
	return s.hasMet(nearlyDone.head(), tokens) || stage.greedy && s.hasMet(position{at.stage + 1, 0, at.startSets}.head(), tokens)
}

package traces

// This file is the search of search.go for the commonest nets: plain ones that
// fit two machine words and never put two tokens on a place. It needs no
// lowering and allocates nothing, which matters where a million nets are
// searched once each.
//
// Its only stubborn sets are unpinned choices: transitions that have the same
// inputs, and share them with no other. That is enough for most small nets. It
// gives up on the others after a fixed number of steps.

import (
	"math/bits"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// SmallSize is the most places, and the most transitions, of a [SmallNet].
const SmallSize = 128

// Bits is a set of places or of transitions of a small net. Unlike the library's
// sets it is a value, which stays in registers: see BenchmarkFiring.
type Bits struct{ low, high uint64 }

// With returns the set with one more member.
func (b Bits) With(member int) Bits {
	return Bits{b.low | 1<<uint(member), b.high | 1<<uint(member-64)}
}

func (b Bits) or(c Bits) Bits     { return Bits{b.low | c.low, b.high | c.high} }
func (b Bits) andNot(c Bits) Bits { return Bits{b.low &^ c.low, b.high &^ c.high} }
func (b Bits) meets(c Bits) bool  { return b.low&c.low|b.high&c.high != 0 }
func (b Bits) any() bool          { return b.low|b.high != 0 }

// pop returns the first member and the others.
func (b Bits) pop() (int, Bits) {
	if b.low != 0 {
		return bits.TrailingZeros64(b.low), Bits{b.low & (b.low - 1), b.high}
	}
	return 64 + bits.TrailingZeros64(b.high)&63, Bits{0, b.high & (b.high - 1)}
}

// A SmallNet has no extension, and no arc with a weight.
type SmallNet struct {
	Places      int
	Transitions []SmallTransition
	// Initial is not empty. Final is the only declared final marking, or empty.
	Initial, Final Bits
}

// A SmallTransition has at least one input.
type SmallTransition struct {
	In, Out Bits
	// Class is the automaton's class of the label, or [statespace.Silent].
	Class int32
}

// A SmallSearcher is a [Searcher] for small nets. Its memory is reused.
type SmallSearcher struct {
	Automaton *Automaton

	net    *SmallNet
	takers [SmallSize]Bits
	// ends has the places on which a final marking may have tokens.
	ends Bits
	// choices has the places whose takers are a choice, or that have none, and are not ends.
	choices Bits
	// pinned has the transitions that each stage pins, for the stages whose pinnedRound is this round.
	pinned      []Bits
	pinnedRound []uint64
	open        []smallState
	// seen is a hash table of states. An entry is empty unless it is of this round.
	seen  [2 * maxSmallStates]seenState
	round uint64
	// states counts the entries of this round.
	states int
}

type smallState struct {
	marking       Bits
	stage, passed int32
}

type seenState struct {
	smallState
	round uint64
}

// A search gives up after so many steps, or once it remembers so many states. That takes
// about as long as it takes the general search to decode a net, lower it and look ahead.
const maxSmallSteps, maxSmallStates = 1 << 13, 1 << 10

// Finds reports whether the automaton accepts a trace of the net, unless it gives up.
func (s *SmallSearcher) Finds(n *SmallNet) (found, decided bool) {
	s.link(n)
	s.round, s.states, s.open = s.round+1, 0, s.open[:0]
	for _, start := range s.Automaton.starts {
		s.open = append(s.open, smallState{marking: n.Initial, stage: start})
	}
	for range maxSmallSteps {
		if len(s.open) == 0 {
			return false, true
		}
		at := s.open[len(s.open)-1]
		s.open = s.open[:len(s.open)-1]
		stage := &s.Automaton.stages[at.stage]
		if stage.last && (at.marking == n.Final || !n.Final.any() && !at.marking.andNot(s.ends).any()) {
			return true, true
		}
		if s.states == maxSmallStates || !s.expand(at, stage) {
			break
		}
	}
	return false, false
}

func (s *SmallSearcher) link(n *SmallNet) {
	clear(s.takers[:n.Places])
	var taken Bits
	for t := range n.Transitions {
		taken = taken.or(n.Transitions[t].In)
		for p, rest := 0, n.Transitions[t].In; rest.any(); {
			p, rest = rest.pop()
			s.takers[p] = s.takers[p].With(t)
		}
	}
	s.net, s.ends = n, n.Final
	if !n.Final.any() {
		s.ends = Bits{^taken.low, ^taken.high}
	}
	var shared Bits // the inputs of the transitions that are in no choice
	for t := range n.Transitions {
		in := n.Transitions[t].In
		first, others := in.pop()
		if rival, _ := s.takers[first].pop(); n.Transitions[rival].In != in || !s.hasNoOtherTaker(others, s.takers[first]) {
			shared = shared.or(in)
		}
	}
	s.choices = Bits{^shared.low, ^shared.high}.andNot(s.ends)
	if stages := len(s.Automaton.stages); len(s.pinned) != stages {
		s.pinned, s.pinnedRound = make([]Bits, stages), make([]uint64, stages)
	}
}

// expand adds the successors of a state. It fails if a place would get a second token.
func (s *SmallSearcher) expand(at smallState, stage *stage) bool {
	moves := s.candidates(at.marking, s.pinnedIn(at.stage))
	// A state with one successor is not remembered: walking on to the next choice costs less.
	if _, others := moves.pop(); (others.any() || stage.optional) && !s.isNew(at) {
		return true
	}
	advanced := at
	advanced.stage, advanced.passed = stage.after(at.stage, at.passed)
	var advancing Bits
	for number := 0; moves.any(); {
		number, moves = moves.pop()
		t := &s.net.Transitions[number]
		left := at.marking.andNot(t.In)
		if left.meets(t.Out) {
			return false
		}
		advances := t.Class != statespace.Silent && stage.advances.Test(uint(t.Class))
		if t.Class == statespace.Silent || stage.stays.Test(uint(t.Class)) && !(advances && stage.greedy) {
			s.open = append(s.open, smallState{left.or(t.Out), at.stage, at.passed})
		}
		if advances {
			advancing = advancing.With(number)
		}
	}
	// What makes progress comes last, and so is tried first.
	for number := 0; advancing.any(); {
		number, advancing = advancing.pop()
		t := &s.net.Transitions[number]
		s.open = append(s.open, smallState{at.marking.andNot(t.In).or(t.Out), advanced.stage, advanced.passed})
	}
	if stage.optional {
		s.open = append(s.open, smallState{at.marking, at.stage + 1, 0})
	}
	return true
}

// pinnedIn returns the transitions that a stage pins.
func (s *SmallSearcher) pinnedIn(stage int32) Bits {
	if s.pinnedRound[stage] != s.round {
		s.pinned[stage], s.pinnedRound[stage] = Bits{}, s.round
		for number := range s.net.Transitions {
			if class := s.net.Transitions[number].Class; class != statespace.Silent && s.Automaton.stages[stage].pinned.Test(uint(class)) {
				s.pinned[stage] = s.pinned[stage].With(number)
			}
		}
	}
	return s.pinned[stage]
}

// candidates returns an unpinned choice, or else all enabled transitions.
func (s *SmallSearcher) candidates(marking, pinned Bits) (enabled Bits) {
	for p, places := 0, marking; places.any(); {
		p, places = places.pop()
		takers := s.takers[p]
		if !s.choices.meets(Bits{}.With(p)) {
			enabled = enabled.or(s.enabledOf(takers, marking))
			continue
		}
		if first, _ := takers.pop(); takers.any() && s.net.Transitions[first].In.andNot(marking).any() {
			continue
		}
		if !takers.meets(pinned) {
			return takers // which is empty if the token is stuck
		}
		enabled = enabled.or(takers)
	}
	return enabled
}

func (s *SmallSearcher) enabledOf(transitions, marking Bits) (enabled Bits) {
	for number := 0; transitions.any(); {
		number, transitions = transitions.pop()
		if !s.net.Transitions[number].In.andNot(marking).any() {
			enabled = enabled.With(number)
		}
	}
	return enabled
}

func (s *SmallSearcher) hasNoOtherTaker(places, takers Bits) bool {
	for p := 0; places.any(); {
		if p, places = places.pop(); s.takers[p] != takers {
			return false
		}
	}
	return true
}

// isNew remembers a state, and reports whether it is met for the first time.
func (s *SmallSearcher) isNew(at smallState) bool {
	const golden = 0x9E3779B97F4A7C15
	hash := (at.marking.low*golden ^ at.marking.high ^ uint64(at.stage)<<20 ^ uint64(at.passed)) * golden
	for i := hash >> 53; ; i++ {
		entry := &s.seen[i%uint64(len(s.seen))]
		if entry.round != s.round {
			*entry, s.states = seenState{at, s.round}, s.states+1
			return true
		}
		if entry.smallState == at {
			return false
		}
	}
}

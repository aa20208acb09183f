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
	open []smallState
	// seen is a hash table of states. An entry is empty unless it is of this round.
	seen  [2 * maxSmallSteps]seenState
	round uint64
}

type smallState struct {
	marking       Bits
	stage, passed int32
}

type seenState struct {
	smallState
	round uint64
}

// maxSmallSteps is about as long as it takes to decode and lower a net for the general search.
const maxSmallSteps = 1 << 10

// Finds reports whether the automaton accepts a trace of the net, unless it gives up.
func (s *SmallSearcher) Finds(n *SmallNet) (found, decided bool) {
	s.link(n)
	s.round++
	s.open = s.open[:0]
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
		if !s.expand(at, stage) {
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
}

// expand adds the successors of a state. It fails if a place would get a second token.
func (s *SmallSearcher) expand(at smallState, stage *stage) bool {
	moves := s.candidates(at.marking, stage)
	// A state with one successor is not remembered: walking on to the next choice costs less.
	if _, others := moves.pop(); (others.any() || stage.optional) && !s.isNew(at) {
		return true
	}
	advanced := at
	advanced.stage, advanced.passed = stage.after(at.stage, at.passed)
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
			s.open = append(s.open, smallState{left.or(t.Out), advanced.stage, advanced.passed})
		}
	}
	if stage.optional {
		s.open = append(s.open, smallState{at.marking, at.stage + 1, 0})
	}
	return true
}

// candidates returns an unpinned choice, or else all enabled transitions.
func (s *SmallSearcher) candidates(marking Bits, stage *stage) (enabled Bits) {
	for p, places := 0, marking; places.any(); {
		p, places = places.pop()
		isChoice := !s.ends.meets(Bits{}.With(p))
		first, _ := s.takers[p].pop()
		for number, rest := 0, s.takers[p]; rest.any(); {
			number, rest = rest.pop()
			t := &s.net.Transitions[number]
			if t.In.andNot(marking).any() {
				isChoice = false
				continue
			}
			enabled = enabled.With(number)
			isChoice = isChoice && t.In == s.net.Transitions[first].In && (t.Class == statespace.Silent || !stage.pinned.Test(uint(t.Class)))
		}
		if isChoice && (!s.takers[p].any() || s.hasNoOtherTaker(s.net.Transitions[first].In, s.takers[p])) {
			return s.takers[p] // which is empty if the token is stuck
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
			*entry = seenState{at, s.round}
			return true
		}
		if entry.smallState == at {
			return false
		}
	}
}

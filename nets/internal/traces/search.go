// Package traces answers questions about the traces of a net: the visible
// labels of its complete firing sequences.
//
// A [Searcher] runs an [Automaton] beside the net, to find a trace that matches
// a pattern, breaks an order rule, or comes closest to a pattern. A
// [SmallSearcher] does the first two for small plain nets, on machine words.
// An [Inclusion] runs a second net beside the first, to find a trace it lacks.
//
// The reduced graph of package statespace is of no use here, since it keeps
// only one order of concurrent events. Each search brings a move to the front
// only where its observer cannot tell. That keeps a search about linear in the
// net, unless the observer tells many concurrent events apart: then it can take
// exponential time, and the meter ends it.
package traces

import (
	"math"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Searcher looks for a run whose trace an automaton accepts. Its results count
// only if the behaviour's meter has no error. If the net has start places, the
// behaviour must hold the runs that count.
type Searcher struct {
	Automaton *Automaton
	Behaviour *statespace.Behaviour
	// Classes has the automaton's class for each label of the net.
	Classes []int32

	prices prices
	// skipsRounds lets the search pass over the rounds of a loop, so that its path is no run.
	skipsRounds bool
	frontier
	roles   []statespace.Role
	best    []int32
	classes bitset.BitSet // scratch
}

// prices say what a search pays for each visible event, and for each edit.
type prices struct {
	event cost
	// skip and add are zero if the trace must be accepted as it is.
	skip, add cost
}

func (p prices) allowEdits() bool { return p.add > 0 }

// A position is where a search stands beside the marking. It heads the key of a state.
type position struct {
	stage int32
	// passed counts the events that have advanced within the stage.
	passed    int32
	startSets bdd.Family
}

const positionWords = 3

func (at position) head() []int32 { return []int32{at.stage, at.passed, int32(at.startSets)} }

func splitKey(key []int32) (position, statespace.Marking) {
	return position{key[0], key[1], bdd.Family(key[2])}, key[positionWords:]
}

// Finds reports whether there is such a run.
func (s *Searcher) Finds() bool {
	s.skipsRounds = true
	defer func() { s.skipsRounds = false }()
	return s.search(prices{}, math.MaxInt64) != noState
}

// First returns the first such run that a depth-first search meets.
func (s *Searcher) First() (statespace.Run, bool) { return s.run(s.search(prices{}, math.MaxInt64)) }

// Shortest returns such a run with the fewest visible events. It gives up once it holds so many bytes.
func (s *Searcher) Shortest(bytes int64) (statespace.Run, bool) {
	return s.run(s.search(prices{event: 1}, bytes))
}

func (s *Searcher) run(end int32) (statespace.Run, bool) {
	if end == noState {
		return statespace.Run{}, false
	}
	return s.runTo(end, &s.Behaviour.Net), true
}

// search returns the cheapest state that accepts, or noState.
func (s *Searcher) search(prices prices, bytes int64) int32 {
	b := s.Behaviour
	held := b.Meter.Held()
	defer b.Meter.Release(held)
	startSets := begin(b)
	s.prices, s.roles = prices, scratch.Zeroed(s.roles, len(b.Net.Moves))
	s.reset(&b.Meter)
	for i := len(s.Automaton.starts) - 1; i >= 0; i-- { // so that the first pattern is tried first
		s.add(position{s.Automaton.starts[i], 0, startSets}, b.Net.Initial, state{from: noState})
	}
	for number, ok := s.next(); ok && b.Meter.Held()-held < bytes; number, ok = s.next() {
		at, tokens := splitKey(s.keys.Key(number))
		if s.Automaton.stages[at.stage].last && b.Net.IsFinal(tokens) {
			return number
		}
		if !s.skipRounds(number, at, tokens) {
			s.expand(number, at, tokens)
		}
	}
	return noState
}

// begin readies a behaviour for a search, and returns the start sets whose runs count.
func begin(b *statespace.Behaviour) bdd.Family {
	b.BeThorough()
	switch {
	case len(b.Net.Initial) == 0:
		return bdd.None
	case len(b.Net.Source.Starts) > 0:
		return b.StartSets
	}
	return bdd.All
}

func (s *Searcher) add(at position, tokens statespace.Marking, way state) {
	if at.startSets != bdd.None && !s.Behaviour.Net.ExceedsCapacity(tokens) {
		s.reach(at.head(), tokens, way)
	}
}

// expand adds the successors of a state. What makes most progress comes last, and so is tried first.
func (s *Searcher) expand(number int32, at position, tokens statespace.Marking) {
	b, r, stage := s.Behaviour, &s.Behaviour.Reducer, &s.Automaton.stages[at.stage]
	spent, anchor := s.states.At(number).cost, s.anchorAfter(number, at)
	fire := func(move int32, to position, price cost) {
		to.startSets = b.AfterMove(to.startSets, move)
		s.add(to, r.Fire(move), state{cost: spent + price, from: number, move: move, anchor: anchor})
	}
	r.Load(tokens)
	if isWorthLookingAhead(r) {
		if s.cannotAccept(at.stage) {
			return
		}
		if canonical := r.CanonicalMove(true); canonical != statespace.NoMove {
			fire(canonical, at, 0)
			return
		}
	}
	moves := s.candidates(stage)
	s.meter.Work(16 * len(r.Enabled))
	for _, move := range moves {
		switch class, visible := s.class(move); {
		case !visible:
			fire(move, at, 0)
		case stage.greedy && stage.advances.Test(class):
		case stage.stays.Test(class):
			fire(move, at, s.prices.event)
		case s.prices.allowEdits():
			fire(move, at, s.prices.skip)
		}
	}
	advanced := at
	advanced.stage, advanced.passed = stage.after(at.stage, at.passed)
	for _, move := range moves {
		if class, visible := s.class(move); visible && stage.advances.Test(class) {
			fire(move, advanced, s.prices.event)
		}
	}
	switch {
	case stage.optional:
		s.add(position{at.stage + 1, 0, at.startSets}, tokens, state{cost: spent, from: number, move: statespace.NoMove})
	case s.prices.allowEdits() && stage.advances.Any():
		s.add(advanced, tokens, state{cost: spent + s.prices.add, from: number, move: statespace.NoMove})
	}
}

// after returns the stage, and the count within it, that follow an advancing event.
func (s *stage) after(number, passed int32) (int32, int32) {
	if passed+1 < s.times {
		return number, passed + 1
	}
	return number + 1, 0
}

// isWorthLookingAhead reports whether the loaded marking can branch into many.
func isWorthLookingAhead(r *statespace.Reducer) bool {
	return len(r.Marking) > 1 && len(r.Enabled) != 1
}

// class returns the class of a move's label, if it has one.
func (s *Searcher) class(move int32) (class uint, visible bool) {
	label := s.Behaviour.Net.Moves[move].Label
	if label == statespace.Silent {
		return 0, false
	}
	return uint(s.Classes[label]), true
}

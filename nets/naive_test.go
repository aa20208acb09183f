package nets

import "slices"

// This file and process_test.go state the definitions directly: every start
// set, every subset of an OR-split, every marking, every process. They share only
// the plain token game with the code under test.

// A fullSpace is every marking that is reachable from one start.
type fullSpace struct {
	start     []int32
	markings  [][]int64
	steps     [][]fullStep
	index     map[string]int
	completes []bool
	// overflowed says that the space is too large to list, as it is if the net is unbounded.
	overflowed bool
}

type fullStep struct {
	event Occurrence
	to    int
}

const (
	maxFullMarkings = 1500
	maxFullTokens   = 12
)

func subsets(places []int32) (all [][]int32) {
	for mask := 1; mask < 1<<len(places); mask++ {
		var subset []int32
		for i, p := range places {
			if mask>>i&1 == 1 {
				subset = append(subset, p)
			}
		}
		all = append(all, subset)
	}
	return all
}

func outChoices(t *Transition) [][]int32 {
	if !t.AnyOut {
		return [][]int32{nil}
	}
	var places []int32
	for _, a := range t.Out {
		places = append(places, a.Place)
	}
	return subsets(places)
}

func markingKey(tokens []int64) string {
	key := make([]byte, len(tokens))
	for p, count := range tokens {
		key[p] = byte(count)
	}
	return string(key)
}

func newFullSpace(n *Net, start []int32, maxCount int64) *fullSpace {
	first, _ := n.play(Run{Start: start})
	s := &fullSpace{start: start, markings: [][]int64{first}, index: map[string]int{markingKey(first): 0}}
	for at := 0; at < len(s.markings); at++ {
		if s.overflowed = at > maxFullMarkings || slices.Max(s.markings[at]) > maxCount; s.overflowed {
			return s
		}
		var steps []fullStep
		for i := range n.Transitions {
			if t := &n.Transitions[i]; t.enabled(s.markings[at]) {
				for _, out := range outChoices(t) {
					next := slices.Clone(s.markings[at])
					_ = t.fire(next, out) // it is enabled
					steps = append(steps, fullStep{Occurrence{Transition: int32(i), Out: out}, s.add(next)})
				}
			}
		}
		s.steps, s.completes = append(s.steps, steps), append(s.completes, n.isFinal(s.markings[at]))
	}
	for changed := true; changed; {
		changed = false
		for at, steps := range slices.Backward(s.steps) {
			if !s.completes[at] && slices.ContainsFunc(steps, func(step fullStep) bool { return s.completes[step.to] }) {
				s.completes[at], changed = true, true
			}
		}
	}
	return s
}

func (s *fullSpace) add(tokens []int64) int {
	key := markingKey(tokens)
	if _, ok := s.index[key]; !ok {
		s.index[key], s.markings = len(s.markings), append(s.markings, tokens)
	}
	return s.index[key]
}

type naive struct {
	net               *Net
	sound, overflowed bool
	all               []*fullSpace
	// counted are the spaces whose runs queries speak of.
	counted []*fullSpace
}

func newNaive(n *Net) *naive {
	v := &naive{net: n}
	starts := subsets(n.Starts)
	if len(starts) == 0 {
		starts = [][]int32{nil}
	}
	var valid []*fullSpace
	occurs := make([]bool, len(n.Transitions))
	for _, start := range starts {
		s := newFullSpace(n, start, maxFullTokens)
		if v.overflowed = s.overflowed; v.overflowed {
			return v
		}
		v.all = append(v.all, s)
		if s.completes[0] {
			v.counted = append(v.counted, s)
		}
		if !slices.Contains(s.completes, false) {
			valid = append(valid, s)
			for _, step := range slices.Concat(s.steps...) {
				occurs[step.event.Transition] = true
			}
		}
	}
	v.sound = len(valid) > 0 && (n.Notation != PetriNet || allOnPaths(n))
	for i, t := range n.Transitions {
		v.sound = v.sound && (n.Notation != PetriNet && t.Label == "" || occurs[i] && onPath(n)[len(n.Places)+i])
	}
	if v.sound {
		v.counted = valid
	}
	return v
}

func allOnPaths(n *Net) bool { return !slices.Contains(onPath(n), false) }

// onPath says for each place, and then each transition, whether it lies between the start and an end.
func onPath(n *Net) []bool {
	places := len(n.Places)
	started, ending := make([]bool, places+len(n.Transitions)), make([]bool, places+len(n.Transitions))
	for _, a := range append(arcsTo(n.Starts...), n.Initial...) {
		started[a.Place] = true
	}
	for _, a := range slices.Concat(n.Finals...) {
		ending[a.Place] = true
	}
	if !n.declaresFinals() {
		copy(ending, n.sinks())
	}
	arc := func(from, to int) {
		started[to], ending[from] = started[to] || started[from], ending[from] || ending[to]
	}
	for range started {
		for i, t := range n.Transitions {
			ending[places+i] = ending[places+i] || len(t.Out) == 0 && n.Notation != PetriNet
			for _, a := range t.In {
				arc(int(a.Place), places+i)
			}
			for _, a := range t.Out {
				arc(places+i, int(a.Place))
			}
		}
	}
	for i := range started {
		started[i] = started[i] && ending[i]
	}
	return started
}

// executes searches every marking at every position of the pattern.
func (v *naive) executes(pattern []Step) bool {
	for _, s := range v.counted {
		seen := map[[2]int]bool{}
		var visit func(at, position int) bool
		visit = func(at, position int) bool {
			if seen[[2]int{at, position}] {
				return false
			}
			seen[[2]int{at, position}] = true
			more := position < len(pattern)
			if !more && v.net.isFinal(s.markings[at]) || more && pattern[position].Wildcard && visit(at, position+1) {
				return true
			}
			return slices.ContainsFunc(s.steps[at], func(step fullStep) bool {
				label := v.net.Transitions[step.event.Transition].Label
				if label == "" || more && pattern[position].Wildcard {
					return visit(step.to, position)
				}
				return more && slices.Contains(pattern[position].Task, label) && visit(step.to, position+1)
			})
		}
		if visit(0, 0) {
			return true
		}
	}
	return false
}

package statespace

import "slices"

// This file recognises an unbounded net by a self-covering firing sequence, as
// Karp and Miller do: one that ends in a marking with all the tokens of an earlier
// one, and more. A test walks back along the path to the root, but few markings
// need one.

// A Covering shows that a net is unbounded: after the prefix, the cycle can repeat
// for ever, and gains tokens each time.
type Covering struct {
	Prefix, Cycle []int32
	// tokens is how many there are after the prefix.
	tokens int
}

func (s *reachability) firstCovering() (Covering, bool) {
	if s.covering < 0 {
		return Covering{}, false
	}
	return s.coveringAt(s.covering), true
}

func (s *reachability) coveringAt(node int32) Covering {
	from := s.states[node].covered
	cycle := MovesTo(node, s.links)[len(MovesTo(from, s.links)):]
	return Covering{s.shortestPath(from), cycle, len(s.markings.Key(from))}
}

// coversEarlier reports whether the way to the node ends in a cycle that gains
// tokens and can repeat for ever. It looks only at markings that set a record
// and have two tokens on a place: an endless search meets endlessly many of
// those, so that one of them covers another.
func (s *reachability) coversEarlier(node int32) bool {
	tokens := s.markings.Key(node)
	if !s.r.structure.mayGainTokens || node == 0 || int32(len(tokens)) <= s.states[s.links[node].From].peak || !isUnsafe(tokens) {
		return false
	}
	for earlier := node; earlier != 0 && s.r.meter.Work(len(tokens)); {
		earlier = s.links[earlier].From
		if covers(tokens, s.markings.Key(earlier)) && s.repeats(earlier, node) {
			s.states[node].covered = earlier
			return true
		}
	}
	return false
}

func isUnsafe(tokens Marking) bool {
	for i := 1; i < len(tokens); i++ {
		if tokens[i] == tokens[i-1] {
			return true
		}
	}
	return false
}

func covers(larger, smaller Marking) bool {
	for _, p := range larger {
		if len(smaller) > 0 && smaller[0] == p {
			smaller = smaller[1:]
		}
	}
	return len(smaller) == 0
}

// repeats reports whether the cycle between two states can fire again with
// the same effect at each step. Inhibitors, resets and OR-joins see only which
// places are marked, and that stays the same from the second round on.
func (s *reachability) repeats(earlier, node int32) bool {
	var cycle []int32
	for at := node; at != earlier; at = s.links[at].From {
		cycle = append(cycle, at)
	}
	r, tokens := s.r, s.markings.Key(node)
	gain := len(tokens) - len(s.markings.Key(earlier))
	for _, at := range slices.Backward(cycle) {
		i := s.links[at].Move
		r.Load(tokens)
		if !r.canRepeat(i) {
			return false
		}
		if tokens = r.Fire(i); len(tokens) != len(s.markings.Key(at))+gain || !r.meter.Work(64*len(tokens)) {
			return false
		}
	}
	return true
}

// canRepeat reports whether a search could take the move in the loaded marking.
func (r *Reducer) canRepeat(i int32) bool {
	switch m := &r.net.Moves[i]; m.kind {
	case dropping:
		return false
	case gathering:
		for _, join := range r.net.joins {
			if store := m.Out[0].Place; join.store() == store {
				return r.finishedInput(join) == m.In[0].Place && int(r.count[store]) == len(m.In)-1
			}
		}
	}
	return r.isEnabled(i)
}

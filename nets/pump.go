package nets

import "slices"

// A pump shows that a net is unbounded: after the lead, the stretch can repeat
// for ever, and gains tokens each time.
type pump struct {
	lead, stretch []int32
	// tokens is how many there are after the lead.
	tokens int
}

func (s *space) pumpAt(node int32) pump {
	from := s.states[node].pumpsFrom
	lead := movesTo(from, s.links)
	return pump{lead, movesTo(node, s.links)[len(lead):], len(s.markings.Key(from))}
}

// pumps reports whether the way to the node ends in a stretch that gains
// tokens and can repeat for ever. It looks only at markings that set a record
// and have two tokens on a place: an endless search meets endlessly many of
// those, so that one of them covers another.
func (s *space) pumps(node int32) bool {
	tokens := s.markings.Key(node)
	if !s.r.shape.growing || node == 0 || int32(len(tokens)) <= s.states[s.links[node].from].peak || !isUnsafe(tokens) {
		return false
	}
	for earlier := node; earlier != 0 && s.r.meter.work(len(tokens)); {
		earlier = s.links[earlier].from
		if covers(tokens, s.markings.Key(earlier)) && s.repeats(earlier, node) {
			s.states[node].pumpsFrom = earlier
			return true
		}
	}
	return false
}

func isUnsafe(tokens marking) bool {
	for i := 1; i < len(tokens); i++ {
		if tokens[i] == tokens[i-1] {
			return true
		}
	}
	return false
}

func covers(larger, smaller marking) bool {
	for _, p := range larger {
		if len(smaller) > 0 && smaller[0] == p {
			smaller = smaller[1:]
		}
	}
	return len(smaller) == 0
}

// repeats reports whether the stretch between two states can fire again with
// the same effect at each step. Inhibitors, resets and OR-joins see only which
// places are marked, and that stays the same from the second round on.
func (s *space) repeats(earlier, node int32) bool {
	var stretch []int32
	for at := node; at != earlier; at = s.links[at].from {
		stretch = append(stretch, at)
	}
	r, tokens := s.r, s.markings.Key(node)
	gain := len(tokens) - len(s.markings.Key(earlier))
	for _, at := range slices.Backward(stretch) {
		i := s.links[at].move
		r.load(tokens)
		if !r.canRepeat(i) {
			return false
		}
		if tokens = r.after(i); len(tokens) != len(s.markings.Key(at))+gain || !r.meter.work(64*len(tokens)) {
			return false
		}
	}
	return true
}

// canRepeat reports whether a search could take the move in the loaded marking.
func (r *reducer) canRepeat(i int32) bool {
	switch m := &r.k.moves[i]; m.kind {
	case retiring:
		return false
	case gathering:
		for _, join := range r.k.joins {
			if store := m.out[0].Place; join.store() == store {
				return r.settledInput(join) == m.in[0].Place && int(r.count[store]) == len(m.in)-1
			}
		}
	}
	return r.isEnabled(i)
}

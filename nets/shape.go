package nets

import "slices"

// A shape is what the arcs of a kernel show without playing it. Its walks
// number the places first and the moves after them.
type shape struct {
	k *kernel
	// started and ending say which nodes a path joins to the start, and to an end.
	started, ending []bool
	// growing says that some move is growing. A net without one is bounded.
	growing bool
	// rank numbers each node after those downstream of it, branch by branch.
	// It is empty until rankNodes is called.
	rank []int32

	escaping, flooded []bool
	entered, lowest   []int32
	stack             []int32
	clock             int32
}

func (s *shape) node(move int32) int32 { return int32(len(s.k.places)) + move }

func (s *shape) survey(k *kernel) {
	nodes := len(k.places) + len(k.moves)
	s.k, s.rank, s.growing, s.clock = k, s.rank[:0], false, 0
	s.entered, s.lowest = zeroed(s.entered, nodes), zeroed(s.lowest, nodes)
	for _, p := range k.initial {
		s.connect(p)
	}
	s.started = zeroed(s.started, nodes)
	for node, entered := range s.entered {
		s.started[node] = entered != 0
	}
	for _, m := range k.unprompted {
		s.connect(s.node(m))
	}
	s.findGrowing()
	s.findLoose()
	s.findEnding(nodes)
}

// connect is Tarjan's walk. It leaves in lowest, negated, the strongly
// connected component of each node that it reaches.
func (s *shape) connect(node int32) {
	if s.entered[node] != 0 {
		return
	}
	s.clock++
	s.entered[node], s.lowest[node] = s.clock, s.clock
	base := len(s.stack)
	s.stack = append(s.stack, node)
	if places := int32(len(s.k.places)); node < places {
		for _, t := range s.k.places[node].takers {
			s.follow(node, s.node(t.move))
		}
	} else {
		for _, a := range s.k.moves[node-places].out {
			s.follow(node, a.Place)
		}
	}
	if s.lowest[node] == s.entered[node] {
		for _, member := range s.stack[base:] {
			s.lowest[member] = -s.entered[node]
		}
		s.stack = s.stack[:base]
	}
}

func (s *shape) follow(from, to int32) {
	s.connect(to)
	if s.lowest[to] > 0 {
		s.lowest[from] = min(s.lowest[from], s.lowest[to])
	}
}

// findGrowing marks the moves that give more than they take and draw only on
// their own component. Any other move fires only as often as tokens come from
// earlier components, or adds no token.
func (s *shape) findGrowing() {
	for i := range s.k.moves {
		m, component := &s.k.moves[i], s.lowest[s.node(int32(i))]
		inside, gain := 0, 0
		for _, a := range m.in {
			if s.lowest[a.Place] == component {
				inside++
				gain -= int(a.Weight)
			}
		}
		repeats := inside == len(m.in)
		if m.join != nil {
			repeats, gain = inside > 0, -1
		}
		for _, a := range m.out {
			gain += int(a.Weight)
		}
		m.growing = component != 0 && repeats && gain > 0
		s.growing = s.growing || m.growing
	}
}

func (s *shape) findLoose() {
	k := s.k
	needsMore := func(t taker) bool {
		m := &k.moves[t.move]
		return t.weight > 1 || len(m.in) > 1 || m.guarded() || len(m.resets) > 0
	}
	for i := range k.places {
		p := &k.places[i]
		p.loose = !p.ends && !p.reset && !slices.ContainsFunc(p.takers, needsMore)
		p.orderless = p.loose && !k.observes
	}
	s.flooded = zeroed(s.flooded, len(k.moves))
	for i := range k.moves {
		if k.moves[i].growing {
			s.flood(int32(i))
		}
	}
}

// flood marks the places downstream of the move as not loose, so that searches keep their bounds.
func (s *shape) flood(i int32) {
	if s.flooded[i] {
		return
	}
	s.flooded[i] = true
	for _, a := range s.k.moves[i].out {
		p := &s.k.places[a.Place]
		p.loose = false
		for _, t := range p.takers {
			s.flood(t.move)
		}
	}
}

func (s *shape) findEnding(nodes int) {
	k := s.k
	s.ending = zeroed(s.ending, nodes)
	for p := range k.net.Places {
		if k.places[p].ends {
			s.markBackwards(s.ending, int32(p))
		}
	}
	for i := range k.moves {
		// A translated diagram may end a path by dropping its token.
		if m := &k.moves[i]; len(m.out) == 0 && m.kind == firing && k.net.Notation != PetriNet {
			s.markBackwards(s.ending, s.node(int32(i)))
		}
	}
	s.escaping = append(s.escaping[:0], s.ending...)
	for i := range k.moves {
		if len(k.moves[i].out) == 0 {
			s.markBackwards(s.escaping, s.node(int32(i)))
		}
	}
	for p := range k.places {
		if k.places[p].reset {
			s.markBackwards(s.escaping, int32(p))
		}
	}
	for i := range k.places {
		switch p := &k.places[i]; {
		case !s.escaping[i]:
			p.capacity = 0
		case len(p.takers) == 0 && !p.reset && len(k.finals) == 0:
			p.capacity = 1
		default:
			p.capacity = maxTokens
		}
	}
}

func (s *shape) markBackwards(marked []bool, node int32) {
	if marked[node] {
		return
	}
	marked[node] = true
	if places := int32(len(s.k.places)); node < places {
		for _, m := range s.k.places[node].givers {
			s.markBackwards(marked, s.node(m))
		}
	} else {
		for _, a := range s.k.moves[node-places].in {
			s.markBackwards(marked, a.Place)
		}
	}
}

// onPath reports whether the node lies on a path from the start to an end.
func (s *shape) onPath(node int32) bool { return s.started[node] && s.ending[node] }

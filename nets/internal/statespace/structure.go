package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// This file reads from the arcs alone what lets a search do less: which nodes lie
// between the start and an end, which cycles may gain tokens, and which places
// need no care about the order of their tokens. Each is one linear walk.

// A structure is what the arcs of a net show without firing it. Its walks
// number the places first and the moves after them.
type structure struct {
	net *Net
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

func (s *structure) node(move int32) int32 { return int32(len(s.net.places)) + move }

func (s *structure) analyze(n *Net) {
	nodes := len(n.places) + len(n.Moves)
	s.net, s.rank, s.growing, s.clock = n, s.rank[:0], false, 0
	s.entered, s.lowest = scratch.Zeroed(s.entered, nodes), scratch.Zeroed(s.lowest, nodes)
	for _, p := range n.Initial {
		s.connect(p)
	}
	s.started = scratch.Zeroed(s.started, nodes)
	for node, entered := range s.entered {
		s.started[node] = entered != 0
	}
	for _, m := range n.inputless {
		s.connect(s.node(m))
	}
	s.findGrowing()
	s.findLoose()
	s.findEnding(nodes)
}

// connect is Tarjan's walk. It leaves in lowest, negated, the strongly
// connected component of each node that it reaches.
func (s *structure) connect(node int32) {
	if s.entered[node] != 0 {
		return
	}
	s.clock++
	s.entered[node], s.lowest[node] = s.clock, s.clock
	base := len(s.stack)
	s.stack = append(s.stack, node)
	if places := int32(len(s.net.places)); node < places {
		for _, t := range s.net.places[node].takers {
			s.follow(node, s.node(t.move))
		}
	} else {
		for _, a := range s.net.Moves[node-places].Out {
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

func (s *structure) follow(from, to int32) {
	s.connect(to)
	if s.lowest[to] > 0 {
		s.lowest[from] = min(s.lowest[from], s.lowest[to])
	}
}

// findGrowing marks the moves that give more than they take and draw only on
// their own component. Any other move fires only as often as tokens come from
// earlier components, or adds no token.
func (s *structure) findGrowing() {
	for i := range s.net.Moves {
		m, component := &s.net.Moves[i], s.lowest[s.node(int32(i))]
		inside, gain := 0, 0
		for _, a := range m.In {
			if s.lowest[a.Place] == component {
				inside++
				gain -= int(a.Weight)
			}
		}
		repeats := inside == len(m.In)
		if m.join != nil {
			repeats, gain = inside > 0, -1
		}
		for _, a := range m.Out {
			gain += int(a.Weight)
		}
		m.growing = component != 0 && repeats && gain > 0
		s.growing = s.growing || m.growing
	}
}

func (s *structure) findLoose() {
	n := s.net
	needsMore := func(t taker) bool {
		m := &n.Moves[t.move]
		return t.weight > 1 || len(m.In) > 1 || m.guarded() || len(m.Resets) > 0
	}
	for i := range n.places {
		p := &n.places[i]
		p.loose = !p.ends && !p.reset && !slices.ContainsFunc(p.takers, needsMore)
		p.orderless, p.unobserved = p.loose && !n.Observes, !n.Observes
	}
	s.flooded = scratch.Zeroed(s.flooded, len(n.Moves))
	for i := range n.Moves {
		if n.Moves[i].growing {
			s.flood(int32(i))
		}
	}
}

// findUnobserved spares a search of a net with inhibitors, resets or OR-joins
// the look ahead for the many moves that have nothing to do with them. Such a move
// can come first with any token of its input, so their order does not matter either.
func (s *structure) findUnobserved(meter *Meter) {
	n := s.net
	marked := make([]bool, len(n.places)) // the places on which a new token affects such a move
	for i := range n.Moves {
		m := &n.Moves[i]
		for _, p := range slices.Concat(m.inhibitors, m.Resets) {
			marked[p] = true
		}
		for _, a := range m.In {
			marked[a.Place] = marked[a.Place] || m.join != nil
		}
	}
	isObserved := func(t taker) bool {
		m := &n.Moves[t.move]
		return !meter.Work(8*len(n.joins)*len(m.Out)) || slices.ContainsFunc(m.Out, func(a Arc) bool { return marked[a.Place] }) ||
			slices.ContainsFunc(n.joins, func(j *orJoin) bool { return j.mayHinder(m) })
	}
	for i := range n.places {
		p := &n.places[i]
		p.unobserved = p.loose && !slices.ContainsFunc(p.takers, isObserved)
		p.orderless = p.unobserved
	}
}

// flood marks the places downstream of the move as not loose, so that searches keep their bounds.
func (s *structure) flood(i int32) {
	if s.flooded[i] {
		return
	}
	s.flooded[i] = true
	for _, a := range s.net.Moves[i].Out {
		p := &s.net.places[a.Place]
		p.loose = false
		for _, t := range p.takers {
			s.flood(t.move)
		}
	}
}

func (s *structure) findEnding(nodes int) {
	n := s.net
	s.ending = scratch.Zeroed(s.ending, nodes)
	for p := range n.Source.Places {
		if n.places[p].ends {
			s.markBackwards(s.ending, int32(p))
		}
	}
	for i := range n.Moves {
		// A translated diagram may end a path by dropping its token.
		if m := &n.Moves[i]; len(m.Out) == 0 && m.kind == firing && n.Source.Translated {
			s.markBackwards(s.ending, s.node(int32(i)))
		}
	}
	s.escaping = append(s.escaping[:0], s.ending...)
	for i := range n.Moves {
		if len(n.Moves[i].Out) == 0 {
			s.markBackwards(s.escaping, s.node(int32(i)))
		}
	}
	for p := range n.places {
		if n.places[p].reset {
			s.markBackwards(s.escaping, int32(p))
		}
	}
	for i := range n.places {
		switch p := &n.places[i]; {
		case !s.escaping[i]:
			p.capacity = 0
		case len(p.takers) == 0 && !p.reset && len(n.finals) == 0:
			p.capacity = 1
		default:
			p.capacity = maxTokens
		}
	}
}

func (s *structure) markBackwards(marked []bool, node int32) {
	if marked[node] {
		return
	}
	marked[node] = true
	if places := int32(len(s.net.places)); node < places {
		for _, m := range s.net.places[node].givers {
			s.markBackwards(marked, s.node(m))
		}
	} else {
		for _, a := range s.net.Moves[node-places].In {
			s.markBackwards(marked, a.Place)
		}
	}
}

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
	// fromStart and toEnd say which nodes lie on a path from the start, and on a path to an end.
	fromStart, toEnd []bool
	// mayGainTokens says that some cycle may gain tokens. A net without such a cycle is bounded.
	mayGainTokens bool
	// rank numbers each node after those downstream of it, branch by branch.
	// It is empty until rankNodes is called.
	rank []int32

	// toExit says from which nodes a token can leave: at an end, by a reset, or by a move without outputs.
	toExit []bool
	// flooded says which moves lie downstream of a cycle that may gain tokens.
	flooded []bool
	// The rest is the state of Tarjan's algorithm.
	discovered, lowLink, stack []int32
	clock                      int32
}

func (s *structure) node(move int32) int32 { return int32(len(s.net.places)) + move }

func (s *structure) analyze(n *Net) {
	nodes := len(n.places) + len(n.Moves)
	s.net, s.rank, s.mayGainTokens, s.clock = n, s.rank[:0], false, 0
	s.discovered, s.lowLink = scratch.Zeroed(s.discovered, nodes), scratch.Zeroed(s.lowLink, nodes)
	for _, p := range n.Initial {
		s.findComponents(p)
	}
	s.fromStart = scratch.Zeroed(s.fromStart, nodes)
	for node, discovered := range s.discovered {
		s.fromStart[node] = discovered != 0
	}
	for _, m := range n.inputless {
		s.findComponents(s.node(m))
	}
	s.findGainingMoves()
	s.findLoose()
	s.findEnding(nodes)
}

// findComponents is Tarjan's algorithm. For each node that it reaches, it leaves the
// negated number of the node's strongly connected component in s.lowLink.
func (s *structure) findComponents(node int32) {
	if s.discovered[node] != 0 {
		return
	}
	s.clock++
	s.discovered[node], s.lowLink[node] = s.clock, s.clock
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
	if s.lowLink[node] == s.discovered[node] {
		for _, member := range s.stack[base:] {
			s.lowLink[member] = -s.discovered[node]
		}
		s.stack = s.stack[:base]
	}
}

func (s *structure) follow(from, to int32) {
	s.findComponents(to)
	if s.lowLink[to] > 0 {
		s.lowLink[from] = min(s.lowLink[from], s.lowLink[to])
	}
}

// findGainingMoves marks the moves that give more than they take and draw only on
// their own component. Any other move fires only as often as tokens come from
// earlier components, or adds no token.
func (s *structure) findGainingMoves() {
	for i := range s.net.Moves {
		m, component := &s.net.Moves[i], s.lowLink[s.node(int32(i))]
		inside, gain := 0, 0
		for _, a := range m.In {
			if s.lowLink[a.Place] == component {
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
		m.mayGainTokens = component != 0 && repeats && gain > 0
		s.mayGainTokens = s.mayGainTokens || m.mayGainTokens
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
		p.loose = !p.mayBeFinal && !p.isReset && !slices.ContainsFunc(p.takers, needsMore)
		p.orderless, p.unobserved = p.loose && !n.HasObservers, !n.HasObservers
	}
	s.flooded = scratch.Zeroed(s.flooded, len(n.Moves))
	for i := range n.Moves {
		if n.Moves[i].mayGainTokens {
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

// flood marks the places downstream of the move as not loose. Tokens may pile up
// there, and a search that took them at once would never see that.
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
	s.toEnd = scratch.Zeroed(s.toEnd, nodes)
	for p := range n.Source.Places {
		if n.places[p].mayBeFinal {
			s.markBackwards(s.toEnd, int32(p))
		}
	}
	for i := range n.Moves {
		// A translated diagram may end a path by dropping its token.
		if m := &n.Moves[i]; len(m.Out) == 0 && m.kind == firing && n.Source.Translated {
			s.markBackwards(s.toEnd, s.node(int32(i)))
		}
	}
	s.toExit = append(s.toExit[:0], s.toEnd...)
	for i := range n.Moves {
		if len(n.Moves[i].Out) == 0 {
			s.markBackwards(s.toExit, s.node(int32(i)))
		}
	}
	for p := range n.places {
		if n.places[p].isReset {
			s.markBackwards(s.toExit, int32(p))
		}
	}
	for i := range n.places {
		switch p := &n.places[i]; {
		case !s.toExit[i]:
			p.capacity = 0
		case len(p.takers) == 0 && !p.isReset && len(n.finals) == 0:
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

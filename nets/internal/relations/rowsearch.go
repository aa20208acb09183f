package relations

import (
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A rowSearch tests a goal about causality for one label X and 64 labels Y at
// once. It builds the product that follows the events of X only as far as some
// Y is still in doubt.
type rowSearch struct {
	*Calculator
	x int32
	// doubtful is the part of the row that is not decided yet.
	doubtful []uint64
	visits   []rowVisit
	open     []int32
}

// A rowVisit is what the search knows of the paths to one node of the product.
type rowVisit struct {
	// absent has the labels that some path lacks.
	absent uint64
	// admissible has the labels that some path has, with only pairs that the goal admits.
	admissible uint64
	isOpen     bool
}

func (s *rowSearch) begin(c *Calculator, g goal, x int32) {
	s.Calculator, s.x = c, x
	s.search.begin(g)
	s.product.reset()
	s.product.Spans = append(s.product.Spans, statespace.Span{})
}

// admitted returns the doubtful labels of the block for which the goal holds,
// and those for which it may hold by a run with events that were not followed.
func (s *rowSearch) admitted(block int) (surely, perhaps uint64) {
	ahead, xMayFollow := s.aheadIn(block), s.search.goal.orders&reversed != 0
	s.visits, s.open = scratch.Zeroed(s.visits, len(s.product.Spans)), append(s.open[:0], 0)
	s.visits[0].absent = s.doubtful[block]
	for len(s.open) > 0 && surely != s.doubtful[block] && s.b.Meter.Work(32) {
		node := s.open[len(s.open)-1]
		s.open, s.visits[node].isOpen = s.open[:len(s.open)-1], false
		state, _ := splitKey(s.search.nodes.Key(node))
		here, xAhead := s.visits[node], s.isAhead(s.x, state.node)

		var shown uint64
		switch {
		case state.saw&sawX == 0 && !xAhead:
			continue
		case state.saw&sawX == 0:
		case s.b.EndsRun(state.node):
			shown = here.admissible
		case xMayFollow || !xAhead:
			shown = here.admissible &^ ahead[state.node] // any path from here will do
		}
		perhaps |= shown
		decided := perhaps
		if state.saw&sawTooMany == 0 {
			surely |= shown
			decided = surely
		}
		here.absent &= ahead[state.node] &^ decided
		if here.admissible &^= decided; here.absent|here.admissible != 0 {
			s.pass(node, here, block, xMayFollow)
		}
	}
	return surely, perhaps
}

// pass hands what is known of a node on to its successors.
func (s *rowSearch) pass(node int32, here rowVisit, block int, xMayFollow bool) {
	g := &s.product
	if len(g.Out(node)) == 0 {
		s.expand(node)
	}
	flags := g.flagsOf(node)
	for i, edge := range g.Out(node) {
		label, to := s.b.Net.Moves[edge.Move].Label, edge.To
		bit, admissible := labelBit(label, block), here.admissible
		switch {
		case label == s.x && !xMayFollow:
			admissible = 0
		case flags[i] != 0:
			admissible |= here.absent & bit
		default:
			admissible &^= bit
		}
		old := s.visits[to]
		next := rowVisit{old.absent | here.absent&^bit, old.admissible | admissible, old.isOpen}
		if next != old && !old.isOpen {
			next.isOpen, s.open = true, append(s.open, to)
		}
		s.visits[to] = next
	}
}

// expand adds the edges of a node. An edge is flagged if the goal would admit it as a Y-event.
func (s *rowSearch) expand(node int32) {
	g, p := &s.product, &s.search
	state, _ := splitKey(p.nodes.Key(node))
	p.successors(node, func(move int32, picked choice, _ outcome, key []token) bool {
		to, added := p.nodes.Add(key)
		if added {
			g.Spans, s.visits = scratch.Append(g.Spans, statespace.Span{}), scratch.Append(s.visits, rowVisit{})
			s.b.Meter.Hold(statespace.NodeBytes + 8*len(key))
		}
		var flags uint8
		if p.goal.admits(causal, state.xs, picked.past) {
			flags = 1
		}
		g.addEdge(move, to, flags, &s.b.Meter)
		return s.b.Meter.Err() == nil
	})
	g.Close(node)
}

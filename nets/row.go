package nets

// A rowSearch tests a claim about causality for one label X and 64 labels Y at
// once. It builds the product that follows the events of X only as far as some
// Y is still in doubt.
type rowSearch struct {
	*relater
	x int32
	// doubtful is the part of the row that is not settled yet.
	doubtful []uint64
	visits   []rowVisit
	open     []int32
}

// A rowVisit is what the search knows of the ways to one node of the product.
type rowVisit struct {
	// absent has the labels that some way lacks. Unspoilt has those that some
	// way has, with only pairs that the claim admits.
	absent, unspoilt uint64
	isOpen           bool
}

func (s *rowSearch) begin(r *relater, c claim, x int32) {
	s.relater, s.x = r, x
	s.prover.begin(c)
	s.product.clear()
	s.product.spans, s.passes = append(s.product.spans, span{}), s.passes[:0]
}

// admitted returns the doubtful labels of the block for which the claim holds,
// and those for which it may hold by a run with events that were not followed.
func (s *rowSearch) admitted(block int) (surely, perhaps uint64) {
	ahead, xMayFollow := s.aheadIn(block), s.prover.claim.orders&reversed != 0
	s.visits, s.open = zeroed(s.visits, len(s.product.spans)), append(s.open[:0], 0)
	s.visits[0].absent = s.doubtful[block]
	for len(s.open) > 0 && surely != s.doubtful[block] && s.e.meter.work(32) {
		node := s.open[len(s.open)-1]
		s.open, s.visits[node].isOpen = s.open[:len(s.open)-1], false
		w, _ := splitKey(s.prover.nodes.Key(node))
		here, xAhead := s.visits[node], s.isAhead(s.x, w.node)

		var shown uint64
		switch {
		case w.saw&sawX == 0 && !xAhead:
			continue
		case w.saw&sawX == 0:
		case s.e.endsRun(w.node):
			shown = here.unspoilt
		case xMayFollow || !xAhead:
			shown = here.unspoilt &^ ahead[w.node] // any way on will do
		}
		perhaps |= shown
		settled := perhaps
		if w.saw&sawTooMany == 0 {
			surely |= shown
			settled = surely
		}
		here.absent &= ahead[w.node] &^ settled
		if here.unspoilt &^= settled; here.absent|here.unspoilt != 0 {
			s.pass(node, here, block, xMayFollow)
		}
	}
	return surely, perhaps
}

// pass hands what is known of a node on to its successors.
func (s *rowSearch) pass(node int32, here rowVisit, block int, xMayFollow bool) {
	g := &s.product
	if len(g.out(node)) == 0 {
		s.expand(node)
	}
	for i := g.spans[node].from; i < g.spans[node].to; i++ {
		label, to := s.e.kernel.moves[g.edges[i].move].label, g.edges[i].to
		bit, unspoilt := labelBit(label, block), here.unspoilt
		switch {
		case label == s.x && !xMayFollow:
			unspoilt = 0
		case s.passes[i]:
			unspoilt |= here.absent & bit
		default:
			unspoilt &^= bit
		}
		old := s.visits[to]
		next := rowVisit{old.absent | here.absent&^bit, old.unspoilt | unspoilt, old.isOpen}
		if next != old && !old.isOpen {
			next.isOpen, s.open = true, append(s.open, to)
		}
		s.visits[to] = next
	}
}

// expand adds the edges of a node. One passes if the claim would admit it as a Y-event.
func (s *rowSearch) expand(node int32) {
	g, p := &s.product, &s.prover
	w, _ := splitKey(p.nodes.Key(node))
	from := int32(len(g.edges))
	p.successors(node, func(move int32, picked choice, _ turn, key []token) bool {
		to, added := p.nodes.Add(key)
		if added {
			g.spans, s.visits = append(g.spans, span{}), append(s.visits, rowVisit{})
			s.e.meter.hold(nodeBytes + 8*len(key))
		}
		s.addEdge(move, to, p.claim.admits(causal, w.xs, picked.past))
		return s.e.meter.err == nil
	})
	g.spans[node] = span{from, int32(len(g.edges))}
}

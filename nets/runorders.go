package nets

import "slices"

// runOrders lists the relations that speak of all pairs of one run. Each needs
// some pair of one kind, and is certain if no run has a pair of the other.
var runOrders = [...]struct{ relation, needs, spoiltBy Relation }{
	{AllCausalRun, CausalPair, NonCausalPair},
	{NoCausalRun, NonCausalPair, CausalPair},
	{AllConcurrentRun, ConcurrentPair, NonConcurrentPair},
	{NoConcurrentRun, NonConcurrentPair, ConcurrentPair},
}

// findRunOrders settles the relations of runOrders. Where both labels occur at
// most once, a run has one pair, so that only labels that repeat need a search.
func (r *relater) findRunOrders() {
	m, labels := &r.result.Matrices, int32(len(r.result.Labels))
	together := r.matrix(Together)
	for _, o := range runOrders {
		copy(m[o.relation], m[o.needs])
		for x := range labels {
			r.matrix(o.relation).put(x, x, together.has(x, x)) // a lone event makes no pair
		}
	}
	if !inputSet(r.repeats).any() {
		return
	}
	r.prover.e, r.prover.tasks = r.e, zeroed(r.prover.tasks, int(labels))
	for _, o := range runOrders {
		for x := int32(0); x < labels && r.e.meter.err == nil; x++ {
			if o.relation == AllCausalRun || o.relation == NoCausalRun {
				r.searchRow(o.relation, o.spoiltBy, x)
			} else {
				r.searchSymmetric(o.relation, o.spoiltBy, x)
			}
		}
	}
}

// open returns the labels of the block whose relation with x the pairs leave in doubt.
func (r *relater) open(relation, spoiltBy Relation, x int32, block int) uint64 {
	doubtful := *r.matrix(relation).word(x, block) & *r.matrix(spoiltBy).word(x, block)
	if r.repeats[x/64]>>(x%64)&1 == 0 {
		doubtful &= r.repeats[block]
	}
	return doubtful
}

func (r *relater) searchPair(relation Relation, x, y int32) bool {
	p := &r.prover
	p.tasks[x] |= sawX
	p.tasks[y] |= sawY
	_, found := p.prove(claims[relation])
	p.tasks[x], p.tasks[y] = 0, 0
	return found
}

// searchSymmetric settles a relation about concurrency for x and each later
// label. The relations about causality, settled before, decide most pairs.
func (r *relater) searchSymmetric(relation, spoiltBy Relation, x int32) {
	allCausal, noCausal := r.matrix(AllCausalRun), r.matrix(NoCausalRun)
	for block := range r.repeats {
		for rest := r.open(relation, spoiltBy, x, block); rest != 0; rest &= rest - 1 {
			var holds bool
			switch y := lowestLabel(block, rest); {
			case y < x:
				holds = r.matrix(relation).has(y, x)
			case relation == NoConcurrentRun:
				holds = allCausal.has(x, y) || allCausal.has(y, x) || r.searchPair(relation, x, y)
			case x == y:
				holds = noCausal.has(x, x)
			default:
				holds = noCausal.has(x, y) && noCausal.has(y, x) && r.searchPair(relation, x, y)
			}
			r.matrix(relation).put(x, lowestLabel(block, rest), holds)
		}
	}
}

// searchRow settles a relation about causality for x and all labels at once.
// It can, because such a claim follows only the tokens of X-events.
func (r *relater) searchRow(relation, spoiltBy Relation, x int32) {
	defer r.e.meter.release(r.e.meter.held)
	result, built := r.matrix(relation), false
	for block := range r.repeats {
		open := r.open(relation, spoiltBy, x, block) &^ labelBit(x, block)
		if open == 0 {
			continue
		}
		if !built {
			r.followLabel(claims[relation], x)
			built = true
		}
		if r.e.meter.err != nil {
			return
		}
		r.selectBlock(block)
		*result.word(x, block) &^= open &^ r.admitted(x)
	}
	if own := int(x / 64); r.open(relation, spoiltBy, x, own)&labelBit(x, own) != 0 {
		result.put(x, x, relation == NoCausalRun && r.matrix(AllCausalRun).has(x, x) || r.searchPair(relation, x, x))
	}
}

// followLabel builds the product that follows the events of x. An edge passes
// if the claim would admit it as a Y-event.
func (r *relater) followLabel(c claim, x int32) {
	p := &r.prover
	p.begin(c)
	p.tasks[x] = sawX
	r.product.clear()
	r.passes = r.passes[:0]
	for node := int32(0); node < p.nodes.Len() && r.e.meter.err == nil; node++ {
		w, _ := splitKey(p.nodes.Key(node))
		p.successors(node, func(move int32, picked choice, _ turn, key []token) bool {
			to, added := p.nodes.Add(key)
			r.addEdge(move, to, c.admits(causal, w.xs, picked.past))
			return !added || r.e.meter.hold(nodeBytes+8*len(key))
		})
		r.product.closeNode()
	}
	if p.tasks[x] = 0; r.e.meter.err == nil {
		r.product.sort()
	}
}

// admitted returns the labels y of the block for which some run has x and y, and only pairs that the claim admits.
func (r *relater) admitted(x int32) (labels uint64) {
	g, p := &r.product, &r.prover
	r.a, r.b = zeroed(r.a, len(g.spans)), zeroed(r.b, len(g.spans))
	// On some way here the label has not occurred; or it has, and nothing is spoilt.
	absent, unspoilt := r.a, r.b
	absent[0] = ^uint64(0)
	xMayFollow := p.claim.orders&reversed != 0
	g.settle(&r.e.meter, func() (changed bool) {
		for _, node := range slices.Backward(g.order) {
			for i := g.spans[node].from; i < g.spans[node].to; i++ {
				edge := g.edges[i]
				bit, good := r.bits[edge.move], unspoilt[node]
				switch {
				case !xMayFollow && r.e.kernel.moves[edge.move].label == x:
					good = 0
				case r.passes[i]:
					good |= absent[node] & bit
				default:
					good &^= bit
				}
				if still := absent[node] &^ bit; still&^absent[edge.to]|good&^unspoilt[edge.to] != 0 {
					absent[edge.to], unspoilt[edge.to], changed = absent[edge.to]|still, unspoilt[edge.to]|good, true
				}
			}
		}
		return changed
	})
	for node, good := range unspoilt {
		if w, _ := splitKey(p.nodes.Key(int32(node))); w.saw&sawX != 0 && r.e.endsRun(w.node) {
			labels |= good
		}
	}
	return labels
}

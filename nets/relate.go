package nets

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/intern"
)

// A relater finds the relations between all labels from the run graph. Each
// pass carries one word along the edges, and so serves 64 labels at once.
type relater struct {
	e      *engine
	result *Relations
	// repeats has the labels that can occur twice in a run.
	repeats []uint64
	// ahead has, block by block, the labels that may follow each node of the run graph.
	ahead []uint64

	// product pairs the run graph with coloured tokens. For each of its edges,
	// passes says whether the event meets the condition that the pass is about.
	product graph
	passes  []bool
	nodes   intern.Table[token]
	key     []token
	seeds   []seed

	prover prover
	row    rowSearch
	// bits has each move's label bit in the current block.
	bits []uint64
	a, b []uint64 // a word for each node
}

// A seed is the node of the product just after an event with the label.
type seed struct{ label, node int32 }

func (r *relater) matrix(relation Relation) matrix {
	return matrix{r.result.Matrices[relation], len(r.result.Occurs)}
}

// relate needs a run graph that is not empty. Its result counts only if the meter has no error.
func (r *relater) relate(e *engine) *Relations {
	k := &e.kernel
	width := (len(k.labels) + 63) / 64
	size := width * len(k.labels)
	if !e.meter.hold(4*RelationCount*size + 4*width*len(e.runs.states)) {
		return nil
	}
	words := make([]uint64, 2*width+RelationCount*size)
	r.e, r.result = e, &Relations{Labels: k.labels, Spellings: k.spellings, Occurs: words[:width:width], Always: words[width:][:width:width]}
	for i := range r.result.Matrices {
		r.result.Matrices[i] = words[2*width+i*size:][:size:size]
	}
	r.repeats, r.ahead = zeroed(r.repeats, width), zeroed(r.ahead, width*len(e.runs.states))
	e.lineage.reset(k, &e.meter)

	held := e.meter.held
	if r.followEvents(); e.meter.err != nil {
		return nil
	}
	for block := range width {
		r.selectBlock(block)
		r.findOccurrence(block)
		r.findPairs(block)
	}
	e.meter.release(held)
	r.derive()
	r.findRunOrders()
	return r.result
}

func (r *relater) aheadIn(block int) []uint64 {
	nodes := len(r.e.runs.states)
	return r.ahead[block*nodes:][:nodes]
}

func (r *relater) isAhead(label, node int32) bool {
	return r.aheadIn(int(label / 64))[node]>>(label%64)&1 != 0
}

func (r *relater) selectBlock(block int) {
	moves := r.e.kernel.moves
	r.bits = r.bits[:0]
	for i := range moves {
		r.bits = append(r.bits, labelBit(moves[i].label, block))
	}
}

// findOccurrence finds which labels of the block occur with, and without, each label.
func (r *relater) findOccurrence(block int) {
	e, g := r.e, &r.e.runs.graph
	r.a, r.b = zeroed(r.a, len(g.spans)), zeroed(r.b, len(g.spans))
	// The labels that some way on has, that some way on avoids, and that some way here avoids.
	ahead, avoidedAhead, avoidedBehind := r.aheadIn(block), r.a, r.b
	g.settle(&e.meter, func() (changed bool) {
		for _, node := range g.order {
			has, avoids := ahead[node], avoidedAhead[node]
			if e.endsRun(node) {
				avoids = ^uint64(0)
			}
			for _, edge := range g.out(node) {
				has |= ahead[edge.to] | r.bits[edge.move]
				avoids |= avoidedAhead[edge.to] &^ r.bits[edge.move]
			}
			changed = changed || has != ahead[node] || avoids != avoidedAhead[node]
			ahead[node], avoidedAhead[node] = has, avoids
		}
		return changed
	})
	avoidedBehind[0] = ^uint64(0)
	g.settle(&e.meter, func() (changed bool) {
		for _, node := range slices.Backward(g.order) {
			for _, edge := range g.out(node) {
				if more := avoidedBehind[node] &^ r.bits[edge.move] &^ avoidedBehind[edge.to]; more != 0 {
					avoidedBehind[edge.to], changed = avoidedBehind[edge.to]|more, true
				}
			}
		}
		return changed
	})
	r.result.Occurs[block], r.result.Always[block] = ahead[0], ^avoidedAhead[0]
	// Until derive, Requires holds its opposite: some run has X and not Y.
	together, without := r.matrix(Together), r.matrix(Requires)
	for node := range int32(len(g.spans)) {
		for _, edge := range g.out(node) {
			if x, own := e.kernel.moves[edge.move].label, r.bits[edge.move]; x != silent {
				r.repeats[block] |= ahead[edge.to] & own
				*together.word(x, block) |= ahead[edge.to] | own
				*without.word(x, block) |= avoidedBehind[node] & avoidedAhead[edge.to] &^ own
			}
		}
	}
}

// followEvents builds the product that follows the tokens of any one visible
// event. Events whose tokens come to coincide share the rest of it.
func (r *relater) followEvents() {
	e := r.e
	r.nodes.Reset()
	r.product.clear()
	r.passes, r.seeds = r.passes[:0], r.seeds[:0]
	for _, edge := range e.runs.edges {
		if m := &e.kernel.moves[edge.move]; m.label != silent {
			r.seeds = append(r.seeds, seed{m.label, r.addNode(edge.to, e.lineage.paint(nil, m, 1))})
		}
	}
	for node := int32(0); node < r.nodes.Len() && e.meter.err == nil; node++ {
		key := r.nodes.Key(node)
		at := e.markingAt(int32(key[0]))
		for _, step := range e.runs.out(int32(key[0])) {
			m := &e.kernel.moves[step.move]
			for _, c := range e.lineage.choose(m, at, key[1:]) {
				r.addEdge(step.move, r.addNode(step.to, e.lineage.paint(c.kept, m, c.past)), c.past != 0)
			}
		}
		r.product.closeNode()
	}
	if e.meter.err == nil {
		r.product.sort()
	}
}

func (r *relater) addNode(runNode int32, tokens []token) int32 {
	r.key = append(append(r.key[:0], token(runNode)), tokens...)
	node, added := r.nodes.Add(r.key)
	if added {
		r.e.meter.hold(nodeBytes + 8*len(r.key))
	}
	return node
}

func (r *relater) addEdge(move, to int32, passes bool) {
	r.product.edges, r.passes = append(r.product.edges, edge{move, to}), append(r.passes, passes)
	r.e.meter.hold(edgeBytes)
}

// findPairs finds the labels of the block that can follow each label as its descendants, and as strangers.
func (r *relater) findPairs(block int) {
	g := &r.product
	r.a, r.b = zeroed(r.a, len(g.spans)), zeroed(r.b, len(g.spans))
	descendants, strangers := r.a, r.b
	g.settle(&r.e.meter, func() (changed bool) {
		for _, node := range g.order {
			caused, apart := descendants[node], strangers[node]
			for i := g.spans[node].from; i < g.spans[node].to; i++ {
				edge := g.edges[i]
				caused, apart = caused|descendants[edge.to], apart|strangers[edge.to]
				if r.passes[i] {
					caused |= r.bits[edge.move]
				} else {
					apart |= r.bits[edge.move]
				}
			}
			changed = changed || caused != descendants[node] || apart != strangers[node]
			descendants[node], strangers[node] = caused, apart
		}
		return changed
	})
	causalPair, concurrentPair := r.matrix(CausalPair), r.matrix(ConcurrentPair)
	for _, s := range r.seeds {
		*causalPair.word(s.label, block) |= descendants[s.node]
		*concurrentPair.word(s.label, block) |= strangers[s.node]
	}
}

// derive completes the relations that follow from the passes.
func (r *relater) derive() {
	m, occurs := &r.result.Matrices, r.result.Occurs
	r.matrix(Together).addTransposed(r.matrix(Together))
	r.matrix(ConcurrentPair).addTransposed(r.matrix(ConcurrentPair))
	r.matrix(NonCausalPair).addTransposed(r.matrix(CausalPair))
	for x := range r.result.Labels {
		if occurs[x/64]>>(x%64)&1 == 0 {
			continue
		}
		for block, others := range occurs {
			i := x*len(occurs) + block
			m[Requires][i] = others &^ m[Requires][i]
			m[Exclusive][i] = others &^ m[Together][i]
			m[NonConcurrentPair][i] = m[CausalPair][i] | m[NonCausalPair][i]
			m[NonCausalPair][i] |= m[ConcurrentPair][i]
		}
	}
	r.matrix(Inseparable).addTransposed(r.matrix(Requires))
	for i, requires := range m[Requires] {
		m[Inseparable][i] &= requires
	}
}

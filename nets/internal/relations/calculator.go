package relations

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file finds the relations about occurrence and about single pairs.
//
// The labels that some path to or from a node has, or avoids, give occurrence and
// conflict. For causality, a product of the run graph follows the tokens that
// descend from one event. A later event that takes one of them is caused by it,
// and any other later event is concurrent with it.

// A Calculator finds the relations between all labels from the run graph. Each
// pass carries one word along the edges, and so serves 64 labels at once.
type Calculator struct {
	b      *statespace.Behaviour
	result Facts
	labels int32
	// repeats has the labels that can occur twice in a run.
	repeats bitset.BitSet
	// ahead has, block by block, the labels that may follow each node of the run graph.
	ahead []uint64

	// product pairs the run graph with coloured tokens. For each of its edges,
	// passes says whether the event meets the condition that the pass is about.
	product statespace.Graph
	passes  []bool
	nodes   intern.Table[token]
	key     []token
	seeds   []seed

	search search
	row    rowSearch
	// bits has each move's label bit in the current block.
	bits          []uint64
	first, second []uint64 // a word for each node
}

// A seed is the node of the product just after an event with the label.
type seed struct{ label, node int32 }

func (c *Calculator) matrix(relation Relation) matrix {
	return matrix{c.result.Matrices[relation], len(c.result.Occurs)}
}

// Calculate returns the facts of a behaviour that has a run, in new memory. They
// count only if the meter has no error.
func (c *Calculator) Calculate(b *statespace.Behaviour) Facts {
	labels := b.Net.Source.Labels
	width := (labels + 63) / 64
	size := width * labels
	if !b.Meter.Hold(4*RelationCount*size + 4*width*len(b.Runs.Spans)) {
		return Facts{}
	}
	words := make([]uint64, 2*width+RelationCount*size)
	c.b, c.labels, c.result = b, int32(labels), Facts{Occurs: words[:width:width], Always: words[width:][:width:width]}
	for i := range c.result.Matrices {
		c.result.Matrices[i] = words[2*width+i*size:][:size:size]
	}
	c.repeats.SetBitsetFrom(scratch.Zeroed(c.repeats.Words(), width))
	c.ahead = scratch.Zeroed(c.ahead, width*len(b.Runs.Spans))
	c.search.reset(b)

	held := b.Meter.Held()
	if c.followEvents(); b.Meter.Err() != nil {
		return Facts{}
	}
	for block := range width {
		c.selectBlock(block)
		c.findOccurrence(block)
		c.findPairs(block)
	}
	b.Meter.Release(held)
	c.derive()
	c.findAllPairRelations()
	return c.result
}

func (c *Calculator) aheadIn(block int) []uint64 {
	nodes := len(c.b.Runs.Spans)
	return c.ahead[block*nodes:][:nodes]
}

func (c *Calculator) isAhead(label, node int32) bool {
	return c.aheadIn(int(label / 64))[node]>>(label%64)&1 != 0
}

func (c *Calculator) selectBlock(block int) {
	moves := c.b.Net.Moves
	c.bits = c.bits[:0]
	for i := range moves {
		c.bits = append(c.bits, labelBit(moves[i].Label, block))
	}
}

// findOccurrence finds which labels of the block occur with, and without, each label.
func (c *Calculator) findOccurrence(block int) {
	b, g := c.b, &c.b.Runs.Graph
	c.first, c.second = scratch.Zeroed(c.first, len(g.Spans)), scratch.Zeroed(c.second, len(g.Spans))
	// The labels that some path from a node to an end has, that some such path
	// avoids, and that some path from the start to the node avoids.
	ahead, avoidedAhead, avoidedBehind := c.aheadIn(block), c.first, c.second
	g.Fixpoint(&b.Meter, func() (changed bool) {
		for _, node := range g.Order {
			has, avoids := ahead[node], avoidedAhead[node]
			if b.EndsRun(node) {
				avoids = ^uint64(0)
			}
			for _, edge := range g.Out(node) {
				has |= ahead[edge.To] | c.bits[edge.Move]
				avoids |= avoidedAhead[edge.To] &^ c.bits[edge.Move]
			}
			changed = changed || has != ahead[node] || avoids != avoidedAhead[node]
			ahead[node], avoidedAhead[node] = has, avoids
		}
		return changed
	})
	avoidedBehind[0] = ^uint64(0)
	g.Fixpoint(&b.Meter, func() (changed bool) {
		for _, node := range slices.Backward(g.Order) {
			for _, edge := range g.Out(node) {
				if more := avoidedBehind[node] &^ c.bits[edge.Move] &^ avoidedBehind[edge.To]; more != 0 {
					avoidedBehind[edge.To], changed = avoidedBehind[edge.To]|more, true
				}
			}
		}
		return changed
	})
	c.result.Occurs[block], c.result.Always[block] = ahead[0], ^avoidedAhead[0]
	// Until derive, Requires holds its opposite: some run has X and not Y.
	together, without := c.matrix(Together), c.matrix(Requires)
	for node := range int32(len(g.Spans)) {
		for _, edge := range g.Out(node) {
			if x, own := b.Net.Moves[edge.Move].Label, c.bits[edge.Move]; x != statespace.Silent {
				c.repeats.Words()[block] |= ahead[edge.To] & own
				*together.word(x, block) |= ahead[edge.To] | own
				*without.word(x, block) |= avoidedBehind[node] & avoidedAhead[edge.To] &^ own
			}
		}
	}
}

// followEvents builds the product that follows the tokens of any one visible
// event. Events whose tokens come to coincide share the rest of it.
func (c *Calculator) followEvents() {
	b := c.b
	c.nodes.Reset()
	c.product.Clear()
	c.passes, c.seeds = c.passes[:0], c.seeds[:0]
	for _, edge := range b.Runs.Edges {
		if m := &b.Net.Moves[edge.Move]; m.Label != statespace.Silent {
			c.seeds = append(c.seeds, seed{m.Label, c.addNode(edge.To, c.search.colouring.paint(nil, m, 1))})
		}
	}
	for node := int32(0); node < c.nodes.Len() && b.Meter.Err() == nil; node++ {
		key := c.nodes.Key(node)
		at := b.MarkingAt(int32(key[0]))
		for _, step := range b.Runs.Out(int32(key[0])) {
			m := &b.Net.Moves[step.Move]
			for _, picked := range c.search.colouring.choose(m, at, key[1:]) {
				c.addEdge(step.Move, c.addNode(step.To, c.search.colouring.paint(picked.kept, m, picked.past)), picked.past != 0)
			}
		}
		c.product.CloseNode()
	}
	if b.Meter.Err() == nil {
		c.product.Sort()
	}
}

func (c *Calculator) addNode(runNode int32, tokens []token) int32 {
	c.key = append(append(c.key[:0], token(runNode)), tokens...)
	node, added := c.nodes.Add(c.key)
	if added {
		c.b.Meter.Hold(statespace.NodeBytes + 8*len(c.key))
	}
	return node
}

func (c *Calculator) addEdge(move, to int32, passes bool) {
	c.product.Edges, c.passes = append(c.product.Edges, statespace.Edge{Move: move, To: to}), append(c.passes, passes)
	c.b.Meter.Hold(statespace.EdgeBytes)
}

// findPairs finds the labels of the block that can follow each label as its effects, and concurrently.
func (c *Calculator) findPairs(block int) {
	g := &c.product
	c.first, c.second = scratch.Zeroed(c.first, len(g.Spans)), scratch.Zeroed(c.second, len(g.Spans))
	descendants, concurrent := c.first, c.second
	g.Fixpoint(&c.b.Meter, func() (changed bool) {
		for _, node := range g.Order {
			caused, apart := descendants[node], concurrent[node]
			for i := g.Spans[node].From; i < g.Spans[node].To; i++ {
				edge := g.Edges[i]
				caused, apart = caused|descendants[edge.To], apart|concurrent[edge.To]
				if c.passes[i] {
					caused |= c.bits[edge.Move]
				} else {
					apart |= c.bits[edge.Move]
				}
			}
			changed = changed || caused != descendants[node] || apart != concurrent[node]
			descendants[node], concurrent[node] = caused, apart
		}
		return changed
	})
	causalPair, concurrentPair := c.matrix(CausalPair), c.matrix(ConcurrentPair)
	for _, s := range c.seeds {
		*causalPair.word(s.label, block) |= descendants[s.node]
		*concurrentPair.word(s.label, block) |= concurrent[s.node]
	}
}

// derive completes the relations that follow from the passes.
func (c *Calculator) derive() {
	together, requires, exclusive := c.matrix(Together), c.matrix(Requires), c.matrix(Exclusive)
	causal, concurrent := c.matrix(CausalPair), c.matrix(ConcurrentPair)
	nonCausal, nonConcurrent := c.matrix(NonCausalPair), c.matrix(NonConcurrentPair)
	together.addTransposed(together)
	concurrent.addTransposed(concurrent)
	nonCausal.addTransposed(causal)
	nonConcurrent.bits().InPlaceUnion(causal.bits())
	nonConcurrent.bits().InPlaceUnion(nonCausal.bits())
	nonCausal.bits().InPlaceUnion(concurrent.bits())

	// Among the labels that occur, these two are the complements of what the passes found.
	occurs := labelSet(c.result.Occurs)
	for x := range c.labels {
		if occurs.Test(uint(x)) {
			occurs.Copy(exclusive.row(x))
		}
	}
	requires.bits().InPlaceSymmetricDifference(exclusive.bits())
	requires.bits().InPlaceIntersection(exclusive.bits())
	exclusive.bits().InPlaceDifference(together.bits())

	c.matrix(Inseparable).addTransposed(requires)
	c.matrix(Inseparable).bits().InPlaceIntersection(requires.bits())
}

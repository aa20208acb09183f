package relations

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Calculator finds the facts about all labels from the run graph, and keeps
// its memory for the next net. Each pass carries one word along the edges, and
// so serves a block of 64 labels at once. A library set for each node is slower:
// see BenchmarkPass.
type Calculator struct {
	// PrefersFullGraph lets tests take, with small nets, the path of unreduced.go.
	PrefersFullGraph bool

	b     *statespace.Behaviour
	order ordering
	facts Facts

	// events has the visible edges of the run graph, sorted by label.
	events []event
	// repeats has the labels that can occur twice in a run.
	repeats bitset.BitSet
	// ahead has, block by block, the labels that may follow each node of the run graph.
	ahead []uint64
	// early has, in row y, the labels that some path lacks when it comes to a y.
	early matrix

	// skipper moves tokens on while the choices of follower are still in use.
	follower, skipper follower
	key               []token
	product           product
	futures           []future
	walker            walker
	search            search
	row               rowSearch

	// bits has each move's label bit in the current block.
	bits []uint64
	// These have a word for each node.
	avoidedAhead, avoidedBehind []uint64
	// lacks and queue are scratch for missingUntilNext.
	lacks []uint64
	queue []int32
}

// An event is a visible edge of the run graph.
type event struct {
	label, from int32
	edge        statespace.Edge
	// isFirst says that some path comes to the edge without its label.
	isFirst bool
	// after is the node of the product that follows this event.
	after int32
}

// Calculate returns the facts of a behaviour that has a run, in new memory, but
// for SharesRole. They count only if the meter has no error.
func (c *Calculator) Calculate(b *statespace.Behaviour) Facts {
	c.b, c.order = b, runOrder
	ofTraces, hasTraces := c.traceFacts()
	if !hasTraces {
		return c.run(b, (*Calculator).findOccurrence, (*Calculator).findComplements, (*Calculator).findPairs, (*Calculator).findAllPairRelations)
	}
	c.order = tokenOrder
	f := c.run(b, (*Calculator).findOccurrence, (*Calculator).findPairs, (*Calculator).findAllPairRelations)
	f.PairFacts, f.LabelFacts = ofTraces.PairFacts, ofTraces.LabelFacts
	return f
}

func (c *Calculator) run(b *statespace.Behaviour, steps ...func(*Calculator)) Facts {
	if !c.begin(b) {
		return Facts{}
	}
	for _, step := range steps {
		if step(c); b.Meter.Err() != nil {
			return Facts{}
		}
	}
	return c.facts
}

func (c *Calculator) begin(b *statespace.Behaviour) bool {
	c.b, c.facts = b, newFacts(b.Net.Source.Labels, &b.Meter)
	width, nodes := c.facts.width(), len(b.Runs.Spans)
	if !b.Meter.Hold(4*(width+2)*nodes + 4*width*b.Net.Source.Labels + 12*len(b.Runs.Edges)) {
		return false
	}
	c.repeats.SetBitsetFrom(scratch.Zeroed(c.repeats.Words(), width))
	c.ahead = scratch.Zeroed(c.ahead, width*nodes)
	c.early = matrix{scratch.Zeroed(c.early.words, width*b.Net.Source.Labels), width}
	c.search.reset(b)

	c.events = c.events[:0]
	for node := range int32(nodes) {
		for _, edge := range b.Runs.Out(node) {
			if label := b.Net.Moves[edge.Move].Label; label != statespace.Silent {
				c.events = append(c.events, event{label: label, from: node, edge: edge})
			}
		}
	}
	slices.SortFunc(c.events, func(x, y event) int { return int(x.label - y.label) })
	return true
}

// eventsOf returns the events with the label.
func (c *Calculator) eventsOf(label int32) []event {
	before := func(e event, label int32) int { return int(e.label - label) }
	from, _ := slices.BinarySearchFunc(c.events, label, before)
	to, _ := slices.BinarySearchFunc(c.events, label+1, before)
	return c.events[from:to]
}

func (c *Calculator) matrix(relation Relation) matrix { return c.facts.matrix(relation) }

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

package relations

import (
	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/facts"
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
	// firstEvent has the position of each label's events, and then their end.
	firstEvent []int32
	// repeats has the labels that can occur twice in a run.
	repeats bitset.BitSet
	// ahead has, block by block, the labels that may follow each node of the run graph.
	ahead []uint64
	// lackedBefore has, in row y, the labels that some path lacks when it comes to a y.
	lackedBefore matrix

	// silentFollower moves tokens through silent moves, while the choices that follower has listed are still in use.
	follower, silentFollower follower
	key                      []token
	product                  product
	futures                  scratch.List[future]
	walker                   walker
	search                   search
	row                      rowSearch
	ancestry                 statespace.Ancestry

	// bits has each move's label bit in the current block.
	bits []uint64
	// These have a word for each node.
	avoidedAhead, avoidedBehind []uint64
	optional                    []optionalLabel
	// lacks and queue are the working memory of [Calculator.missingUntilNext].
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
	for fact, words := range ofTraces.Words {
		if facts.Fact(fact).AboutTraces() {
			f.Words[fact] = words
		}
	}
	return f
}

// CalculateOrder is like [Calculator.Calculate], but of its facts only Follows is certain to be complete. It costs far less.
func (c *Calculator) CalculateOrder(b *statespace.Behaviour) Facts {
	c.b, c.order = b, runOrder
	if ofTraces, hasTraces := c.traceFacts(); hasTraces {
		return ofTraces
	}
	return c.run(b, (*Calculator).findOccurrence, (*Calculator).findComplements, (*Calculator).findPairs)
}

func (c *Calculator) run(b *statespace.Behaviour, steps ...func(*Calculator)) Facts {
	if !c.begin(b) {
		return Facts{}
	}
	for _, step := range steps {
		step(c)
		if b.Meter.Err() != nil {
			return Facts{}
		}
	}
	return c.facts
}

func (c *Calculator) begin(b *statespace.Behaviour) bool {
	c.b, c.facts = b, newFacts(b.Net.Source.Labels, &b.Meter)
	width, nodes := c.facts.width(), len(b.Runs.Spans)
	if !b.Meter.Hold(4*(width+2)*nodes + 4*width*b.Net.Source.Labels + 12*b.Runs.Edges()) {
		return false
	}
	c.repeats.SetBitsetFrom(scratch.Zeroed(c.repeats.Words(), width))
	c.ahead = scratch.Zeroed(c.ahead, width*nodes)
	c.lackedBefore = matrix{scratch.Zeroed(c.lackedBefore.words, width*b.Net.Source.Labels), width}
	c.search.reset(b)
	c.listEvents()
	return b.Meter.Err() == nil
}

// listEvents fills events by a counting sort.
func (c *Calculator) listEvents() {
	b, labels := c.b, c.b.Net.Source.Labels
	eachEvent := func(visit func(e event)) {
		for node := int32(0); int(node) < len(b.Runs.Spans) && b.Meter.Work(4+4*len(b.Runs.Out(node))); node++ {
			for _, edge := range b.Runs.Out(node) {
				if label := b.Net.Moves[edge.Move].Label; label != statespace.Silent {
					visit(event{label: label, from: node, edge: edge})
				}
			}
		}
	}
	// Each entry is one ahead of its label until the events have been placed.
	first := scratch.Zeroed(c.firstEvent, labels+2)
	eachEvent(func(e event) { first[e.label+2]++ })
	for i := 2; i < len(first); i++ {
		first[i] += first[i-1]
	}
	c.firstEvent, c.events = first, scratch.Zeroed(c.events, int(first[labels+1]))
	eachEvent(func(e event) {
		c.events[first[e.label+1]] = e
		first[e.label+1]++
	})
}

// eventsOf returns the events with the label.
func (c *Calculator) eventsOf(label int32) []event {
	return c.events[c.firstEvent[label]:c.firstEvent[label+1]]
}

func (c *Calculator) matrix(relation facts.Fact) matrix { return c.facts.matrix(relation) }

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

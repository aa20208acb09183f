package relations

import (
	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file finds how single events stand to one another.
//
// A product of the run graph follows the tokens that descend from one event. A
// later event that takes one of them is its successor, and any other later event
// is unordered with it. Events whose tokens come to coincide share the rest of
// the product, so it usually has a few nodes for each of the run graph's, times
// the number of concurrent branches.

// A product pairs the run graph with coloured tokens.
type product struct {
	statespace.Graph
	// passes says for each edge whether its event meets the condition that the search is about.
	passes []bool
	nodes  intern.Table[token] // keys are a node of the run graph and the tokens
	key    []token
}

func (p *product) reset() {
	p.Clear()
	p.nodes.Reset()
	p.passes = p.passes[:0]
}

func (p *product) addNode(runNode int32, tokens []token, meter *statespace.Meter) int32 {
	p.key = append(append(p.key[:0], token(runNode)), tokens...)
	node, added := p.nodes.Add(p.key)
	if added {
		meter.Hold(statespace.NodeBytes + 8*len(p.key))
	}
	return node
}

func (p *product) addEdge(move, to int32, passes bool, meter *statespace.Meter) {
	p.Edges, p.passes = append(p.Edges, statespace.Edge{Move: move, To: to}), append(p.passes, passes)
	meter.Hold(statespace.EdgeBytes)
}

// A future is what the paths from a node of the product hold for the followed event.
type future struct {
	// successors and unordered are the labels of such events on some path.
	successors, unordered uint64
	// missing has the labels that no successor has on some path to an end.
	missing uint64
	// canBeLast says that on some path to an end no successor is visible.
	canBeLast bool
}

// findPairs finds the relations about causality, and then the facts about traces.
// They come from one product, unless the net can force an order without a token.
func (c *Calculator) findPairs() {
	meter, held := &c.b.Meter, c.b.Meter.Held()
	defer meter.Release(held)
	if !c.b.Net.Observes {
		c.followEvents(c.recordCausality, c.recordOrder)
	} else {
		c.followEvents(c.recordCausality)
		meter.Release(held)
		c.follower.forced = newForcedOrder(c.b)
		c.followEvents(c.recordOrder)
	}
	if meter.Err() == nil {
		c.deriveCausality()
		c.findOrder()
	}
}

// followEvents builds the product, and has the futures of each block recorded.
func (c *Calculator) followEvents(recorders ...func(block int)) {
	p, f, meter := &c.product, &c.follower, &c.b.Meter
	p.reset()
	for i := 0; i < len(c.events) && meter.Err() == nil; i++ {
		e := &c.events[i]
		e.after = p.addNode(e.edge.To, f.fire(e.from, e.edge, nil, nil, 1), meter)
	}
	for node := int32(0); node < p.nodes.Len() && meter.Err() == nil; node++ {
		key := p.nodes.Key(node)
		from, tokens := int32(key[0]), key[1:]
		for _, edge := range c.b.Runs.Out(from) {
			for _, picked := range f.choose(from, edge, tokens) {
				to := p.addNode(edge.To, f.fire(from, edge, tokens, picked.kept, picked.past), meter)
				p.addEdge(edge.Move, to, picked.past != 0, meter)
			}
		}
		p.CloseNode()
	}
	if !meter.Hold(16 * len(p.Spans)) {
		return
	}
	p.Sort(meter)
	for block := 0; block < c.facts.width() && meter.Err() == nil; block++ {
		c.selectBlock(block)
		c.findFutures()
		for _, record := range recorders {
			record(block)
		}
	}
}

func (c *Calculator) findFutures() {
	p, moves := &c.product, c.b.Net.Moves
	c.futures = scratch.Zeroed(c.futures, len(p.Spans))
	futures := c.futures
	p.Sweep(&c.b.Meter, func(node int32) (changed bool) {
		f := futures[node]
		if c.b.EndsRun(int32(p.nodes.Key(node)[0])) {
			f.missing, f.canBeLast = ^uint64(0), true
		}
		for i := p.Spans[node].From; i < p.Spans[node].To; i++ {
			edge := p.Edges[i]
			next, bit := futures[edge.To], c.bits[edge.Move]
			if p.passes[i] {
				next.successors, next.missing = next.successors|bit, next.missing&^bit
				next.canBeLast = next.canBeLast && moves[edge.Move].Label == statespace.Silent
			} else {
				next.unordered |= bit
			}
			f = future{f.successors | next.successors, f.unordered | next.unordered, f.missing | next.missing, f.canBeLast || next.canBeLast}
		}
		changed, futures[node] = f != futures[node], f
		return changed
	})
}

func (c *Calculator) recordCausality(block int) {
	causal, concurrent := c.matrix(CausalPair), c.matrix(ConcurrentPair)
	for _, e := range c.events {
		*causal.word(e.label, block) |= c.futures[e.after].successors
		*concurrent.word(e.label, block) |= c.futures[e.after].unordered
	}
}

func (c *Calculator) deriveCausality() {
	causal, concurrent := c.matrix(CausalPair), c.matrix(ConcurrentPair)
	nonCausal, nonConcurrent := c.matrix(NonCausalPair), c.matrix(NonConcurrentPair)
	concurrent.addTransposed(concurrent)
	nonCausal.addTransposed(causal)
	nonConcurrent.bits().InPlaceUnion(causal.bits())
	nonConcurrent.bits().InPlaceUnion(nonCausal.bits())
	nonCausal.bits().InPlaceUnion(concurrent.bits())
}

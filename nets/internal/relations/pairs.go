package relations

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file finds how single events stand to one another.
//
// A product of the run graph follows the tokens that descend from one event. A
// later event that takes one of them is caused by it, and any other later event is
// concurrent with it. A second colour does the same for the order of forced.go,
// in which events are successors or unordered. Events whose tokens come to coincide
// share the rest of the product. So it usually has a few nodes for each node of the
// run graph, times the number of concurrent branches.

// A product pairs the run graph with coloured tokens.
type product struct {
	statespace.Graph
	// flags has a byte for each edge. For the pairs it is the colour that the edge's event takes.
	// For a [rowSearch] it says whether the goal admits the event.
	flags []uint8
	nodes intern.Table[token] // keys are a node of the run graph and the tokens
}

func (p *product) reset() {
	p.Clear()
	p.nodes.Reset()
	p.flags = p.flags[:0]
}

func (p *product) addEdge(move, to int32, flags uint8, meter *statespace.Meter) {
	p.AddEdge(statespace.Edge{Move: move, To: to})
	p.flags = scratch.Append(p.flags, flags)
	meter.Hold(statespace.EdgeBytes)
}

// flagsOf returns the flags of each edge that leaves the node.
func (p *product) flagsOf(node int32) []uint8 { return p.flags[p.Spans[node].From:p.Spans[node].To] }

// A future is what the paths from a node of the product hold for the followed event.
type future struct {
	// These have the labels of the later events that, on some path, are caused by the followed
	// event, are concurrent with it, succeed it, and are unordered with it.
	effects, concurrent, successors, unordered uint64
	// missing has the labels that no successor has on some path to an end.
	missing uint64
	// canBeLast says that on some path to an end no successor is visible.
	canBeLast bool
}

func (f *future) add(other *future) {
	f.effects, f.concurrent = f.effects|other.effects, f.concurrent|other.concurrent
	f.successors, f.unordered = f.successors|other.successors, f.unordered|other.unordered
	f.missing, f.canBeLast = f.missing|other.missing, f.canBeLast || other.canBeLast
}

// findPairs finds the relations about causality, and then the facts about traces.
func (c *Calculator) findPairs() {
	meter := &c.b.Meter
	defer c.releaseProduct(meter.Held())
	c.follower.reset(c.b, c.order)
	c.silentFollower.resetLike(&c.follower)
	c.followEvents()
	for block := 0; block < c.facts.width() && meter.Err() == nil; block++ {
		c.selectBlock(block)
		c.findFutures()
		if meter.Err() == nil {
			c.recordCausality(block)
			c.recordOrder(block)
		}
	}
	if meter.Err() == nil {
		c.deriveCausality()
	}
	if meter.Err() == nil && c.order != tokenOrder {
		c.findOrder()
	}
}

// keptBytes is the most that one step's memory may be for it to be kept during the next.
const keptBytes = 4 << 20

func (c *Calculator) releaseProduct(level int64) {
	if c.b.Meter.Peak()-level > keptBytes {
		c.product, c.walker, c.futures, c.lacks, c.queue = product{}, walker{}, scratch.List[future]{}, nil, nil
	}
	c.follower.forced, c.silentFollower.forced = nil, nil
	c.b.Meter.Release(level)
}

// followEvents builds the product.
func (c *Calculator) followEvents() {
	p, f, meter := &c.product, &c.follower, &c.b.Meter
	p.reset()
	for i := 0; i < len(c.events) && meter.Err() == nil; i++ {
		e := &c.events[i]
		e.after = c.addNode(e.edge.To, f.fire(e.from, e.edge, nil, nil, succeeds|caused))
	}
	for node := int32(0); node < p.nodes.Len() && meter.Err() == nil; node++ {
		key := p.nodes.Key(node)
		from, tokens := int32(key[0]), key[1:]
		for _, edge := range c.b.Runs.Out(from) {
			for _, picked := range f.choose(from, edge, tokens) {
				to := c.addNode(edge.To, f.fire(from, edge, tokens, picked.kept, picked.past))
				p.addEdge(edge.Move, to, uint8(picked.past), meter)
			}
		}
		p.CloseNode()
	}
	if meter.Hold(24 * len(p.Spans)) {
		p.Sort(meter)
	}
}

// addNode returns the node of the product for the tokens. It passes over silent
// moves that leave no choice, since no fact is about them.
func (c *Calculator) addNode(runNode int32, tokens []token) int32 {
	c.key = append(append(c.key[:0], 0), tokens...)
	for {
		out := c.b.Runs.Out(runNode)
		if len(out) != 1 || c.b.Net.Moves[out[0].Move].Label != statespace.Silent || c.b.EndsRun(runNode) {
			break
		}
		choices := c.silentFollower.choose(runNode, out[0], c.key[1:])
		if len(choices) != 1 {
			break
		}
		c.key = append(c.key[:1], c.silentFollower.fire(runNode, out[0], c.key[1:], choices[0].kept, choices[0].past)...)
		runNode = out[0].To
	}
	c.key[0] = token(runNode)
	node, added := c.product.nodes.Add(c.key)
	if added {
		c.b.Meter.Hold(statespace.NodeBytes + 8*len(c.key))
	}
	return node
}

func (c *Calculator) findFutures() {
	p, moves := &c.product, c.b.Net.Moves
	futures := &c.futures
	for futures.Clear(); int(futures.Len()) < len(p.Spans) && c.b.Meter.Work(4); {
		futures.Push(future{})
	}
	p.Sweep(&c.b.Meter, func(node int32) (changed bool) {
		known := futures.At(node)
		f := *known
		if c.b.EndsRun(int32(p.nodes.Key(node)[0])) {
			f.missing, f.canBeLast = ^uint64(0), true
		}
		flags := p.flagsOf(node)
		for i, edge := range p.Out(node) {
			next, bit := *futures.At(edge.To), c.bits[edge.Move]
			if colour(flags[i])&caused != 0 {
				next.effects |= bit
			} else {
				next.concurrent |= bit
			}
			if flags[i] != 0 {
				next.successors, next.missing = next.successors|bit, next.missing&^bit
				next.canBeLast = next.canBeLast && moves[edge.Move].Label == statespace.Silent
			} else {
				next.unordered |= bit
			}
			f.add(&next)
		}
		changed, *known = f != *known, f
		return changed
	})
}

func (c *Calculator) recordCausality(block int) {
	causal, concurrent := c.matrix(facts.CausalPair), c.matrix(facts.ConcurrentPair)
	for _, e := range c.events {
		*causal.word(e.label, block) |= c.futures.At(e.after).effects
		*concurrent.word(e.label, block) |= c.futures.At(e.after).concurrent
	}
}

func (c *Calculator) deriveCausality() {
	causal, concurrent := c.matrix(facts.CausalPair), c.matrix(facts.ConcurrentPair)
	nonCausal, nonConcurrent := c.matrix(facts.NonCausalPair), c.matrix(facts.NonConcurrentPair)
	concurrent.addTransposed(concurrent, &c.b.Meter)
	nonCausal.addTransposed(causal, &c.b.Meter)
	nonConcurrent.bits().InPlaceUnion(causal.bits())
	nonConcurrent.bits().InPlaceUnion(nonCausal.bits())
	nonCausal.bits().InPlaceUnion(concurrent.bits())
}

package relations

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/blocks"
	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// This file finds how often a label that repeats can occur: twice, more often, or without limit.

// findRepeats serves the labels of a block, once findOccurrence has found those that repeat.
func (c *Calculator) findRepeats(block int) {
	if c.repeats.Words()[block] == 0 {
		return
	}
	g, ahead := &c.b.Runs.Graph, c.aheadIn(block)
	// twice has, for each node, the labels that some path from it has twice.
	c.avoidedAhead = scratch.Zeroed(c.avoidedAhead, len(g.Spans))
	twice := c.avoidedAhead
	g.Sweep(&c.b.Meter, func(node int32) (changed bool) {
		has := twice[node]
		for _, edge := range g.Out(node) {
			has |= twice[edge.To] | ahead[edge.To]&c.bits[edge.Move]
		}
		changed, twice[node] = has != twice[node], has
		return changed
	})
	components := c.findComponents()
	for i := range c.events {
		e := &c.events[i]
		c.facts.Words[facts.OccursThrice][block] |= twice[e.edge.To] & c.bits[e.edge.Move]
		if components[e.from] == components[e.edge.To] {
			c.facts.Words[facts.OccursEndlessly][block] |= c.bits[e.edge.Move]
		}
	}
}

// findComponents returns numbers that two nodes share exactly if they are on one cycle. A node's number is the
// last position in the graph's depth-first order that it can reach, and that always lies in its own component.
func (c *Calculator) findComponents() []uint64 {
	g := &c.b.Runs.Graph
	c.avoidedBehind = scratch.Zeroed(c.avoidedBehind, len(g.Spans))
	components := c.avoidedBehind
	for position, node := range g.Order {
		components[node] = uint64(position)
	}
	g.Sweep(&c.b.Meter, func(node int32) (changed bool) {
		for _, edge := range g.Out(node) {
			if components[edge.To] > components[node] {
				components[node], changed = components[edge.To], true
			}
		}
		return changed
	})
	return components
}

// endless is more than the tasks of any tree.
const endless = 1 << 30

// findRepeats serves one label of a tree.
func (c *TreeCalculator) findRepeats(x int32) {
	if f := &c.facts; f.matrix(facts.Follows).has(x, x) {
		most := c.mostEvents(int32(len(c.tree)-1), c.roots[x])
		labelSet(f.Words[facts.OccursThrice]).SetTo(uint(x), most >= 3)
		labelSet(f.Words[facts.OccursEndlessly]).SetTo(uint(x), most == endless)
	}
}

// mostEvents returns the most events of a label in one run of a block, given the label's view of the block.
func (c *TreeCalculator) mostEvents(block, at int32) int {
	b, v := c.tree[block], c.views[at]
	switch {
	case at == 0:
		return 0
	case b.Operator == blocks.Task:
		return 1
	case b.Operator == blocks.Loop:
		return endless
	case b.Operator == blocks.Choice:
		return max(c.mostEvents(b.Left, v.left), c.mostEvents(b.Right, v.right))
	}
	return min(c.mostEvents(b.Left, v.left)+c.mostEvents(b.Right, v.right), endless)
}

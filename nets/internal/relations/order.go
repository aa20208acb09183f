package relations

import (
	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// This file finds the facts about traces without listing interleavings. The
// traces of a run are the linearisations of a partial order of its events, so:
//
//   - y can come later than x if it succeeds x or is unordered with it;
//   - y can come directly after x if it is unordered with it, or succeeds it with no visible event between;
//   - every y has an earlier x if every y-event succeeds some x-event, and likewise for a later one;
//   - x can repeat without y if two x-events are unordered, or have no y-event between them.
//
// The product of pairs.go answers most of this for 64 labels at once. What
// speaks of the events between two others takes a walk for each label.

// recordOrder leaves the unordered pairs in DirectlyFollows, and the opposites of Precedes and Responds.
func (c *Calculator) recordOrder(block int) {
	f := &c.facts
	for _, e := range c.events {
		after := c.futures.At(e.after)
		*f.matrix(facts.Follows).word(e.label, block) |= after.successors
		*f.matrix(facts.DirectlyFollows).word(e.label, block) |= after.unordered
		*f.matrix(facts.Responds).word(e.label, block) |= after.missing
		if e.isFirst {
			*f.matrix(facts.Precedes).word(e.label, block) |= after.unordered
		}
		if after.canBeLast {
			labelSet(f.Words[facts.CanEnd]).Set(uint(e.label))
		}
	}
}

func (c *Calculator) findOrder() {
	f, w := &c.facts, &c.walker
	unordered := f.matrix(facts.DirectlyFollows)
	unordered.addTransposed(unordered, &c.b.Meter)
	f.matrix(facts.Follows).bits().InPlaceUnion(unordered.bits())
	f.negate(f.matrix(facts.Responds))

	w.reset(&c.follower)
	c.findPrecedence(unordered)
	for x := int32(0); x < f.labels && c.b.Meter.Err() == nil; x++ {
		if c.repeats.Test(uint(x)) {
			c.findRepeatsWithout(x, unordered)
		}
		w.fromEvents(c.eventsOf(x), anyLabel, f.matrix(facts.DirectlyFollows).row(x))
	}
	w.fromStart(anyLabel, labelSet(f.Words[facts.CanStart]), nil)
	f.deriveEnds(f.labels > 0 && c.hasEmptyTrace())
}

// findPrecedence completes Precedes. A y-event has no x before it if it comes
// before the first x of its path, or is unordered with that x. That is enough
// unless x is unordered with itself, when the y may succeed a later x.
func (c *Calculator) findPrecedence(unordered matrix) {
	unpreceded := c.facts.matrix(facts.Precedes)
	for x := int32(0); x < c.facts.labels && c.b.Meter.Err() == nil; x++ {
		if unordered.has(x, x) {
			c.keepUnpreceded(x, unpreceded.row(x))
		}
	}
	for y := range c.facts.labels {
		c.lackedBefore.row(y).InPlaceIntersection(labelSet(c.facts.occurs)) // clears the bits past the last label
	}
	unpreceded.addTransposed(c.lackedBefore, &c.b.Meter)
	c.facts.negate(unpreceded)
}

// keepUnpreceded narrows a row to the labels that can occur with no x before them. It leaves
// out those that c.lackedBefore already has. At first the row must have every candidate.
func (c *Calculator) keepUnpreceded(x int32, row *bitset.BitSet) {
	for y := range row.EachSet() {
		row.SetTo(y, !c.lackedBefore.has(int32(y), x))
	}
	if row.Any() {
		c.ancestry.KeepUncaused(&c.b.Net, x, row, &c.b.Meter)
	}
	if row.Any() {
		sought := row.Clone()
		c.walker.fromStart(x, row.ClearAll(), func(node int32) bool {
			for block, word := range sought.Words() {
				if word&^row.Words()[block]&c.aheadIn(block)[node] != 0 {
					return true
				}
			}
			return false
		})
	}
}

// findRepeatsWithout fills the row of a label that repeats.
func (c *Calculator) findRepeatsWithout(x int32, unordered matrix) {
	f := &c.facts
	row := f.matrix(facts.RepeatsWithout).row(x)
	if unordered.has(x, x) {
		labelSet(f.occurs).Copy(row)
		return
	}
	for block := range f.width() {
		row.Words()[block] = c.missingUntilNext(x, block) & f.occurs[block]
	}
	// A y that a path has before the next x need not precede it, if the two are unordered.
	doubtful, reached := unordered.row(x).Difference(row), bitset.New(uint(f.labels))
	for y, ok := doubtful.NextSet(0); ok && c.b.Meter.Err() == nil; y, ok = doubtful.NextSet(y + 1) {
		c.walker.fromEvents(c.eventsOf(x), int32(y), reached.ClearAll())
		row.SetTo(y, reached.Test(uint(x)))
	}
}

// missingUntilNext returns the labels of the block that no successor of an x has
// on some path from that x to the next.
func (c *Calculator) missingUntilNext(x int32, block int) (missing uint64) {
	p, moves := &c.product, c.b.Net.Moves
	// c.lacks has the labels that some path to the node lacks. It is zero between calls.
	if len(c.lacks) != len(p.Spans) {
		c.lacks = scratch.Zeroed(c.lacks, len(p.Spans))
	}
	queue := c.queue[:0]
	reach := func(node int32, lacks uint64) {
		if lacks&^c.lacks[node] != 0 {
			c.lacks[node], queue = c.lacks[node]|lacks, append(queue, node)
		}
	}
	for _, e := range c.eventsOf(x) {
		reach(e.after, ^uint64(0))
	}
	for at := 0; at < len(queue) && c.b.Meter.Work(16); at++ {
		node := queue[at]
		flags := p.flagsOf(node)
		for i, edge := range p.Out(node) {
			switch {
			case moves[edge.Move].Label == x:
				missing |= c.lacks[node]
			case flags[i] != 0:
				reach(edge.To, c.lacks[node]&^labelBit(moves[edge.Move].Label, block))
			default:
				reach(edge.To, c.lacks[node])
			}
		}
	}
	for _, node := range queue {
		c.lacks[node] = 0
	}
	c.queue = queue
	return missing
}

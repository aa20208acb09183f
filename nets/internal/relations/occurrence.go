package relations

import (
	"slices"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file finds which labels occur with, and without, which others. Every path
// of the run graph can be completed, so a run has x and lacks y if some x-edge
// has a path to it and a path from it that both lack y. Such sets of labels are
// the least solutions of equations along the edges, which sweeps of the graph find.

func (c *Calculator) findOccurrence() {
	f := &c.facts
	together, requires := c.matrix(facts.Together), c.matrix(facts.Requires)
	for block := 0; block < f.width() && c.b.Meter.Work(8*len(c.events)); block++ {
		c.selectBlock(block)
		ahead := c.findAhead(block)
		c.findAvoidedAhead(statespace.Silent)
		c.findAvoidedBehind()
		f.occurs[block], f.always[block] = ahead[0], ^c.avoidedAhead[0]
		for i := range c.events {
			e := &c.events[i]
			own, lacking := c.bits[e.edge.Move], c.avoidedBehind[e.from]
			e.isFirst = e.isFirst || lacking&own != 0
			c.repeats.Words()[block] |= ahead[e.edge.To] & own
			*c.lackedBefore.word(e.label, block) |= lacking
			*together.word(e.label, block) |= ahead[e.edge.To] | own
			*requires.word(e.label, block) |= lacking & c.avoidedAhead[e.edge.To] &^ own // its opposite, so far
		}
		c.findRepeats(block)
	}
	together.addTransposed(together, &c.b.Meter)
	f.negate(requires)
	f.deriveOccurrence(&c.b.Meter)
}

// findAhead returns, for each node, the labels of the block that some path from it has.
func (c *Calculator) findAhead(block int) []uint64 {
	g, ahead := &c.b.Runs.Graph, c.aheadIn(block)
	g.Sweep(&c.b.Meter, func(node int32) (changed bool) {
		has := ahead[node]
		for _, edge := range g.Out(node) {
			has |= ahead[edge.To] | c.bits[edge.Move]
		}
		changed, ahead[node] = has != ahead[node], has
		return changed
	})
	return ahead
}

// findAvoidedAhead finds, for each node, the labels of the block that some path to
// an end lacks. Unless barred is Silent, it counts only paths without that label.
func (c *Calculator) findAvoidedAhead(barred int32) {
	g, moves := &c.b.Runs.Graph, c.b.Net.Moves
	c.avoidedAhead = scratch.Zeroed(c.avoidedAhead, len(g.Spans))
	avoided := c.avoidedAhead
	g.Sweep(&c.b.Meter, func(node int32) (changed bool) {
		avoids := avoided[node]
		if c.b.EndsRun(node) {
			avoids = ^uint64(0)
		}
		for _, edge := range g.Out(node) {
			if barred == statespace.Silent || moves[edge.Move].Label != barred {
				avoids |= avoided[edge.To] &^ c.bits[edge.Move]
			}
		}
		changed, avoided[node] = avoids != avoided[node], avoids
		return changed
	})
}

// findAvoidedBehind finds, for each node, the labels of the block that some path from the start lacks.
func (c *Calculator) findAvoidedBehind() {
	g := &c.b.Runs.Graph
	c.avoidedBehind = scratch.Zeroed(c.avoidedBehind, len(g.Spans))
	avoided := c.avoidedBehind
	avoided[0] = ^uint64(0)
	g.SweepForwards(&c.b.Meter, func(node int32) (changed bool) {
		for _, edge := range g.Out(node) {
			if more := avoided[node] &^ c.bits[edge.Move] &^ avoided[edge.To]; more != 0 {
				avoided[edge.To], changed = avoided[edge.To]|more, true
			}
		}
		return changed
	})
}

// findComplements finds the optional labels that every run without another optional label has.
//
// A run that lacks a label also lacks those that require it, so these have no other
// complements than it has. Most labels require one that has none, and need no sweep.
func (c *Calculator) findComplements() {
	f, requires, complements := &c.facts, c.matrix(facts.Requires), c.facts.matrix(facts.Complementary)
	labels := c.optionalLabels()
	for block := range f.width() {
		optional := f.occurs[block] &^ f.always[block]
		if optional == 0 {
			continue
		}
		c.selectBlock(block)
		for i := 0; i < len(labels) && c.b.Meter.Work(i); i++ {
			x := labels[i].label
			rulesOut := func(earlier optionalLabel) bool {
				return requires.has(x, earlier.label) && *complements.word(earlier.label, block) == 0
			}
			if !slices.ContainsFunc(labels[:i], rulesOut) {
				c.findAvoidedAhead(x)
				*complements.word(x, block) = optional &^ c.avoidedAhead[0]
			}
		}
	}
}

// An optionalLabel is one that some runs have and some lack, with the number of labels that it requires.
type optionalLabel struct{ label, required int32 }

// optionalLabels lists each after those that it requires and that do not require it.
func (c *Calculator) optionalLabels() []optionalLabel {
	f := &c.facts
	c.optional = c.optional[:0]
	for x := range f.labels {
		if labelSet(f.occurs).Test(uint(x)) && !labelSet(f.always).Test(uint(x)) {
			c.optional = append(c.optional, optionalLabel{x, int32(c.matrix(facts.Requires).row(x).Count())})
		}
	}
	slices.SortFunc(c.optional, func(a, b optionalLabel) int { return int(a.required - b.required) })
	return c.optional
}

// hasEmptyTrace reports whether some run has no visible event.
func (c *Calculator) hasEmptyTrace() bool {
	for i := range c.bits {
		c.bits[i] = uint64(min(c.b.Net.Moves[i].Label-statespace.Silent, 1)) // all labels as one
	}
	c.findAvoidedAhead(statespace.Silent)
	return c.avoidedAhead[0]&1 != 0
}

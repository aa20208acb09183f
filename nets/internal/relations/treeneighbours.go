package relations

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/blocks"
)

// This file finds which labels of a process tree can be next to one another, from
// the labels that can be first and last in each block. It joins a few rows for
// each block, and one for each label that can be last in a part of it.

// The rows of one level: the labels that can be first in a trace of the block, can be last, and are in it.
const (
	firstRow = iota
	lastRow
	allRow
	rowsPerLevel
)

// findNeighbours adds the block's pairs to DirectlyFollows, leaves its rows from
// the given one on, and reports whether it can run without a visible event.
func (c *TreeCalculator) findNeighbours(block, own int32) (canBeEmpty bool) {
	if size := int(own+rowsPerLevel) * c.rows.width; size > len(c.rows.words) {
		c.meter.Hold(8 * rowsPerLevel * c.rows.width)
		c.rows.words = append(c.rows.words, make([]uint64, size-len(c.rows.words))...)
	}
	b := c.tree[block]
	if b.Operator <= blocks.Task || !c.meter.Work(16*c.rows.width) {
		for row := own; row < own+rowsPerLevel; row++ {
			c.rows.row(row).ClearAll()
			if b.Operator == blocks.Task {
				c.rows.put(row, c.source.Transitions[b.Left].Label, true)
			}
		}
		return b.Operator == blocks.Silent
	}
	left, right := own, own+rowsPerLevel
	leftEmpty, rightEmpty := c.findNeighbours(b.Left, left), c.findNeighbours(b.Right, right)
	add := func(row int32) { c.rows.row(left + row).InPlaceUnion(c.rows.row(right + row)) }
	switch b.Operator {
	case blocks.Sequence:
		c.connect(left+lastRow, right+firstRow)
		if !rightEmpty {
			c.rows.row(left + lastRow).ClearAll()
		}
		if !leftEmpty {
			c.rows.row(right + firstRow).ClearAll()
		}
	case blocks.Parallel, blocks.Inclusive:
		c.connect(left+allRow, right+allRow)
		c.connect(right+allRow, left+allRow)
	case blocks.Interleaved, blocks.Loop:
		c.connect(left+lastRow, right+firstRow)
		c.connect(right+lastRow, left+firstRow)
	}
	if b.Operator == blocks.Loop {
		if rightEmpty {
			c.connect(left+lastRow, left+firstRow)
		}
		if leftEmpty {
			c.connect(right+lastRow, right+firstRow)
		} else {
			c.rows.row(right + firstRow).ClearAll()
			c.rows.row(right + lastRow).ClearAll()
		}
	}
	add(firstRow)
	add(lastRow)
	add(allRow)
	switch b.Operator {
	case blocks.Choice, blocks.Inclusive:
		return leftEmpty || rightEmpty
	case blocks.Loop:
		return leftEmpty
	}
	return leftEmpty && rightEmpty
}

// connect lets each label of one row be directly followed by each of another.
func (c *TreeCalculator) connect(from, to int32) {
	xs, next := c.rows.row(from), c.facts.matrix(facts.DirectlyFollows)
	for x, ok := xs.NextSet(0); ok && c.meter.Work(4+c.rows.width); x, ok = xs.NextSet(x + 1) {
		next.row(int32(x)).InPlaceUnion(c.rows.row(to))
	}
}

package relations

import (
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/blocks"
	"github.com/pqlc/pqlc/nets/internal/scratch"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// This file finds the facts of a net from its process tree.
//
// For each label it first summarises the blocks that have it. The summary for two
// labels then needs only the blocks that have both, which in a balanced tree are
// two or three on average. So the cost is little more than a step for each pair of labels.

// A TreeCalculator finds the facts of process trees, and keeps its memory for the next.
type TreeCalculator struct {
	tree   blocks.Tree
	source *statespace.Source
	meter  *statespace.Meter
	facts  Facts

	parents, path []int32
	// views[0] is that of a block without the label, and roots has each label's view of the whole tree.
	views []view
	roots []int32
	// rows has three rows of labels for each level of a walk down the tree.
	rows matrix

	// steps counts the blocks visited since the meter was last told.
	steps int
	// alike has, for each of summaries, the labels of one word of a row that have it.
	summaries [64]summary
	alike     [64]uint64

	// known caches summary.answers, since a net has few distinct summaries.
	known [256]struct {
		summary summary
		holds   uint64
	}
}

// A view is a block as one label sees it.
type view struct {
	// left and right are the views of the parts.
	left, right int32
	// asX and asY are the summaries where this label is X, or Y, and the block lacks the other.
	asX, asY summary
}

// Calculate returns the facts of the tree in new memory, but for SharesRole.
// They count only if the meter has no error.
func (c *TreeCalculator) Calculate(tree blocks.Tree, source *statespace.Source, meter *statespace.Meter) Facts {
	c.tree, c.source, c.meter, c.facts = tree, source, meter, newFacts(source.Labels, meter)
	f, root := &c.facts, int32(len(tree)-1)
	c.findViews()
	if f.labels == 0 || meter.Err() != nil {
		return *f
	}
	c.steps = 0
	labelSet(f.occurs).SetRange(0, uint(f.labels))
	for x := int32(0); x < f.labels && meter.Err() == nil; x++ {
		c.fillRows(x)
		c.findRepeats(x)
	}
	c.rows = matrix{c.rows.words[:0], f.width()}
	if canBeEmpty := c.findNeighbours(root, 0); meter.Err() == nil {
		c.rows.row(firstRow).Copy(labelSet(f.Words[facts.CanStart]))
		c.rows.row(lastRow).Copy(labelSet(f.Words[facts.CanEnd]))
		f.deriveOccurrence(meter)
		f.deriveEnds(canBeEmpty)
	}
	return *f
}

func (c *TreeCalculator) findViews() {
	c.parents, c.roots = scratch.Zeroed(c.parents, len(c.tree)), scratch.Zeroed(c.roots, c.source.Labels)
	c.views = append(c.views[:0], view{asX: neither, asY: neither})
	for i, b := range c.tree {
		if b.Operator > blocks.Task {
			c.parents[b.Left], c.parents[b.Right] = int32(i), int32(i)
		}
	}
	for i, b := range c.tree {
		if b.Operator == blocks.Task && c.meter.Err() == nil {
			label := c.source.Transitions[b.Left].Label
			c.roots[label] = c.addTask(c.roots[label], int32(i))
		}
	}
}

// addTask adds a task to the views of its label, and returns the view of the root.
func (c *TreeCalculator) addTask(root, task int32) int32 {
	c.path = c.path[:0]
	for at := task; int(at) < len(c.tree)-1; at = c.parents[at] {
		c.path = append(c.path, at)
	}
	return c.addBelow(root, int32(len(c.tree)-1), c.path)
}

// addBelow follows a path, given from its end, from a block down to a task, and returns the block's view.
func (c *TreeCalculator) addBelow(at, block int32, path []int32) int32 {
	if at == 0 {
		at, c.views = int32(len(c.views)), append(c.views, view{asX: eventOfX, asY: eventOfY})
		c.meter.Hold(24)
	}
	if len(path) == 0 {
		return at
	}
	b, v, next := c.tree[block], c.views[at], path[len(path)-1]
	if next == b.Left {
		v.left = c.addBelow(v.left, next, path[:len(path)-1])
	} else {
		v.right = c.addBelow(v.right, next, path[:len(path)-1])
	}
	left, right := &c.views[v.left], &c.views[v.right]
	v.asX, v.asY = combine(b.Operator, left.asX, right.asX), combine(b.Operator, left.asY, right.asY)
	c.views[at] = v
	c.meter.Work(32)
	return at
}

// summarize returns the summary of a block from the views that X and Y have of it.
func (c *TreeCalculator) summarize(block, ofX, ofY int32) summary {
	for {
		x, y, b := &c.views[ofX], &c.views[ofY], &c.tree[block]
		c.steps++
		// In a sequence or in parallel, a part that has neither label changes nothing.
		switch isPlain := b.Operator == blocks.Sequence || b.Operator == blocks.Parallel; {
		case isPlain && x.right|y.right == 0:
			block, ofX, ofY = b.Left, x.left, y.left
		case isPlain && x.left|y.left == 0:
			block, ofX, ofY = b.Right, x.right, y.right
		case b.Operator == blocks.Task:
			return eventOfXY
		default:
			return combine(b.Operator, c.summarizePart(b.Left, x.left, y.left), c.summarizePart(b.Right, x.right, y.right))
		}
	}
}

// summarizePart is summarize for a block that may lack X or Y.
func (c *TreeCalculator) summarizePart(block, ofX, ofY int32) summary {
	if ofY == 0 {
		return c.views[ofX].asX
	}
	if ofX == 0 {
		return c.views[ofY].asY
	}
	return c.summarize(block, ofX, ofY)
}

func (c *TreeCalculator) fillRows(x int32) {
	f, root := &c.facts, int32(len(c.tree)-1)
	for block := int32(0); 64*block < f.labels && c.meter.Work(16*c.steps); block++ {
		c.steps = 0
		// Most labels stand to x as some other does, so they are first grouped by their summary.
		summaries, labels, count := &c.summaries, &c.alike, 0
		for y := 64 * block; y < min(64*block+64, f.labels); y++ {
			s := c.summarize(root, c.roots[x], c.roots[y])
			if x == y && !s.has(neither) {
				labelSet(f.always).Set(uint(x))
			}
			at := slices.Index(summaries[:count], s)
			if at < 0 {
				at, summaries[count], labels[count] = count, s, 0
				count++
			}
			labels[at] |= 1 << (y & 63)
		}
		var words [facts.Count]uint64
		for i, s := range summaries[:count] {
			for holds := c.answers(s); holds != 0; holds &= holds - 1 {
				words[bits.TrailingZeros64(holds)] |= labels[i]
			}
		}
		for fact, word := range words {
			if word != 0 {
				*f.matrix(facts.Fact(fact)).word(x, int(block)) |= word
			}
		}
	}
}

func (c *TreeCalculator) answers(s summary) uint64 {
	const golden = 0x9E3779B97F4A7C15
	known := &c.known[s*golden>>56]
	if known.summary != s {
		known.summary, known.holds = s, s.answers()
	}
	return known.holds
}

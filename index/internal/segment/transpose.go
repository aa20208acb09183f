// This file transposes the matrices: from "the facts of each model" to "the models
// of each fact" about two labels, so that an atom on frequent labels is one stored
// bitmap. It counts the models of each pair, gives each frequent pair a group of
// cells, and fills the groups in one pass over the models. Visiting the models in
// order leaves each group sorted. The time is that of reading every matrix once.

package segment

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/index/internal/table"
)

const (
	// maxRareModels is the most models of a label that has a plain list. Up to
	// here, reading each model's bit costs about as much as finding a bitmap.
	maxRareModels = 16
	// A pair is transposed if one model in pairRarity has it. Reading the bits
	// of that many models costs about as much as a few dense operations.
	pairRarity = 2048
	// maxPairedLabels bounds the table of pair counts to 64 MB.
	maxPairedLabels = 4096
	// maxTransposedCells bounds the bitmaps to about 1,000 bytes a model: a cell
	// is in about eight of them on average, at two bytes each.
	maxTransposedCells = 64
)

// A cell is a model's number above a bit for each fact about two of its labels.
// The unary facts, and presentBit, are set only for a label with itself.
type cell uint64

const (
	modelBits  = 20
	cellBits   = 64 - modelBits
	presentBit = cellBits - 1
	// MaxModels is the most models in a segment.
	MaxModels = 1 << modelBits
)

func (c cell) model() uint32 { return uint32(c >> cellBits) }

// A group holds the cells of two labels, in the order of their models.
type group struct {
	x, y         uint32
	start, count uint32
}

// transposer distributes the matrices of frequent labels into groups. It goes through
// the models in order: going by label would miss the cache for every bit.
type transposer struct {
	relations *relations
	// ofLabel holds the models of each label.
	ofLabel *table.List[uint32]
	// paired lists the labels that may be in a frequent pair, in ascending
	// order, and rank holds each label's position there plus one.
	paired []uint32
	rank   []uint16
	// pairs is square, by rank. It first counts each pair's models. It then
	// holds the next position in the pair's group, or zero if there is no group.
	pairs []uint32
	// own is the same for each label with itself.
	own   []uint32
	cells []cell
}

// transpose returns the groups of the frequent labels and pairs, in the order of their keys.
func transpose(r *relations, ofLabel *table.List[uint32], jobs int) ([]group, []cell) {
	t := transposer{relations: r, ofLabel: ofLabel}
	minPairCount := uint32(max(maxRareModels+1, r.slots.Len()/pairRarity))
	t.rankLabels(minPairCount)
	t.pairs = make([]uint32, (len(t.paired)+1)*(len(t.paired)+1))
	inParallel(jobs, len(t.paired), func(i int) { t.countPairs(t.paired[i]) })
	groups := t.layOut(t.withinBudget(minPairCount))
	if len(groups) > 0 {
		bounds := t.divideLabels(groups, jobs)
		inParallel(jobs, jobs, func(job int) { t.distribute(bounds[job], bounds[job+1]) })
	}
	return groups, t.cells
}

func (t *transposer) count(label uint32) uint32 { return uint32(len(t.ofLabel.At(int(label)))) }

func (t *transposer) rankLabels(minCount uint32) {
	for label := range uint32(t.ofLabel.Len()) {
		if t.count(label) >= minCount {
			t.paired = append(t.paired, label)
		}
	}
	slices.SortStableFunc(t.paired, func(a, b uint32) int { return cmp.Compare(t.count(b), t.count(a)) })
	t.paired = t.paired[:min(len(t.paired), maxPairedLabels)]
	slices.Sort(t.paired)
	t.rank = make([]uint16, t.ofLabel.Len())
	for i, label := range t.paired {
		t.rank[label] = uint16(i + 1)
	}
}

// pairsOf returns a label's row of pairs, which is all zero for a label without a rank.
func (t *transposer) pairsOf(x uint32) []uint32 {
	side := len(t.paired) + 1
	return t.pairs[int(t.rank[x])*side:][:side]
}

func (t *transposer) countPairs(x uint32) {
	counts := t.pairsOf(x)
	for _, model := range t.ofLabel.At(int(x)) {
		for _, y := range t.relations.slots.At(int(model)) {
			counts[t.rank[y]]++
		}
	}
	counts[0] = 0 // the labels without a rank
}

// withinBudget raises the count from which a pair is frequent until the frequent ones fit.
func (t *transposer) withinBudget(minCount uint32) uint32 {
	for ; ; minCount += minCount / 4 {
		cells := 0
		for _, count := range t.pairs {
			if count >= minCount {
				cells += int(count)
			}
		}
		if cells <= maxTransposedCells*t.relations.slots.Len() {
			return minCount
		}
	}
}

// layOut gives each group its place among the cells.
func (t *transposer) layOut(minPairCount uint32) (groups []group) {
	t.own = make([]uint32, t.ofLabel.Len())
	next := uint32(1) // zero stands for no group
	place := func(x, y, count uint32) (start uint32) {
		start, groups = next, append(groups, group{x, y, next, count})
		if next += count; x == y {
			t.own[x] = start
		}
		return start
	}
	for x := range uint32(t.ofLabel.Len()) {
		if t.rank[x] == 0 {
			if t.count(x) > maxRareModels {
				place(x, x, t.count(x))
			}
			continue
		}
		pairs := t.pairsOf(x)[1:]
		for i, y := range t.paired {
			if count := pairs[i]; count >= minPairCount || x == y {
				pairs[i] = place(x, y, count)
			} else {
				pairs[i] = 0
			}
		}
	}
	t.cells = make([]cell, next)
	return groups
}

// divideLabels returns the bounds of ranges of first labels that have about as many cells each.
func (t *transposer) divideLabels(groups []group, parts int) []uint32 {
	bounds := make([]uint32, parts+1)
	for part := 1; part < parts; part++ {
		bounds[part] = groups[min(groupAt(groups, part*len(t.cells)/parts), len(groups)-1)].x
	}
	bounds[parts] = uint32(t.ofLabel.Len())
	return bounds
}

// groupAt returns the first group that does not start before a cell.
func groupAt(groups []group, position int) int {
	i, _ := slices.BinarySearchFunc(groups, position, func(p group, position int) int { return cmp.Compare(int(p.start), position) })
	return i
}

// distribute fills the groups whose first label is from low up to high.
func (t *transposer) distribute(low, high uint32) {
	for model := range t.relations.slots.Len() {
		slots := t.relations.slots.At(model)
		for row, x := range slots {
			if x >= low && x < high && t.own[x] != 0 {
				t.distributeRow(model, slots, row)
			}
		}
	}
}

func (t *transposer) distributeRow(model int, slots []uint32, row int) {
	facts, x := &t.relations.facts, slots[row]
	rowStart := 64*int(facts[0].Offsets[model]) + row*Stride(len(slots))
	pairs, number := t.pairsOf(x), cell(model)<<cellBits

	flags, flagWord := cell(1<<presentBit), int(facts[unaryFacts[0]].Offsets[model])+row/64
	for _, fact := range unaryFacts {
		flags |= cell(facts[fact].Values[flagWord]>>(row%64)&1) << fact
	}

	var words [FactCount]uint64
	for column, y := range slots {
		if column%64 == 0 {
			at := rowStart + column
			for i, fact := range binaryFacts {
				words[i] = facts[fact].Values[at/64] >> (at % 64)
			}
		}
		c, next := number, &pairs[t.rank[y]]
		if y == x {
			c, next = c|flags, &t.own[x]
		} else if *next == 0 {
			continue
		}
		for i, fact := range binaryFacts {
			c |= cell(words[i]>>(column&63)&1) << (fact & 63)
		}
		t.cells[*next] = c
		*next++
	}
}

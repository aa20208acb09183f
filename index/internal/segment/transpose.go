// This file transposes the matrices: from "the facts of each model" to "the models
// of each two labels", so that no query on frequent labels has to visit a model.
// One pass over the models deals a cell for each two labels of a model to the lesser
// label. Each label's cells are then sorted by the other label, which leaves the
// models of each pair in order. The time is that of reading every matrix once.

package segment

import (
	"slices"
	"sync"

	"github.com/pqlc/pqlc/index/internal/table"
)

const (
	// maxRareModels is the most models of a label that has a plain list. Up to
	// here, reading each model's bit costs about as much as finding a bitmap.
	maxRareModels = 16
	// maxPairCells bounds the cells of pairs to about 800 bytes a model, on average.
	maxPairCells = 96
)

// A frequentLabel is one that more than maxRareModels models have.
type frequentLabel struct {
	number uint32
	// isPaired says that there are cells for this label with each other paired label.
	isPaired bool
	cells    []cell
	// Once the cells are sorted, partners has the greater label of each stretch of
	// them, and ends has where that stretch ends. The first partner is the label itself.
	partners []uint32
	ends     []int32
}

// cellsWith returns the cells of the label with one of its partners, which is given by its position.
func (l *frequentLabel) cellsWith(partner int) []cell {
	if partner == 0 {
		return l.cells[:l.ends[0]]
	}
	return l.cells[l.ends[partner-1]:l.ends[partner]]
}

// A transposition is the cells of a segment.
type transposition struct {
	slots *table.List[uint32]
	// ofLabel holds the models of each label.
	ofLabel *table.List[uint32]
	// frequent is in ascending order, and rank holds each label's position there, or -1.
	frequent []frequentLabel
	rank     []int32
	// cells backs those of the frequent labels.
	cells []cell
}

// transpose deals out the cells. It goes through the models in order: going by label would miss the cache for every bit.
func transpose(r *relations, ofLabel *table.List[uint32], jobs int) *transposition {
	t := &transposition{slots: new(r.slots), ofLabel: ofLabel, rank: make([]int32, ofLabel.Len())}
	for label := range t.rank {
		t.rank[label] = -1
		if len(ofLabel.At(label)) > maxRareModels {
			t.rank[label] = int32(len(t.frequent))
			t.frequent = append(t.frequent, frequentLabel{number: uint32(label)})
		}
	}
	if len(t.frequent) == 0 {
		return t
	}
	t.choosePaired()
	starts := t.layOut(jobs)
	inParallel(jobs, jobs, func(job int) {
		var paired []int
		for models := share(job, jobs, t.slots.Len()); models.Start < models.End; models.Start++ {
			paired = t.appendPaired(paired[:0], models.Start)
			t.deal(r, models.Start, paired, starts[job])
		}
	})
	return t
}

// choosePaired pairs all frequent labels, or else as many of the most frequent as fit.
func (t *transposition) choosePaired() {
	var paired []int
	for least := maxRareModels + 1; ; least += least / 2 {
		for i := range t.frequent {
			l := &t.frequent[i]
			l.isPaired = len(t.ofLabel.At(int(l.number))) >= least
		}
		cells := 0
		for model := range t.slots.Len() {
			paired = t.appendPaired(paired[:0], model)
			cells += len(paired) * (len(paired) - 1) / 2
		}
		if cells <= maxPairCells*t.slots.Len() {
			return
		}
	}
}

// appendPaired appends those slots of a model that hold a paired label.
func (t *transposition) appendPaired(paired []int, model int) []int {
	for slot, label := range t.slots.At(model) {
		if rank := t.rank[label]; rank >= 0 && t.frequent[rank].isPaired {
			paired = append(paired, slot)
		}
	}
	return paired
}

// eachFrequent calls visit with each slot of a model that holds a frequent label, and the paired slots that go with it.
func (t *transposition) eachFrequent(model int, paired []int, visit func(slot int, rank int32, later []int)) {
	for slot, label := range t.slots.At(model) {
		switch rank := t.rank[label]; {
		case len(paired) > 0 && paired[0] == slot:
			paired = paired[1:]
			visit(slot, rank, paired)
		case rank >= 0:
			visit(slot, rank, nil)
		}
	}
}

// layOut makes room for the cells. For each job's share of the models, it returns where each frequent label's cells start.
func (t *transposition) layOut(jobs int) [][]int {
	starts := make([][]int, jobs)
	inParallel(jobs, jobs, func(job int) {
		counts := make([]int, len(t.frequent))
		var paired []int
		for models := share(job, jobs, t.slots.Len()); models.Start < models.End; models.Start++ {
			paired = t.appendPaired(paired[:0], models.Start)
			t.eachFrequent(models.Start, paired, func(_ int, rank int32, later []int) { counts[rank] += 1 + len(later) })
		}
		starts[job] = counts
	})
	total := 0
	for rank := range t.frequent {
		for job := range starts {
			starts[job][rank], total = total, total+starts[job][rank]
		}
	}
	t.cells = make([]cell, total)
	for rank := len(t.frequent) - 1; rank >= 0; rank-- {
		t.frequent[rank].cells, total = t.cells[starts[0][rank]:total], starts[0][rank]
	}
	return starts
}

// deal writes the cells of one model. For each frequent label, next has the position of its next cell.
func (t *transposition) deal(r *relations, model int, paired []int, next []int) {
	var matrices, flags [halfBits][]uint64
	for i, fact := range binaryFacts {
		matrices[i] = r.facts[fact].At(model)
	}
	for i, fact := range unaryFacts {
		flags[i] = r.facts[fact].At(model)
	}
	number, stride := cell(model)<<(2*halfBits), Stride(len(t.slots.At(model)))
	factsAt := func(x, y int) cell { return bitsAt(matrices[:len(binaryFacts)], x*stride+y) }
	t.eachFrequent(model, paired, func(x int, rank int32, later []int) {
		cells := t.cells[next[rank]:][:1+len(later)]
		next[rank] += len(cells)
		cells[0] = number | 1<<presentBit | bitsAt(flags[:len(unaryFacts)], x)<<halfBits | factsAt(x, x)
		for i, y := range later {
			cells[1+i] = number | factsAt(y, x)<<halfBits | factsAt(x, y)
		}
	})
}

// bitsAt gathers the bit at one position of each column, the first column's as the lowest.
func bitsAt(columns [][]uint64, position int) (bits uint64) {
	word, shift := position>>6, position&63
	for _, column := range slices.Backward(columns) {
		bits = bits<<1 | column[word]>>shift&1
	}
	return bits
}

// A sorter is the scratch memory of one job that sorts cells.
type sorter struct {
	// counts is by rank, and all zero between two labels.
	counts []int32
	// ranks has that of the greater label of each cell, and unsorted is a copy of the cells.
	ranks    []int32
	unsorted []cell
}

// sort orders each label's cells by their other label, with a counting sort.
func (t *transposition) sort(jobs int) {
	sorters := sync.Pool{New: func() any { return &sorter{counts: make([]int32, len(t.frequent))} }}
	inParallel(jobs, len(t.frequent), func(rank int) {
		l := &t.frequent[rank]
		if !l.isPaired {
			l.partners, l.ends = []uint32{l.number}, []int32{int32(len(l.cells))}
			return
		}
		s := sorters.Get().(*sorter)
		t.countPartners(s, l)
		s.unsorted, l.ends = append(s.unsorted[:0], l.cells...), make([]int32, len(l.partners))
		end := int32(0)
		for i, partner := range l.partners {
			count := &s.counts[t.rank[partner]]
			*count, end = end, end+*count
			l.ends[i] = end
		}
		for i, rank := range s.ranks {
			l.cells[s.counts[rank]] = s.unsorted[i]
			s.counts[rank]++
		}
		for _, partner := range l.partners {
			s.counts[t.rank[partner]] = 0
		}
		sorters.Put(s)
	})
}

// countPartners finds the other label of each cell again, from the models' slots. Keeping them would take half as much memory as the cells.
func (t *transposition) countPartners(s *sorter, l *frequentLabel) {
	s.ranks = slices.Grow(s.ranks[:0], len(l.cells))
	for _, model := range t.ofLabel.At(int(l.number)) {
		for _, label := range t.slots.At(int(model)) {
			if rank := t.rank[label]; label >= l.number && rank >= 0 && t.frequent[rank].isPaired {
				if s.counts[rank] == 0 {
					l.partners = append(l.partners, label)
				}
				s.counts[rank]++
				s.ranks = append(s.ranks, rank)
			}
		}
	}
	slices.Sort(l.partners)
}

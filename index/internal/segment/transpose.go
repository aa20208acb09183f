package segment

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets"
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
	// maxTransposedCells bounds the bitmaps to about 450 bytes a model: a cell
	// is in three or four of them on average, at two bytes each.
	maxTransposedCells = 64
)

// transposer turns the matrices of frequent labels into bitmaps over models.
type transposer struct {
	relations *relations
	// ofLabel holds the models of each label.
	ofLabel *table.List[uint32]
	// paired lists the labels that may be in a frequent pair, in ascending
	// order, and rank holds each label's position there plus one.
	paired []uint32
	rank   []uint16
	// pairCounts is square, by rank. A pair is frequent from minPairCount up.
	pairCounts   []uint32
	minPairCount uint32

	// holds gathers the models of one first label, by the rank of the second and by fact.
	holds  [][FactCount][]uint32
	bitmap *roaring.Bitmap
	out    postings
}

func transpose(r *relations, ofLabel *table.List[uint32]) (*postings, error) {
	t := transposer{relations: r, ofLabel: ofLabel, bitmap: roaring.New()}
	t.minPairCount = uint32(max(maxRareModels+1, r.slots.Len()/pairRarity))
	t.rankLabels()
	t.choosePairs()
	t.holds = make([][FactCount][]uint32, len(t.paired)+1)
	t.out.bitmap = table.MakeList[byte](0, 0)
	for label := range uint32(ofLabel.Len()) {
		if t.count(label) > maxRareModels {
			t.gather(label)
			if err := t.emit(label); err != nil {
				return nil, err
			}
		}
	}
	return &t.out, nil
}

func (t *transposer) count(label uint32) uint32 { return uint32(len(t.ofLabel.At(int(label)))) }

func (t *transposer) rankLabels() {
	for label := range uint32(t.ofLabel.Len()) {
		if t.count(label) >= t.minPairCount {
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

// choosePairs counts the pairs, and raises minPairCount until the frequent ones fit their budget.
func (t *transposer) choosePairs() {
	t.pairCounts = make([]uint32, (len(t.paired)+1)*(len(t.paired)+1))
	for _, x := range t.paired {
		counts := t.pairsOf(x)
		for _, model := range t.ofLabel.At(int(x)) {
			for _, y := range t.relations.slots.At(int(model)) {
				counts[t.rank[y]]++
			}
		}
		counts[0] = 0 // the labels without a rank
	}
	for {
		cells := 0
		for _, count := range t.pairCounts {
			if count >= t.minPairCount {
				cells += int(count)
			}
		}
		if cells <= maxTransposedCells*t.relations.slots.Len() {
			return
		}
		t.minPairCount += t.minPairCount / 4
	}
}

func (t *transposer) pairsOf(x uint32) []uint32 {
	side := len(t.paired) + 1
	return t.pairCounts[int(t.rank[x])*side:][:side]
}

// gather fills holds for one first label. The label's pair with itself goes to rank zero.
func (t *transposer) gather(x uint32) {
	counts := t.pairsOf(x)
	for _, model := range t.ofLabel.At(int(x)) {
		slots := t.relations.slots.At(int(model))
		row, _ := slices.BinarySearch(slots, x)
		for _, fact := range [...]Fact{Occurs, Always} {
			if bit(t.relations.facts[fact].At(int(model)), row) {
				t.holds[0][fact] = append(t.holds[0][fact], model)
			}
		}
		rowStart := 64*int(t.relations.facts[0].Offsets[model]) + row*Stride(len(slots))
		for column, y := range slots {
			holds := &t.holds[t.rank[y]]
			if y == x {
				holds = &t.holds[0]
			} else if counts[t.rank[y]] < t.minPairCount {
				continue
			}
			for fact := range Fact(nets.RelationCount) {
				if (x <= y || !fact.Symmetric()) && bit(t.relations.facts[fact].Values, rowStart+column) {
					holds[fact] = append(holds[fact], model)
				}
			}
		}
	}
}

// emit appends the rows of one first label in the order of their keys, and empties holds.
func (t *transposer) emit(x uint32) error {
	seconds := []uint32{x}
	if t.rank[x] != 0 {
		for i, count := range t.pairsOf(x)[1:] {
			if count >= t.minPairCount && t.paired[i] != x {
				seconds = append(seconds, t.paired[i])
			}
		}
	}
	slices.Sort(seconds)
	for _, y := range seconds {
		holds, both := &t.holds[t.rank[y]], []uint32(nil)
		if y == x {
			holds, both = &t.holds[0], t.ofLabel.At(int(x))
		}
		for fact, models := range holds {
			if len(models) > 0 {
				if err := t.appendRow(postingKey(x, y, Fact(fact)), models); err != nil {
					return err
				}
			}
			holds[fact] = models[:0]
		}
		if err := t.appendRow(postingKey(x, y, present), both); err != nil {
			return err
		}
	}
	return nil
}

func (t *transposer) appendRow(key uint64, models []uint32) error {
	t.bitmap.Clear()
	t.bitmap.AddMany(models)
	buffer := bytes.NewBuffer(t.out.bitmap.Values)
	_, err := t.bitmap.WriteTo(buffer)
	t.out.bitmap.Values = buffer.Bytes()
	t.out.bitmap.EndRow()
	t.out.key, t.out.count = append(t.out.key, key), append(t.out.count, uint32(len(models)))
	return err
}

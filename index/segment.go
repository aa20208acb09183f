package index

import (
	"strings"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
)

// A Segment is the part of an index that a program is bound to: models that
// are numbered in path order, and labels that are numbered in byte order. It
// is what package runtime reads. The slices that it returns are the mapped
// files themselves: they must not be changed, or used after [Index.Close].
type Segment struct {
	stored *store.Segment
	data   *segment.Segment
	// deleted holds the models that a later write replaced or removed. It is never nil.
	deleted *roaring.Bitmap

	sound, queryable func() ([]uint64, int)
}

func newSegment(stored *store.Segment) *Segment {
	data := stored.Data
	s := &Segment{stored: stored, data: data, deleted: stored.Deleted}
	s.sound = sync.OnceValues(func() ([]uint64, int) { return s.withoutDeleted(data.Sound()) })
	s.queryable = sync.OnceValues(func() ([]uint64, int) { return s.withoutDeleted(data.Queryable()) })
	return s
}

func (s *Segment) withoutDeleted(models []uint64) (live []uint64, count int) {
	set := bitset.From(models)
	if !s.deleted.IsEmpty() {
		set = set.Difference(s.deleted.ToBitSet())
	}
	return set.Words(), int(set.Count())
}

// Len returns the number of models, deleted ones included.
func (s *Segment) Len() int { return s.data.Len() }

// Live returns the number of models that are not deleted.
func (s *Segment) Live() int { return s.Len() - s.deletedIn(0, s.Len()) }

func (s *Segment) deletedIn(start, end int) int {
	if s.deleted.IsEmpty() {
		return 0
	}
	return int(s.deleted.CardinalityInRange(uint64(start), uint64(end)))
}

// Scope returns the bitmap and the number of the models that queries range
// over: the sound ones, and on request the unsound ones that have a run.
func (s *Segment) Scope(unsound bool) (models []uint64, count int) {
	if unsound {
		return s.queryable()
	}
	return s.sound()
}

// Labelled returns the bitmap of the models that have a slot.
func (s *Segment) Labelled() []uint64 { return s.data.Labelled() }

// Model returns the model with the given number.
func (s *Segment) Model(number int) Model { return Model{s, number} }

// A Range is the models of a segment from Start up to End.
type Range = segment.Range

// Within returns the models at or below a location, as ranges that may be
// empty, and whether any of those models is live.
func (s *Segment) Within(location string) (ranges [3]Range, found bool) {
	ranges = s.data.Within(location)
	for _, r := range ranges {
		found = found || r.End-r.Start > s.deletedIn(r.Start, r.End)
	}
	return ranges, found
}

// FindLabel returns the number of a normalised label.
func (s *Segment) FindLabel(label string) (number uint32, ok bool) { return s.data.FindLabel(label) }

// Label returns the normalised text of a label.
func (s *Segment) Label(number uint32) string { return strings.Clone(s.data.Label(number)) }

// A Posting is a stored set of a segment's models, deleted ones included.
type Posting = segment.Posting

// Posting returns the models that have a label.
func (s *Segment) Posting(label uint32) Posting { return s.data.Models(label) }

// A Fact is a stored column: a flag for each label of a model, or a relation
// for each pair. Its String is the column's name.
type Fact = segment.Fact

// LookupFact finds a fact by the name of its column.
func LookupFact(name string) (Fact, bool) {
	for fact := range Fact(segment.FactCount) {
		if fact.String() == name {
			return fact, true
		}
	}
	return 0, false
}

// Transposed returns the models in which a fact holds for two labels, or for
// one given twice. Only frequent labels and pairs have such a posting.
func (s *Segment) Transposed(fact Fact, x, y uint32) (models Posting, ok bool) {
	return s.data.Transposed(fact, x, y)
}

// Slots returns the labels of all models laid end to end. Those of model m are
// labels[offsets[m]:offsets[m+1]], in ascending order.
func (s *Segment) Slots() (offsets []int32, labels []uint32) {
	column := s.data.SlotColumn()
	return column.Offsets, column.Values
}

// Facts returns a fact for all models. That of model m is
// words[offsets[m]:offsets[m+1]]: a bit for each slot, or a matrix whose bit
// x*[Stride](n)+y relates slot x to slot y.
func (s *Segment) Facts(fact Fact) (offsets []int32, words []uint64) {
	column := s.data.FactColumn(fact)
	return column.Offsets, column.Values
}

// Stride returns the bits from one matrix row to the next in a model of n
// labels: the least of 8, 16, 32 and the multiples of 64 that holds a row.
func Stride(n int) int { return segment.Stride(n) }

package audit

import (
	"iter"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// A ModelSet is some models of one index, as a bitmap for each segment. It never changes.
type ModelSet struct {
	segments []*index.Segment
	numbers  []*roaring.Bitmap
}

func bySegment(ix *index.Index, numbers func(*index.Segment) *roaring.Bitmap) ModelSet {
	set := ModelSet{segments: ix.Segments()}
	for _, segment := range set.segments {
		set.numbers = append(set.numbers, numbers(segment))
	}
	return set
}

func emptySet(ix *index.Index) ModelSet {
	return bySegment(ix, func(*index.Segment) *roaring.Bitmap { return roaring.New() })
}

func setOf(ix *index.Index, answer *runtime.Answer) ModelSet { return bySegment(ix, answer.Numbers) }

// NewModelSet returns the set of some models of an index.
func NewModelSet(ix *index.Index, models iter.Seq[index.Model]) ModelSet {
	set := emptySet(ix)
	for model := range models {
		segment, number := model.Segment()
		set.numbers[slices.Index(set.segments, segment)].AddInt(number)
	}
	return set
}

// Having returns those of the models that have any of the normalised labels.
// It reads only the postings of the labels.
func (s ModelSet) Having(labels ...string) ModelSet {
	having := ModelSet{segments: s.segments}
	var listed []uint32
	for i, segment := range s.segments {
		numbers := roaring.New()
		for _, label := range labels {
			if number, known := segment.FindLabel(label); known {
				posting := segment.Posting(number)
				listed = posting.AppendTo(listed[:0])
				numbers.AddMany(listed)
			}
		}
		numbers.And(s.numbers[i])
		having.numbers = append(having.numbers, numbers)
	}
	return having
}

// And returns the models that are in both sets.
func (s ModelSet) And(other ModelSet) ModelSet { return s.combine(roaring.And, other) }

// Or returns the models that are in either set.
func (s ModelSet) Or(other ModelSet) ModelSet { return s.combine(roaring.Or, other) }

// AndNot returns the models that are not in the other set.
func (s ModelSet) AndNot(other ModelSet) ModelSet { return s.combine(roaring.AndNot, other) }

func (s ModelSet) combine(operation func(x, y *roaring.Bitmap) *roaring.Bitmap, other ModelSet) ModelSet {
	combined := ModelSet{segments: s.segments, numbers: make([]*roaring.Bitmap, len(s.numbers))}
	for i := range s.numbers {
		combined.numbers[i] = operation(s.numbers[i], other.numbers[i])
	}
	return combined
}

// Count returns the number of models.
func (s ModelSet) Count() (count int) {
	for _, numbers := range s.numbers {
		count += int(numbers.GetCardinality())
	}
	return count
}

// Contains reports whether a model is in the set.
func (s ModelSet) Contains(model index.Model) bool {
	segment, number := model.Segment()
	i := slices.Index(s.segments, segment)
	return i >= 0 && s.numbers[i].ContainsInt(number)
}

// All returns the models in path order.
func (s ModelSet) All() iter.Seq[index.Model] {
	return func(yield func(index.Model) bool) {
		// Each segment is in path order already, so they are merged.
		rest := make([]roaring.IntPeekable, len(s.numbers))
		for i, numbers := range s.numbers {
			rest[i] = numbers.Iterator()
		}
		for {
			least, first := -1, index.Model{}
			for i, numbers := range rest {
				if !numbers.HasNext() {
					continue
				}
				if model := s.segments[i].Model(int(numbers.PeekNext())); least < 0 || model.Compare(first) < 0 {
					least, first = i, model
				}
			}
			if least < 0 || !yield(first) {
				return
			}
			rest[least].Next()
		}
	}
}

package index

import (
	"iter"
	"strings"
	"sync"
	"sync/atomic"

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
	index  *Index
	stored *store.Segment
	data   *segment.Segment
	// deleted holds the models that a later write replaced or removed. It is never nil.
	deleted *roaring.Bitmap

	sound, queryable  func() ([]uint64, int)
	withoutReferences func() int
	// derived is set once the facts that the segment does not store have been computed.
	derived atomic.Bool
}

func newSegment(ix *Index, stored *store.Segment) *Segment {
	data := stored.Data
	s := &Segment{index: ix, stored: stored, data: data, deleted: stored.Deleted}
	s.sound = sync.OnceValues(func() ([]uint64, int) { return s.withoutDeleted(data.Sound()) })
	s.queryable = sync.OnceValues(func() ([]uint64, int) { return s.withoutDeleted(data.Queryable()) })
	s.withoutReferences = sync.OnceValue(s.countWithoutReferences)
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
func (s *Segment) Live() int { return s.stored.LiveIn(Range{End: s.Len()}) }

// Scope returns the bitmap and the number of the models that queries range
// over: the sound ones, and on request the unsound ones that have a run.
func (s *Segment) Scope(unsound bool) (models []uint64, count int) {
	if unsound {
		return s.queryable()
	}
	return s.sound()
}

// Deleted reports whether a model has been removed or replaced.
func (s *Segment) Deleted(number int) bool { return s.deleted.ContainsInt(number) }

// Labelled returns the bitmap of the models that have a slot.
func (s *Segment) Labelled() []uint64 { return s.data.Labelled() }

// Model returns the model with the given number.
func (s *Segment) Model(number int) Model { return Model{s, number} }

// A Range is the models of a segment from Start up to End.
type Range = segment.Range

// Ranges returns the models at a location: the one at that path, the parts of that
// file, and all below that folder. The ranges are ascending and not empty.
func (s *Segment) Ranges(location string) iter.Seq[Range] {
	return s.data.Ranges(s.index.snapshot.StoredSpelling(strings.TrimRight(location, "/")))
}

// Within is [Segment.Ranges] as one range of each of the three kinds, which may be
// empty, and reports whether any of those models is live. The second range can
// hold too much where a name with "#" in it sorts between the parts of a file.
func (s *Segment) Within(location string) (ranges [3]Range, found bool) {
	location = s.index.snapshot.StoredSpelling(strings.TrimRight(location, "/"))
	if location == "" {
		return [3]Range{{End: s.Len()}}, s.Live() > 0
	}
	at := s.data.At(location)
	ranges = [3]Range{at, {Start: at.End, End: at.End}, s.data.Below(location+"/", at.End)}
	for parts := range s.data.Parts(location, at) {
		if ranges[1].Start == ranges[1].End {
			ranges[1].Start = parts.Start
		}
		ranges[1].End, found = parts.End, found || s.anyLive(parts)
	}
	return ranges, found || s.anyLive(ranges[0]) || s.anyLive(ranges[2])
}

func (s *Segment) anyLive(r Range) bool { return s.stored.LiveIn(r) > 0 }

// FindLabel returns the number of a normalised label.
func (s *Segment) FindLabel(label string) (number uint32, ok bool) { return s.data.FindLabel(label) }

// LabelCount returns the number of labels, those of deleted models included.
func (s *Segment) LabelCount() int { return s.data.LabelCount() }

// Label returns the normalised text of a label.
func (s *Segment) Label(number uint32) string { return strings.Clone(s.data.Label(number)) }

// A Posting is a stored set of a segment's models, deleted ones included.
type Posting = segment.Posting

// Posting returns the models that have a label.
func (s *Segment) Posting(label uint32) Posting { return s.data.Models(label) }

// AppendSpelling appends the label in one of a model's slots, as that model spells it.
func (s *Segment) AppendSpelling(buffer []byte, model, slot int) []byte {
	return s.data.AppendSpelling(buffer, model, slot)
}

// EncodedNet returns a model's net as [nets.Net.Encode] wrote it, with the
// spellings of its slots as the known texts. It is empty if there is none.
func (s *Segment) EncodedNet(model int) []byte { return s.data.Net(model) }

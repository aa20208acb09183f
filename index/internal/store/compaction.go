// This file decides which segments a commit rewrites. Each segment adds to the
// cost of every query, and each rewrite to the cost of a write. So a large
// segment, the base, only has its replaced models marked as deleted, and new
// models go into one small segment, the tail. The two are compacted into one when
// either has grown by a fixed share, which bounds both costs.

package store

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// Limits bound batches and segments.
type Limits struct {
	// A batch of rows is written as a draft when it reaches either of these.
	BatchModels, BatchBytes int
	// A segment is closed before it exceeds SegmentModels, or TableBytes in one table.
	SegmentModels int
	TableBytes    int64
	// A segment of up to SmallModels is rewritten by every change.
	SmallModels int
}

// DefaultLimits keep a build under 2 GB of memory, since merging holds one
// table at a time, and columns under Arrow's 2 GiB. Rewriting a small segment
// takes about as long as the syncs of a commit.
var DefaultLimits = Limits{
	BatchModels: 1 << 13, BatchBytes: 48 << 20,
	SegmentModels: segment.MaxModels, TableBytes: 1280 << 20,
	SmallModels: 1 << 11,
}

// A base is rewritten once the models beside it are more than one in tailShare
// of its own, or once more than one in deletedShare of them is deleted.
const (
	tailShare    = 32
	deletedShare = 8
)

// A selection is models of one segment that go into a new one.
type selection struct {
	from *Segment
	// refs is nil for all live models as they are.
	refs []segment.Ref
}

func (s selection) len() int {
	if s.refs == nil {
		return s.from.Live()
	}
	return len(s.refs)
}

func (s selection) all(yield func(segment.Ref) bool) {
	if s.refs != nil {
		slices.Values(s.refs)(yield)
		return
	}
	for model := range s.from.LiveModels {
		if !yield(segment.Ref{Segment: s.from.Data, Model: model}) {
			return
		}
	}
}

func (s selection) models(yield func(int) bool) {
	s.all(func(ref segment.Ref) bool { return yield(ref.Model) })
}

// Commit makes the changes durable, and writes nothing if there are none. It
// merges as little as leaves few segments, or with compact as much as it can.
// An index of an earlier format is rewritten whole.
func (t *Transaction) Commit(compact bool) error {
	if t.mode == Replace {
		return t.publishEmpty()
	}
	incoming := t.incoming()
	changed := incoming > 0 || len(t.deletions) > 0 || t.Base.manifest == nil ||
		t.Base.Version != segment.Version || !t.Settings.equal(&t.Base.Settings)
	if !changed && !compact {
		return t.ctx.Err()
	}
	if err := t.applyDeletions(); err != nil {
		return err
	}
	kept, rewritten := t.Limits.plan(t.Base.Segments, incoming, compact)
	if !changed && len(kept) == len(t.Base.Segments) {
		return t.ctx.Err()
	}
	fresh, err := t.writeFresh(rewritten)
	if err != nil {
		return err
	}
	return t.publish(append(kept, fresh...))
}

// writeFresh writes the segments that replace the rewritten ones, checks their paths and counts their models.
func (t *Transaction) writeFresh(rewritten []*Segment) ([]*Segment, error) {
	fresh, err := t.writeFinal(rewritten)
	if err != nil {
		return nil, err
	}
	if err := checkDistinct(fresh); err != nil {
		return nil, err
	}
	for _, s := range fresh {
		counts := Summary{}.tally()
		for model := range s.Data.Len() {
			counts.count(s.Data, model, 1)
		}
		s.entry.Summary = counts.summary()
		s.release()
	}
	return fresh, nil
}

func (t *Transaction) incoming() int {
	models := len(t.batch)
	for _, draft := range t.drafts {
		models += draft.Live()
	}
	for _, s := range t.imported {
		models += s.len()
	}
	return models
}

func (t *Transaction) applyDeletions() (err error) {
	for s, models := range t.deletions {
		counts := s.entry.Summary.tally()
		for model := range models.Iterate {
			counts.count(s.Data, int(model), -1)
		}
		s.Deleted.Or(models)
		s.entry.Summary = counts.summary()
		if !s.entry.Summary.addsUpTo(s.Live()) {
			return s.damage(segment.ModelTable, errVerdicts)
		}
		if s.entry.Deleted, err = s.Deleted.ToBytes(); err != nil {
			return err
		}
	}
	return nil
}

// plan divides the segments into those that stay and those that are merged
// with the incoming models. What stays is the segments that are too full to
// take the rest, and at most one base; what is merged becomes the tail.
func (l Limits) plan(segments []*Segment, incoming int, compact bool) (kept, rewritten []*Segment) {
	rest, hasBase := incoming, false
	var restBytes int64
	for _, s := range segments {
		rest, restBytes = rest+s.Live(), restBytes+s.largestTable()
	}
	bySize := slices.SortedStableFunc(slices.Values(segments), func(a, b *Segment) int { return cmp.Compare(b.Live(), a.Live()) })
	for _, s := range bySize {
		live, deleted := s.Live(), s.Data.Len()-s.Live()
		wasteful := deleted > 0 && (compact || live <= l.SmallModels || deleted > s.Data.Len()/deletedShare)
		full := rest > l.SegmentModels && 2*live >= l.SegmentModels || restBytes > l.TableBytes && 2*s.largestTable() >= l.TableBytes
		base := !compact && !hasBase && live > l.SmallModels && rest-live <= live/tailShare
		switch alone := rest == live; {
		case live == 0:
			restBytes -= s.largestTable()
		case !wasteful && s.version == segment.Version && (full || base || alone):
			kept, hasBase = append(kept, s), hasBase || !full
			rest, restBytes = rest-live, restBytes-s.largestTable()
		default:
			rewritten = append(rewritten, s)
		}
	}
	return kept, rewritten
}

func (s *Segment) largestTable() int64 {
	return max(s.Size(segment.ModelTable), s.Size(segment.RelationTable), s.Size(segment.LabelTable))
}

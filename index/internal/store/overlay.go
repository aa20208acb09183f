// This file lets a change be made in memory, on top of a snapshot that stays as it is.
// The result borrows the snapshot's mapped files, marks the replaced models as deleted
// in its own copy of the counts, and has one more segment for the new ones.

package store

import (
	"context"
	"io"

	"github.com/RoaringBitmap/roaring/v2"
)

// BeginOverlay starts a transaction that ends in [Transaction.Overlay] instead of Commit. The caller must Close it.
func (s *Snapshot) BeginOverlay(ctx context.Context) *Transaction {
	return &Transaction{
		Base: s.borrow(s.Segments), Settings: s.Settings, Limits: DefaultLimits, Jobs: 1,
		ctx: ctx, folder: new(Memory), lock: io.NopCloser(nil), deletions: map[*Segment]*roaring.Bitmap{},
	}
}

// Overlay returns the state that committing would give. It is stale once the stored index changes.
func (t *Transaction) Overlay() (*Snapshot, error) {
	if err := t.applyDeletions(); err != nil {
		return nil, err
	}
	var kept, rewritten []*Segment
	for _, s := range t.Base.Segments {
		switch {
		case s.Live() == 0:
		case s.overlaid && len(t.deletions) > 0: // so that a series of overlays does not pile up segments
			rewritten = append(rewritten, s)
		default:
			kept = append(kept, s)
		}
	}
	fresh, err := t.writeFresh(rewritten)
	if err != nil {
		return nil, err
	}
	for _, s := range fresh {
		s.overlaid = true
	}
	overlay := t.Base.borrow(append(kept, fresh...))
	overlay.Settings = t.Settings
	return overlay, nil
}

// borrow returns a snapshot like this one, which keeps the segments' files mapped until it is closed.
func (s *Snapshot) borrow(segments []*Segment) *Snapshot {
	borrower := *s
	borrower.Segments = nil
	for _, lent := range segments {
		lent.files.users.Add(1)
		own := *lent
		own.Deleted = lent.Deleted.Clone()
		borrower.Segments = append(borrower.Segments, &own)
	}
	return &borrower
}

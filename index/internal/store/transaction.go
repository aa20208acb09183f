package store

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// A Mode says what a transaction starts from.
type Mode uint8

// The modes.
const (
	// Existing starts from the latest commit, which there must be.
	Existing Mode = iota
	// Create starts from the latest commit, or from nothing in a new or empty folder.
	Create
	// Replace empties an index, which may be damaged, and takes no models.
	Replace
)

// A Transaction is a change that takes effect whole at Commit, or not at all.
// Add, Copy and Delete may be called concurrently.
type Transaction struct {
	// Base is the state that the transaction started from. The deletions of
	// its segments stay as they were until Commit.
	Base   *Snapshot
	Limits Limits
	// Settings are what Commit stores. They start as those of Base.
	Settings Settings
	// Jobs is the number of goroutines that Commit may keep busy.
	Jobs int

	ctx    context.Context
	mode   Mode
	folder Folder
	lock   io.Closer
	// keep holds the files of the manifest in force. It is nil while that is
	// unknown, and then nothing may be cleared away.
	keep  map[string]bool
	syncs errgroup.Group

	mu        sync.Mutex
	batch     []*segment.Row
	batchSize int
	deletions map[*Segment]*roaring.Bitmap
	// drafts and imported hold models that must be merged into segments of the index.
	drafts   []*Segment
	imported []selection
	// written holds every segment that the transaction has mapped.
	written []*Segment
}

// Begin takes the lock, and clears what an interrupted writer left behind.
// The caller must Close the transaction.
func Begin(ctx context.Context, folder Folder, mode Mode, waiting func()) (*Transaction, error) {
	if err := prepareFolder(folder, mode); err != nil {
		return nil, err
	}
	lock, err := folder.Lock(ctx, waiting)
	if err != nil {
		return nil, err
	}
	t := &Transaction{
		Base: &Snapshot{folder: folder, Version: segment.Version}, Limits: DefaultLimits, Jobs: 1,
		ctx: ctx, mode: mode, folder: folder, lock: lock, deletions: map[*Segment]*roaring.Bitmap{},
	}
	switch base, err := Open(folder); {
	case err == nil && mode == Replace:
		t.Base.Generation, t.keep = base.Generation, fileNames(base.Segments)
		_ = base.Close() // only its names were needed
	case err == nil:
		t.Base, t.keep = base, fileNames(base.Segments)
		t.Settings = base.Settings
		t.Settings.Roots = slices.Clone(t.Settings.Roots)
	case mode == Create && errors.Is(err, ErrNoIndex):
		t.keep = map[string]bool{}
	case mode != Replace:
		return nil, errors.Join(err, lock.Close())
	}
	t.removeLeftovers()
	return t, nil
}

func fileNames(segments []*Segment) map[string]bool {
	names := map[string]bool{}
	for _, s := range segments {
		for table := range s.tables() {
			names[tableName(s.entry.ID, table)] = true
		}
	}
	return names
}

// removeLeftovers removes the store's files that the manifest does not name. They do no
// harm, so one that cannot be removed now is left to the next writer.
func (t *Transaction) removeLeftovers() {
	names, _ := t.folder.List()
	names = slices.DeleteFunc(names, func(name string) bool {
		return name != stagedName && (!isTableName(name) || t.keep == nil || t.keep[name])
	})
	// The writer before may have died between its rename and its sync. A power
	// cut could then bring back a manifest that needs these files.
	if len(names) == 0 || t.folder.Sync("") != nil {
		return
	}
	for _, name := range names {
		_ = t.folder.Remove(name)
	}
}

// Close ends the transaction, and undoes it unless it was committed.
func (t *Transaction) Close() {
	// Whatever was committed is durable by now, so no error below changes anything.
	_ = t.syncs.Wait()
	for _, s := range t.written {
		_ = s.close()
	}
	_ = t.Base.Close()
	t.removeLeftovers()
	_ = t.lock.Close()
}

// Delete removes a model of one of Base's segments.
func (t *Transaction) Delete(from *Segment, model int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.deletions[from] == nil {
		t.deletions[from] = roaring.New()
	}
	t.deletions[from].AddInt(model)
}

// Add stores a model. The caller whose row fills a batch writes it, while the others go on.
func (t *Transaction) Add(row *segment.Row) error {
	size := row.Size()
	t.mu.Lock()
	t.batch, t.batchSize = append(t.batch, row), t.batchSize+size
	var full []*segment.Row
	if len(t.batch) >= t.Limits.BatchModels || t.batchSize >= t.Limits.BatchBytes {
		full, t.batch, t.batchSize = t.batch, nil, 0
	}
	t.mu.Unlock()
	return t.writeDraft(full)
}

// Copy stores a model of a segment of any index, which must stay open until Commit.
func (t *Transaction) Copy(from *Segment, model int, edit *segment.Edit) {
	t.mu.Lock()
	defer t.mu.Unlock()
	at := slices.IndexFunc(t.imported, func(s selection) bool { return s.from == from })
	if at < 0 {
		at, t.imported = len(t.imported), append(t.imported, selection{from: from})
	}
	t.imported[at].refs = append(t.imported[at].refs, segment.Ref{Segment: from.Data, Model: model, Edit: edit})
}

func (t *Transaction) writeDraft(rows []*segment.Row) error {
	if len(rows) == 0 {
		return nil
	}
	draft, err := t.writeSegment(len(rows), func(sink segment.Sink) error { return segment.Draft(rows, sink) }, func(string) {})
	if err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.drafts = append(t.drafts, draft)
	return nil
}

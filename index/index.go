// Package index stores analysed process models for querying.
//
// An index is a folder of immutable Arrow files under a manifest. [Update]
// brings it in line with model files, and [Open] maps it for reading; [Load]
// does both in memory. Every write is atomic and durable, writers take turns,
// and an open [Index] keeps the state that it was opened in.
package index

import (
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/origin"
	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/index/internal/update"
)

// ErrNoIndex says that a folder is absent or holds no index.
var ErrNoIndex = store.ErrNoIndex

// An Index is one committed state of a collection of models. It is safe for
// concurrent use until it is closed.
type Index struct {
	snapshot *store.Snapshot
	segments []*Segment
	labels   labelSet
	values   valueIndexes
	// sources finds the models' files.
	sources func() (origin.Sources, error)
	// dir is empty for an index in memory.
	dir      string
	glossary func() *Glossary
}

// Open maps the index in a folder. It takes no lock, and its time does not
// grow with the number of models.
func Open(dir string) (*Index, error) { return open(update.OnDisk(dir)) }

// Exists reports whether a folder holds an index, which may be damaged.
func Exists(dir string) bool { return store.Exists(store.Disk(dir)) }

// IsIndexFile reports whether a name, without its folder, is one that an index uses for its own files.
func IsIndexFile(name string) bool { return store.Owns(name) }

func open(t update.Target) (*Index, error) {
	snapshot, err := store.Open(t.Folder)
	if err != nil {
		return nil, err
	}
	return view(snapshot, t.Dir), nil
}

func view(snapshot *store.Snapshot, dir string) *Index {
	ix := &Index{snapshot: snapshot, dir: dir, values: valueIndexes{of: map[Property]*Index{}}}
	ix.sources = sync.OnceValues(func() (origin.Sources, error) { return origin.NewSources(dir, snapshot.Settings.Roots) })
	ix.glossary = sync.OnceValue(func() *Glossary { return update.Remembered(snapshot, dir) })
	for _, stored := range snapshot.Segments {
		ix.segments = append(ix.segments, newSegment(ix, stored))
	}
	return ix
}

// Close unmaps the index. Its models and segments, and plans bound to it, must not be used afterwards.
func (ix *Index) Close() error {
	ix.segments = nil
	return ix.snapshot.Close()
}

// Stale reports whether the index has changed since it was opened. It reads one small file.
func (ix *Index) Stale() bool { return ix.snapshot.Stale() }

// Recover turns a panic that a damaged file caused into an error that names
// the file. Any other panic goes on. Opening does not read large files, so
// every goroutine that reads the index should start with
//
//	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
//	defer ix.Recover(&err)
//
// of which the first line covers a file that is cut short while it is mapped.
func (ix *Index) Recover(err *error) {
	if recovered := recover(); recovered != nil {
		*err = ix.snapshot.Explain(recovered)
	}
}

// Segments returns the parts of the index, of which compaction leaves one
// or two for each million models. The caller must not change the slice.
func (ix *Index) Segments() []*Segment { return ix.segments }

// Len returns the number of models, whatever their verdict.
func (ix *Index) Len() (models int) { return ix.snapshot.Len() }

// Model returns the model at a path.
func (ix *Index) Model(path string) (Model, bool) {
	m, ok := ix.snapshot.ModelAt(ix.snapshot.StoredSpelling(path))
	return ix.model(m), ok
}

// Models returns the models at or below a location in path order, whatever their verdict.
func (ix *Index) Models(location string) iter.Seq[Model] {
	return func(yield func(Model) bool) {
		for m := range ix.snapshot.Models(location) {
			if !yield(ix.model(m)) {
				return
			}
		}
	}
}

func (ix *Index) model(m store.Model) Model {
	for _, s := range ix.segments {
		if s.stored == m.Segment {
			return s.Model(m.Number)
		}
	}
	return Model{}
}

// AttributeNames returns the standard attributes, then those that any model
// has, in the order of their columns.
func (ix *Index) AttributeNames() []string {
	var uses []store.AttributeUse
	for _, s := range ix.segments {
		uses = append(uses, s.stored.Summary().Attributes...)
	}
	slices.SortFunc(uses, store.AttributeUse.Compare)
	names := slices.Clone(segment.StandardAttributes)
	for _, use := range uses {
		names = append(names, use.Name)
	}
	seen := make(map[string]bool, len(names))
	return slices.DeleteFunc(names, func(name string) (repeated bool) {
		name = segment.FoldName(name)
		repeated, seen[name] = seen[name], true
		return repeated
	})
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

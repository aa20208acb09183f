// Package index stores analysed process models for querying.
//
// An index is a folder of immutable Arrow files under a manifest. [Update]
// brings it in line with model files, and [Open] maps it for reading; [Load]
// does both in memory. Every write is atomic and durable, writers take turns,
// and an open [Index] keeps the state that it was opened in.
package index

import (
	"iter"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/segment"
	"github.com/pqlc/pqlc/index/internal/store"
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
	sources func() (sourceMap, error)
}

// Open maps the index in a folder. It takes no lock, and its time does not
// grow with the number of models.
func Open(dir string) (*Index, error) { return onDisk(dir).open() }

// Exists reports whether a folder holds an index, which may be damaged.
func Exists(dir string) bool { return store.Exists(store.Disk(dir)) }

// IsIndexFile reports whether a name, without its folder, is one that an index uses for its own files.
func IsIndexFile(name string) bool { return store.Owns(name) }

func (t target) open() (*Index, error) {
	snapshot, err := store.Open(t.folder)
	if err != nil {
		return nil, err
	}
	return view(snapshot, t.dir), nil
}

func view(snapshot *store.Snapshot, dir string) *Index {
	ix := &Index{snapshot: snapshot, values: valueIndexes{of: map[Property]*Index{}}}
	ix.sources = sync.OnceValues(func() (sourceMap, error) { return newSourceMap(dir, snapshot.Settings.Roots) })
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
func (ix *Index) Len() (models int) {
	for _, s := range ix.segments {
		models += s.Live()
	}
	return models
}

// Model returns the model at a path.
func (ix *Index) Model(path string) (Model, bool) { return ix.modelAt(ix.storedSpelling(path)) }

// modelAt is Model for a path that is spelled exactly as stored.
func (ix *Index) modelAt(path string) (Model, bool) {
	for _, s := range ix.segments {
		if at := s.data.At(path); at.End > at.Start && !s.deleted.ContainsInt(at.Start) {
			return s.Model(at.Start), true
		}
	}
	return Model{}, false
}

// Models returns the models at or below a location in path order, whatever their verdict.
func (ix *Index) Models(location string) iter.Seq[Model] {
	return func(yield func(Model) bool) {
		var spans []store.Span
		var segments []*Segment
		for _, s := range ix.segments {
			for r := range s.Ranges(cleanLocation(location)) {
				spans, segments = append(spans, store.Span{Segment: s.stored, Range: r}), append(segments, s)
			}
		}
		for span, number := range store.InPathOrder(spans) {
			if !yield(segments[span].Model(number)) {
				return
			}
		}
	}
}

// cleanLocation returns a location with a leading slash, and no trailing one but for the root.
func cleanLocation(location string) string { return path.Clean("/" + location) }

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

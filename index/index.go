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
}

// Open maps the index in a folder. It takes no lock, and its time does not
// grow with the number of models.
func Open(dir string) (*Index, error) { return open(store.Disk(dir)) }

func open(folder store.Folder) (*Index, error) {
	snapshot, err := store.Open(folder)
	if err != nil {
		return nil, err
	}
	return view(snapshot), nil
}

func view(snapshot *store.Snapshot) *Index {
	ix := &Index{snapshot: snapshot}
	for _, stored := range snapshot.Segments {
		ix.segments = append(ix.segments, newSegment(stored))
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
func (ix *Index) Model(path string) (Model, bool) {
	for _, s := range ix.segments {
		if number := s.data.Seek(path); number < s.Len() && s.data.Path(number) == path && !s.deleted.ContainsInt(number) {
			return s.Model(number), true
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
			for _, r := range s.data.Within(cleanLocation(location)) {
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
	names := slices.Clone(standardAttributes)
	for _, use := range uses {
		if !containsFold(names, use.Name) {
			names = append(names, use.Name)
		}
	}
	return names
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

package index

import (
	"runtime/debug"

	"github.com/pqlc/pqlc/index/internal/store"
	"github.com/pqlc/pqlc/nets"
)

// Verdicts counts models by their [nets.Verdict].
type Verdicts [nets.Unreadable + 1]int

// Verdicts counts the models without reading them.
func (ix *Index) Verdicts() (counts Verdicts) {
	for _, s := range ix.segments {
		for verdict, models := range s.stored.Summary().Verdicts {
			counts[verdict] += models
		}
	}
	return counts
}

// Stats describe an index.
type Stats struct {
	Models   int
	Verdicts Verdicts
	// Labels counts the distinct labels of the models that can be queried.
	Labels   int
	Segments int
	// Deleted counts the removed and replaced models that still take up room.
	Deleted int
	Bytes   int64
	// Generation counts the commits.
	Generation uint64
	// Version is that of the format.
	Version int
}

// Stats describes the index. Unless the index is compact, counting the labels reads all of them.
func (ix *Index) Stats() (stats Stats, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	stats = Stats{
		Models: ix.Len(), Verdicts: ix.Verdicts(), Segments: len(ix.segments),
		Bytes: ix.snapshot.Size(), Generation: ix.snapshot.Generation, Version: ix.snapshot.Version,
	}
	for i, s := range ix.segments {
		stats.Deleted += s.Len() - s.Live()
		stats.Labels += s.labelsBeyond(ix.segments[:i])
	}
	return stats, nil
}

// labelsBeyond counts the labels of live models that no live model of the other segments has.
func (s *Segment) labelsBeyond(others []*Segment) (count int) {
	if len(others) == 0 && s.deleted.IsEmpty() {
		return s.data.LabelCount()
	}
	for label := range uint32(s.data.LabelCount()) {
		first := s.labelIsLive(label)
		for _, other := range others {
			if number, ok := other.FindLabel(s.data.Label(label)); ok && other.labelIsLive(number) {
				first = false
			}
		}
		if first {
			count++
		}
	}
	return count
}

// labelIsLive reports whether a model that is not deleted has the label.
func (s *Segment) labelIsLive(label uint32) bool {
	if s.deleted.IsEmpty() {
		return true
	}
	posting := s.Posting(label)
	for model := range posting.All() {
		if !s.deleted.Contains(model) {
			return true
		}
	}
	return false
}

// Verify compares every byte of the index in a folder with its checksum, and
// describes the index. The error joins one for each damaged file.
func Verify(dir string) (Stats, error) {
	snapshot, err := store.OpenVerified(store.Disk(dir))
	if err != nil {
		return Stats{}, err
	}
	defer snapshot.Close()
	return view(snapshot, dir).Stats()
}

// A DamageError names a file of an index that is missing, cut short or altered.
type DamageError = store.DamageError

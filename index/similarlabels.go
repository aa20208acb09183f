package index

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/pqlc/pqlc/index/internal/similar"
)

// Labels yields the normalised labels of the queryable models, each once and
// in no particular order.
func (ix *Index) Labels() iter.Seq[string] { return ix.labelsUntil(context.Background()) }

func (ix *Index) labelsUntil(ctx context.Context) iter.Seq[string] {
	return func(yield func(string) bool) {
		for label := range ix.collection().All(ctx) {
			if !yield(strings.Clone(label)) {
				return
			}
		}
	}
}

// matchesPerPoll is the matches that are handled between two looks at a context.
const matchesPerPoll = 1024

func copyMatches(ctx context.Context, found []similar.Match) []Match {
	matches := make([]Match, len(found))
	for i, m := range found {
		if i%matchesPerPoll == 0 && ctx.Err() != nil {
			return nil
		}
		matches[i] = Match{Label: strings.Clone(m.Label), Score: m.Score}
	}
	return matches
}

// appendLabels copies labels out of the mapped files. The one that was sought needs no copy.
func appendLabels(ctx context.Context, labels []string, found []similar.Match, sought string) []string {
	labels = slices.Grow(labels, len(found))
	for i, m := range found {
		switch {
		case i%matchesPerPoll == 0 && ctx.Err() != nil:
			return nil
		case m.Label == sought:
			labels = append(labels, sought)
		default:
			labels = append(labels, strings.Clone(m.Label))
		}
	}
	return labels
}

// rank puts the best matches first, and spells them. It fails if the context
// has ended, since the matches may then be incomplete.
func (ix *Index) rank(ctx context.Context, matches []Match) ([]Match, error) {
	compared, stopped := 0, false
	slices.SortFunc(matches, func(a, b Match) int {
		if compared++; compared%matchesPerPoll == 0 {
			stopped = ctx.Err() != nil
		}
		if stopped {
			return 0 // equal items end a sort in one pass
		}
		return cmp.Or(cmp.Compare(b.Score, a.Score), strings.Compare(a.Label, b.Label))
	})
	matches = ix.spell(ctx, matches)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return matches, nil
}

// spell fills in the spellings, and drops what is not a label of the index.
func (ix *Index) spell(ctx context.Context, matches []Match) []Match {
	kept := matches[:0]
	for i, m := range matches {
		if i%matchesPerPoll == 0 && ctx.Err() != nil {
			break
		}
		var first Model
		for _, s := range ix.segments {
			label, ok := s.FindLabel(m.Label)
			if !ok {
				continue
			}
			if model, ok := s.firstWith(label); ok && (first.segment == nil || s.Model(model).Compare(first) < 0) {
				slot, _ := slices.BinarySearch(s.data.Slots(model), label)
				first, m.Spelling = s.Model(model), s.data.Spelling(model, slot)
			}
		}
		if first.segment == nil {
			continue
		}
		if m.Spelling == m.Label {
			m.Spelling = m.Label // the copy, not the mapped file
		} else {
			m.Spelling = strings.Clone(m.Spelling)
		}
		kept = append(kept, m)
	}
	return kept
}

// firstWith returns the first model that has a label and is not deleted.
func (s *Segment) firstWith(label uint32) (model int, ok bool) {
	posting := s.Posting(label)
	for model := range posting.All() {
		if !s.deleted.Contains(model) {
			return int(model), true
		}
	}
	return 0, false
}

// A labelSet is an index's labels, set up when first needed.
type labelSet struct {
	once       sync.Once
	collection *similar.Collection
}

func (ix *Index) collection() *similar.Collection {
	ix.labels.once.Do(func() {
		var parts []similar.Part
		for _, s := range ix.segments {
			part := similar.Part{Dictionary: s.data}
			if !s.deleted.IsEmpty() {
				part.Live = s.labelIsLive
			}
			parts = append(parts, part)
		}
		slices.SortStableFunc(parts, func(a, b similar.Part) int { return cmp.Compare(b.LabelCount(), a.LabelCount()) })
		ix.labels.collection = similar.NewCollection(parts)
	})
	return ix.labels.collection
}

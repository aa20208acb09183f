package index

import (
	"cmp"
	"fmt"
	"iter"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/pqlc/pqlc/index/internal/similar"
	"github.com/pqlc/pqlc/nets"
)

// A Similarity is an engine that decides which labels resemble each other.
// It must be safe for concurrent use.
type Similarity interface {
	// Similar returns, in any order, those of [Index.Labels] that score at
	// least the threshold against a normalised label. It need not set Spelling.
	Similar(ix *Index, label string, threshold float64) ([]Match, error)
}

// A Match is a label of an index, and its score against another.
type Match struct {
	// Label is normalised. Spelling is how the first model to have it spells it.
	Label, Spelling string
	Score           float64
}

// The built-in engines.
var (
	// Words, the default, is the cosine of two sets of stemmed words.
	Words Similarity = &engine{"words", (*similar.Collection).Words}
	// TFIDF is the cosine of TF-IDF vectors over the index's labels.
	TFIDF Similarity = &engine{"tfidf", (*similar.Collection).TFIDF}
	// Levenshtein is 1 - d/(2·max(len a, len b)), with d the edit distance.
	Levenshtein Similarity = &engine{"levenshtein", (*similar.Collection).Levenshtein}
)

// SimilarityNamed returns a built-in engine. Each prints as its name.
func SimilarityNamed(name string) (Similarity, error) {
	for _, s := range []Similarity{Words, TFIDF, Levenshtein} {
		if strings.EqualFold(name, fmt.Sprint(s)) {
			return s, nil
		}
	}
	return nil, fmt.Errorf("unknown similarity engine %q; choose words, tfidf or levenshtein", name)
}

type engine struct {
	name string
	find func(c *similar.Collection, label string, threshold float64) []similar.Match
}

func (e *engine) String() string { return e.name }

func (e *engine) Similar(ix *Index, label string, threshold float64) ([]Match, error) {
	return copyMatches(e.find(ix.collection(), label, threshold)), nil
}

// A ScoreFunc makes a [Similarity] of a score, from 0 to 1, of two normalised
// labels. It scores every label of the index.
type ScoreFunc func(a, b string) float64

// Similar implements [Similarity].
func (score ScoreFunc) Similar(ix *Index, label string, threshold float64) ([]Match, error) {
	var matches []Match
	for other := range ix.Labels() {
		if s := score(label, other); s >= threshold-similar.Tolerance {
			matches = append(matches, Match{Label: other, Score: s})
		}
	}
	return matches, nil
}

// maxSimilarLength limits, in characters, a label whose likes are sought: an
// edit distance costs the product of two lengths. It is some pages of text.
const maxSimilarLength = 10_000

// Similar returns the index's labels that score at least the threshold against
// a label, best first and then in byte order. A nil engine is [Words].
func (ix *Index) Similar(engine Similarity, label string, threshold float64) (_ []Match, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if !(0 <= threshold && threshold <= 1) {
		return nil, fmt.Errorf("similarity threshold %v is not between 0 and 1", threshold)
	}
	if label = nets.Normalize(label); tooLong(label) {
		return nil, fmt.Errorf("similar label %.40q… is longer than the limit of %d characters", label, maxSimilarLength)
	}
	if engine == nil {
		engine = Words
	}
	matches, err := engine.Similar(ix, label, threshold)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(matches, func(a, b Match) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return strings.Compare(a.Label, b.Label)
	})
	return ix.spell(matches), nil
}

func tooLong(label string) bool { return utf8.RuneCountInString(label) > maxSimilarLength }

// Nearest returns up to n labels that a person who typed a text may have meant,
// best first: rewordings of it, labels a few typos away, and labels that
// contain it. Their scores only rank them.
func (ix *Index) Nearest(text string, n int) []Match {
	if text = nets.Normalize(text); tooLong(text) {
		return nil
	}
	return ix.spell(copyMatches(ix.collection().Nearest(text, n)))
}

// Labels yields the normalised labels of the queryable models, each once and
// in no particular order.
func (ix *Index) Labels() iter.Seq[string] {
	return func(yield func(string) bool) {
		for label := range ix.collection().All() {
			if !yield(strings.Clone(label)) {
				return
			}
		}
	}
}

func copyMatches(found []similar.Match) []Match {
	matches := make([]Match, len(found))
	for i, m := range found {
		matches[i] = Match{Label: strings.Clone(m.Label), Score: m.Score}
	}
	return matches
}

// spell fills in the spellings, and drops what is not a label of the index.
func (ix *Index) spell(matches []Match) []Match {
	kept := matches[:0]
	for _, m := range matches {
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

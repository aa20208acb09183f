package index

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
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
	Words Similarity = &builtIn{"words", (*similar.Collection).Words}
	// TFIDF is the cosine of TF-IDF vectors over the index's labels.
	TFIDF Similarity = &builtIn{"tfidf", (*similar.Collection).TFIDF}
	// Levenshtein is 1 - d/(2·max(len a, len b)), with d the edit distance.
	Levenshtein Similarity = &builtIn{"levenshtein", (*similar.Collection).Levenshtein}
	// Spelling is the cosine of the runs of three characters in the stemmed words.
	Spelling Similarity = &builtIn{"spelling", (*similar.Collection).Spelling}
)

// SimilarityNamed returns a built-in engine. Each prints as its name.
func SimilarityNamed(name string) (Similarity, error) {
	for _, s := range []Similarity{Words, TFIDF, Levenshtein, Spelling} {
		if strings.EqualFold(name, fmt.Sprint(s)) {
			return s, nil
		}
	}
	return nil, fmt.Errorf("unknown similarity engine %q; choose words, tfidf, levenshtein or spelling", name)
}

type builtIn struct {
	name string
	find func(c *similar.Collection, ctx context.Context, label string, threshold float64) []similar.Match
}

func (e *builtIn) String() string { return e.name }

func (e *builtIn) Similar(ix *Index, label string, threshold float64) ([]Match, error) {
	return e.similar(context.Background(), ix, label, threshold), nil
}

func (e *builtIn) similar(ctx context.Context, ix *Index, label string, threshold float64) []Match {
	return copyMatches(ctx, e.find(ix.collection(), ctx, label, threshold))
}

// A stoppable engine returns early, with only some matches, once its context ends.
type stoppable interface {
	similar(ctx context.Context, ix *Index, label string, threshold float64) []Match
}

// A ScoreFunc makes a [Similarity] of a score, from 0 to 1, of two normalised
// labels. It scores every label of the index.
type ScoreFunc func(a, b string) float64

// Similar implements [Similarity].
func (score ScoreFunc) Similar(ix *Index, label string, threshold float64) ([]Match, error) {
	return score.similar(context.Background(), ix, label, threshold), nil
}

func (score ScoreFunc) similar(ctx context.Context, ix *Index, label string, threshold float64) (matches []Match) {
	for other := range ix.labelsUntil(ctx) {
		if s := score(label, other); s >= threshold-similar.Tolerance {
			matches = append(matches, Match{Label: other, Score: s})
		}
	}
	return matches
}

// maxSimilarLength limits, in characters, a label whose likes are sought: an
// edit distance costs the product of two lengths. It is some pages of text.
const maxSimilarLength = 10_000

// Similar returns the index's labels that score at least the threshold against
// a label, best first and then in byte order. A nil engine is [Words]. A wording
// stands for its term, which takes in no refused label and no other term of the glossary.
func (ix *Index) Similar(engine Similarity, label string, threshold float64) ([]Match, error) {
	return ix.SimilarContext(context.Background(), engine, label, threshold)
}

// SimilarContext is [Index.Similar], but gives up once the context ends.
func (ix *Index) SimilarContext(ctx context.Context, engine Similarity, label string, threshold float64) (matches []Match, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if label, err = ix.soughtLabel(label, threshold); err != nil {
		return nil, err
	}
	if matches, err = ix.findSimilar(ctx, engine, label, threshold); err != nil {
		return nil, err
	}
	return ix.rank(ctx, ix.withoutExcluded(label, matches))
}

// AppendSimilar appends the labels that [Index.SimilarContext] would return, in
// any order. It is quicker and holds less, since it neither ranks nor spells them.
func (ix *Index) AppendSimilar(ctx context.Context, labels []string, engine Similarity, label string, threshold float64) (_ []string, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if label, err = ix.soughtLabel(label, threshold); err != nil {
		return nil, err
	}
	if e, ok := engine.(*builtIn); ok {
		g, found := ix.Glossary(), e.find(ix.collection(), ctx, label, threshold)
		found = slices.DeleteFunc(found, func(m similar.Match) bool { return g.Excludes(label, m.Label) })
		return appendLabels(ctx, labels, found, label), ctx.Err()
	}
	matches, err := ix.findSimilar(ctx, engine, label, threshold)
	if err != nil {
		return nil, err
	}
	if _, ours := engine.(stoppable); !ours {
		matches = ix.spell(ctx, matches) // another engine may name what is no label
	}
	labels = slices.Grow(labels, len(matches))
	for _, match := range ix.withoutExcluded(label, matches) {
		labels = append(labels, match.Label)
	}
	return labels, ctx.Err()
}

// soughtLabel checks a look-up, and returns its label normalised.
func (ix *Index) soughtLabel(label string, threshold float64) (string, error) {
	if !(0 <= threshold && threshold <= 1) {
		return "", fmt.Errorf("similarity threshold %v is not between 0 and 1", threshold)
	}
	if label = ix.Glossary().Normalize(label); tooLong(label) {
		return "", fmt.Errorf("similar label %.40q… is longer than the limit of %d characters", label, maxSimilarLength)
	}
	return label, nil
}

// findSimilar may return only some matches once the context has ended.
func (ix *Index) findSimilar(ctx context.Context, engine Similarity, label string, threshold float64) ([]Match, error) {
	if engine == nil {
		engine = Words
	}
	if e, ok := engine.(stoppable); ok {
		return e.similar(ctx, ix, label, threshold), nil
	}
	return engine.Similar(ix, label, threshold)
}

// CompileLike returns a test of normalised text against a LIKE pattern, in which
// % is any text, _ is one character, and a backslash makes either stand for itself.
func CompileLike(pattern string) (func(text string) bool, error) {
	like, err := compileLike(pattern)
	if err != nil {
		return nil, err
	}
	return like.Matches, nil
}

// maxLikeLength limits a pattern, in characters: matching a label can cost the product of two lengths.
const maxLikeLength = 1000

func compileLike(pattern string) (*similar.Like, error) {
	if pattern = nets.Normalize(pattern); utf8.RuneCountInString(pattern) > maxLikeLength {
		return nil, fmt.Errorf("the pattern %.40q… is longer than the limit of %d characters", pattern, maxLikeLength)
	}
	return similar.CompileLike(pattern)
}

// Like returns, in byte order, the index's labels that match a pattern of [CompileLike].
// A term of the glossary also matches if one of its wordings does.
func (ix *Index) Like(ctx context.Context, pattern string) (_ []Match, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	like, err := compileLike(pattern)
	if err != nil {
		return nil, err
	}
	return ix.rank(ctx, ix.withTermsWorded(like.Matches, copyMatches(ctx, ix.collection().Like(ctx, like))))
}

func tooLong(label string) bool {
	return len(label) > maxSimilarLength && utf8.RuneCountInString(label) > maxSimilarLength
}

// Nearest returns up to n labels that a person who typed a text may have meant,
// best first: labels that are spelt like it, labels a few typos away, and labels that
// contain it. Their scores only rank them.
func (ix *Index) Nearest(text string, n int) []Match {
	matches, _ := ix.NearestContext(context.Background(), text, n) // only the context can fail it
	return matches
}

// NearestContext is [Index.Nearest], but gives up once the context ends.
func (ix *Index) NearestContext(ctx context.Context, text string, n int) ([]Match, error) {
	if text = nets.Normalize(text); tooLong(text) {
		return nil, nil
	}
	return ix.rank(ctx, copyMatches(ctx, ix.collection().Nearest(ctx, text, n)))
}

// AreOpposites reports whether two labels say opposite things, as "Approve invoice" and "Reject invoice" do.
func AreOpposites(a, b string) bool { return similar.Opposed(nets.Normalize(a), nets.Normalize(b)) }

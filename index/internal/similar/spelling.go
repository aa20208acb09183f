package similar

import (
	"cmp"
	"context"
	"math"
	"slices"
	"unicode/utf8"
)

// The spelling of a label is a vector over trigrams, the runs of three characters
// in its stems. Two spellings are compared by their cosine. That needs no
// dictionary, so it forgives typos, endings and compounds in any language.

// A Trigram is three characters, of which the first or last may be the edge of a word.
type Trigram uint64

// A Weighted trigram is one entry of a spelling.
type Weighted struct {
	Trigram Trigram
	Weight  float32
}

// AppendSpelling appends the spelling of a normalised label, in the order of its
// trigrams. Each word weighs the same, however long it is.
func AppendSpelling(spelling []Weighted, label string) []Weighted {
	start := len(spelling)
	var buffer [typicalStems]string
	for _, stem := range AppendStems(buffer[:0], withoutSuffix(label)) {
		spelling = appendTrigrams(spelling, stem)
	}
	return spelling[:start+len(sortedSpelling(spelling[start:]))]
}

// sortedSpelling keeps the highest weight of a trigram that comes twice.
func sortedSpelling(spelling []Weighted) []Weighted {
	slices.SortFunc(spelling, func(a, b Weighted) int {
		return cmp.Or(cmp.Compare(a.Trigram, b.Trigram), cmp.Compare(b.Weight, a.Weight))
	})
	return slices.CompactFunc(spelling, func(a, b Weighted) bool { return a.Trigram == b.Trigram })
}

func appendTrigrams(spelling []Weighted, word string) []Weighted {
	const runeBits = 21
	weight := float32(1 / math.Sqrt(float64(utf8.RuneCountInString(word))))
	shift := func(t Trigram, r rune) Trigram { return (t<<runeBits | Trigram(r)) & (1<<(3*runeBits) - 1) }
	trigram := Trigram(' ')
	for at, r := range word {
		trigram = shift(trigram, r)
		if at > 0 {
			spelling = append(spelling, Weighted{trigram, weight})
		}
	}
	return append(spelling, Weighted{shift(trigram, ' '), weight})
}

func spellingCosine(a, b []Weighted) float64 {
	dot := 0.0
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i].Trigram < b[j].Trigram:
			i++
		case a[i].Trigram > b[j].Trigram:
			j++
		default:
			dot += float64(a[i].Weight) * float64(b[j].Weight)
			i, j = i+1, j+1
		}
	}
	if dot == 0 {
		return 0
	}
	return min(1, dot/math.Sqrt(squaredLength(a)*squaredLength(b)))
}

func squaredLength(spelling []Weighted) (sum float64) {
	for _, w := range spelling {
		sum += float64(w.Weight) * float64(w.Weight)
	}
	return sum
}

// A speller scores many labels against one query.
type speller struct{ query, other []Weighted }

func newSpeller(query string) *speller { return &speller{query: AppendSpelling(nil, query)} }

func (s *speller) score(label string) float64 {
	s.other = AppendSpelling(s.other[:0], label)
	return spellingCosine(s.query, s.other)
}

// Spelling returns the labels whose spelling has a cosine of at least the
// threshold with that of the query. It reads every label.
func (c *Collection) Spelling(ctx context.Context, query string, threshold float64) (matches []Match) {
	floor, s := threshold-Tolerance, newSpeller(query)
	if len(s.query) == 0 {
		return c.withoutStems(ctx, query, floor)
	}
	for label := range c.All(ctx) {
		score := s.score(label)
		if score < floor {
			continue
		}
		if score = unlessOpposed(query, label, score); score >= floor {
			matches = append(matches, Match{label, score})
		}
	}
	return matches
}

package similar

import (
	"context"
	"iter"
	"unicode"
	"unicode/utf8"
)

// Overlapping returns the n wanted labels that share most words with any of the queries, where
// a word may have a typo after its first letter. It reads only the tables of stems, so
// it finds most of the labels that [Collection.Spelling] would rank first, in far less time.
func (c *Collection) Overlapping(ctx context.Context, queries []string, n int, wanted func(label string) bool) (matches []Match) {
	// A word weighs so many units, and a label must have nearly half of the query's.
	const units, leastShare = 100, 0.45
	for _, query := range queries {
		stems := stemSet(nil, withoutSuffix(query))
		for part, p := range c.parts {
			var alike []weighted
			for _, stem := range stems {
				for other, cosine := range stemsLike(p.Dictionary, stem) {
					alike = append(alike, weighted{other, uint32(cosine * units)})
				}
			}
			floor := 0.0
			eachOverlapping(ctx, p.Dictionary, alike, max(1, uint32(leastShare*units*float64(len(stems)))), func(label, shared uint32) {
				score := setCosine(int(shared), len(stems), p.StemCount(label)) / units
				if score <= floor || !c.owns(part, label) || !wanted(p.Label(label)) {
					return
				}
				if matches = append(matches, Match{p.Label(label), score}); len(matches)/4 > n {
					if matches = best(matches, n); len(matches) == n {
						floor = matches[n-1].Score
					}
				}
			})
		}
	}
	return best(matches, n)
}

// stemsLike yields the stems of a dictionary that are spelt much like one, with their cosines. A number is only like itself.
func stemsLike(d Dictionary, stem string) iter.Seq2[string, float64] {
	const leastCosine = 0.5
	return func(yield func(string, float64) bool) {
		first, size := utf8.DecodeRuneInString(stem)
		if unicode.IsDigit(first) {
			yield(stem, 1)
			return
		}
		s := speller{query: sortedSpelling(appendTrigrams(nil, stem))}
		for other := range d.StemsStarting(stem[:size]) {
			s.other = sortedSpelling(appendTrigrams(s.other[:0], other))
			if cosine := spellingCosine(s.query, s.other); cosine >= leastCosine && !yield(other, cosine) {
				return
			}
		}
	}
}

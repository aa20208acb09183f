package similar

import (
	"context"
	"math"
	"slices"
)

// Words returns the labels whose set of stems has a cosine of at least the
// threshold with that of the query. Like the other engines it returns them in
// no particular order.
func (c *Collection) Words(ctx context.Context, query string, threshold float64) []Match {
	stems := stemSet(make([]string, 0, typicalStems), withoutSuffix(query))
	floor := threshold - Tolerance
	if len(stems) == 0 {
		return c.withoutStems(ctx, query, floor)
	}
	var other []string
	score := func(label string) float64 {
		other = stemSet(other[:0], withoutSuffix(label))
		return unlessOpposed(query, label, setCosine(countCommon(stems, other), len(stems), len(other)))
	}
	if floor <= 0 {
		return c.scoreAll(ctx, score)
	}
	weights := make([]weighted, 0, typicalStems)
	for _, stem := range stems {
		weights = append(weights, weighted{stem, 1})
	}
	// A label has at least the stems it shares, so cosine² ≤ shared/len(stems).
	need := uint32(math.Ceil(floor * floor * float64(len(stems)) * roundingMargin))
	matches := slices.Grow(c.scoreUnlisted(ctx, floor, score), typicalMatches)
	for part, p := range c.parts {
		suffixed := min(1, len(p.StemLabels(suffixStem)))
		eachOverlapping(ctx, p.Dictionary, weights, need, func(label, shared uint32) {
			count := p.StemCount(label)
			if setCosine(int(shared), len(stems), max(1, count-suffixed)) < floor || !c.owns(part, label) {
				return
			}
			text, s := p.Label(label), 0.0
			switch {
			case isUnlisted(text, count):
			case withoutSuffix(text) != text:
				s = score(text)
			case text == query || !Opposed(query, text):
				s = setCosine(int(shared), len(stems), count)
			}
			if s >= floor {
				matches = append(matches, Match{text, s})
			}
		})
	}
	return matches
}

const (
	// typicalStems sizes buffers that stay on the stack.
	typicalStems = 16
	// typicalMatches is room for most answers.
	typicalMatches = 4
	// roundingMargin loosens a filter, so that only the score itself decides a close case.
	roundingMargin = 1 - 1e-12
)

func stemSet(buffer []string, label string) []string {
	stems := AppendStems(buffer, label)
	slices.Sort(stems)
	return slices.Compact(stems)
}

func countCommon(sorted, other []string) (n int) {
	for _, stem := range other {
		if _, found := slices.BinarySearch(sorted, stem); found {
			n++
		}
	}
	return n
}

func setCosine(shared, a, b int) float64 {
	if shared == 0 {
		return 0
	}
	return float64(shared) / math.Sqrt(float64(a)*float64(b))
}

// withoutStems answers a query such as "???", which is like nothing but itself.
func (c *Collection) withoutStems(ctx context.Context, query string, floor float64) []Match {
	score := func(label string) float64 {
		if withoutSuffix(label) == withoutSuffix(query) {
			return 1
		}
		return 0
	}
	if floor <= 0 {
		return c.scoreAll(ctx, score)
	}
	matches := c.scoreUnlisted(ctx, floor, score)
	if bare := withoutSuffix(query); anyHas(c.parts, bare) {
		matches = append(matches, Match{bare, 1})
	}
	return matches
}

// unlessOpposed returns the score of two labels, or zero if they are opposites.
func unlessOpposed(a, b string, score float64) float64 {
	if score > 0 && Opposed(a, b) {
		return 0
	}
	return score
}

package similar

import (
	"context"
	"math"
	"slices"
)

// Words returns the labels whose set of terms has a cosine of at least the
// threshold with that of the query. Like the other engines it returns them in
// no particular order.
func (c *Collection) Words(ctx context.Context, query string, threshold float64) []Match {
	terms, negated := termSet(make([]string, 0, typicalTerms), withoutSuffix(query)), isNegated(query)
	floor := threshold - Tolerance
	if len(terms) == 0 {
		return c.withoutTerms(ctx, query, floor)
	}
	var other []string
	score := func(label string) float64 {
		if isNegated(label) != negated {
			return 0
		}
		other = termSet(other[:0], withoutSuffix(label))
		return setCosine(countCommon(terms, other), len(terms), len(other))
	}
	if floor <= 0 {
		return c.scoreAll(ctx, score)
	}
	weights := make([]weighted, 0, typicalTerms)
	for _, term := range terms {
		weights = append(weights, weighted{term, 1})
	}
	// A label has at least the terms it shares, so cosine² ≤ shared/len(terms).
	need := uint32(math.Ceil(floor * floor * float64(len(terms)) * roundingMargin))
	matches := slices.Grow(c.scoreUnlisted(ctx, floor, score), typicalMatches)
	for part, p := range c.parts {
		suffixed := min(1, len(p.TermLabels(suffixTerm)))
		eachOverlapping(ctx, p.Dictionary, weights, need, func(label, shared uint32) {
			count := p.TermCount(label)
			if setCosine(int(shared), len(terms), max(1, count-suffixed)) < floor || !c.owns(part, label) {
				return
			}
			text, s := p.Label(label), 0.0
			switch {
			case isUnlisted(text, count):
			case withoutSuffix(text) != text:
				s = score(text)
			case text == query || isNegated(text) == negated:
				s = setCosine(int(shared), len(terms), count)
			}
			if s >= floor {
				matches = append(matches, Match{text, s})
			}
		})
	}
	return matches
}

const (
	// typicalTerms sizes buffers that stay on the stack.
	typicalTerms = 16
	// typicalMatches is room for most answers.
	typicalMatches = 4
	// roundingMargin loosens a filter, so that only the score itself decides a close case.
	roundingMargin = 1 - 1e-12
)

func termSet(buffer []string, label string) []string {
	terms := AppendTerms(buffer, label)
	slices.Sort(terms)
	return slices.Compact(terms)
}

func countCommon(sorted, other []string) (n int) {
	for _, term := range other {
		if _, found := slices.BinarySearch(sorted, term); found {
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

// withoutTerms answers a query such as "???", which is like nothing but itself.
func (c *Collection) withoutTerms(ctx context.Context, query string, floor float64) []Match {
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

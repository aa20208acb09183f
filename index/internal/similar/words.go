package similar

import (
	"math"
	"slices"
)

// Words returns the labels whose set of terms has a cosine of at least the
// threshold with that of the query. Like the other engines it returns them in
// no particular order.
func (c *Collection) Words(query string, threshold float64) []Match {
	terms := termSet(make([]string, 0, typicalTerms), query)
	floor := threshold - Tolerance
	switch {
	case len(terms) == 0:
		return c.withoutTerms(query, floor)
	case floor <= 0:
		var other []string
		return c.scoreAll(func(label string) float64 {
			other = termSet(other[:0], label)
			return setCosine(countCommon(terms, other), len(terms), len(other))
		})
	}
	weights := make([]weighted, 0, typicalTerms)
	for _, term := range terms {
		weights = append(weights, weighted{term, 1})
	}
	// A label has at least the terms it shares, so cosine² ≤ shared/len(terms).
	need := uint32(math.Ceil(floor * floor * float64(len(terms)) * roundingMargin))
	var matches []Match
	for part, p := range c.parts {
		eachOverlapping(p.Dictionary, weights, need, func(label, shared uint32) {
			if score := setCosine(int(shared), len(terms), p.TermCount(label)); score >= floor && c.owns(part, label) {
				matches = append(matches, Match{p.Label(label), score})
			}
		})
	}
	return matches
}

const (
	// typicalTerms sizes buffers that stay on the stack.
	typicalTerms = 16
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
func (c *Collection) withoutTerms(query string, floor float64) []Match {
	switch {
	case floor <= 0:
		return c.scoreAll(func(label string) float64 {
			if label == query {
				return 1
			}
			return 0
		})
	case anyHas(c.parts, query):
		return []Match{{query, 1}}
	}
	return nil
}

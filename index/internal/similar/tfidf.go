package similar

import (
	"context"
	"math"
	"slices"
	"strings"
)

// TFIDF returns the labels whose TF-IDF vector has a cosine of at least the
// threshold with that of the query. A term weighs its count in the label times
// 1 + ln((1+N)/(1+n)), where n of the collection's N labels have it.
func (c *Collection) TFIDF(ctx context.Context, query string, threshold float64) []Match {
	floor := threshold - Tolerance
	var q, other vector
	if q.set(c, query); len(q.terms) == 0 {
		return c.withoutTerms(ctx, query, floor)
	}
	negated := isNegated(query)
	score := func(label string) float64 {
		if isNegated(label) != negated {
			return 0
		}
		other.set(c, label)
		return q.cosine(&other)
	}
	if floor <= 0 {
		return c.scoreAll(ctx, score)
	}
	// By Cauchy-Schwarz, cosine² is at most the share of the query's squared
	// length that lies in shared terms. Shares are rounded up to whole units.
	const units = 1 << 20
	shares := make([]weighted, len(q.terms))
	for i, w := range q.weights {
		shares[i] = weighted{q.terms[i], uint32(w*w/q.squared*units) + 1}
	}
	need := max(1, uint32(floor*floor*units))
	matches := c.scoreUnlisted(ctx, floor, score)
	for part, p := range c.parts {
		eachOverlapping(ctx, p.Dictionary, shares, need, func(label, _ uint32) {
			if !c.owns(part, label) || isUnlisted(p.Label(label), p.TermCount(label)) {
				return
			}
			if s := score(p.Label(label)); s >= floor {
				matches = append(matches, Match{p.Label(label), s})
			}
		})
	}
	return matches
}

// A vector has its terms in sorted order, so that sums round the same way on
// every index.
type vector struct {
	terms   []string
	weights []float64
	squared float64
}

func (v *vector) set(c *Collection, label string) {
	all := AppendTerms(v.terms[:0], withoutSuffix(label))
	slices.Sort(all)
	v.terms, v.weights, v.squared = all[:0], v.weights[:0], 0
	for len(all) > 0 {
		count := 1
		for count < len(all) && all[count] == all[0] {
			count++
		}
		weight := float64(count) * c.rarity(all[0])
		v.terms, v.weights = append(v.terms, all[0]), append(v.weights, weight)
		v.squared += weight * weight
		all = all[count:]
	}
}

func (v *vector) cosine(other *vector) float64 {
	dot := 0.0
	for i, term := range other.terms {
		if j, found := slices.BinarySearch(v.terms, term); found {
			dot += v.weights[j] * other.weights[i]
		}
	}
	if dot == 0 {
		return 0
	}
	return min(1, dot/math.Sqrt(v.squared*other.squared))
}

// rarity is the inverse document frequency of a term.
func (c *Collection) rarity(term string) float64 {
	if rarity, ok := c.rarities.Load(term); ok {
		return rarity.(float64)
	}
	n := c.countHaving(term)
	rarity := 1 + math.Log(float64(1+c.size())/float64(1+n))
	if n > 0 { // queries must not be able to grow the cache without end
		c.rarities.Store(strings.Clone(term), rarity)
	}
	return rarity
}

// countHaving returns the number of labels that have a term, other than in their suffix.
func (c *Collection) countHaving(term string) (n int) {
	has := func(label string) bool { return slices.Contains(AppendTerms(nil, withoutSuffix(label)), term) }
	for part, p := range c.parts {
		labels := p.TermLabels(term)
		if c.ownsAll(part) && term != suffixTerm {
			n += len(labels)
			continue
		}
		for _, label := range labels {
			if c.owns(part, label) && (term != suffixTerm || has(p.Label(label))) {
				n++
			}
		}
	}
	for _, label := range c.unlisted() {
		if has(label) {
			n++
		}
	}
	return n
}

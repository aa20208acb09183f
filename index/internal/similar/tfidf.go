package similar

import (
	"context"
	"math"
	"slices"
	"strings"
)

// TFIDF returns the labels whose TF-IDF vector has a cosine of at least the
// threshold with that of the query. A stem weighs its count in the label times
// 1 + ln((1+N)/(1+n)), where n of the collection's N labels have it.
func (c *Collection) TFIDF(ctx context.Context, query string, threshold float64) []Match {
	floor := threshold - Tolerance
	var q, other vector
	q.set(c, query)
	if len(q.stems) == 0 {
		return c.withoutStems(ctx, query, floor)
	}
	score := func(label string) float64 {
		other.set(c, label)
		return unlessOpposed(query, label, q.cosine(&other))
	}
	if floor <= 0 {
		return c.scoreAll(ctx, score)
	}
	// By Cauchy-Schwarz, cosine² is at most the share of the query's squared
	// length that lies in shared stems. Shares are rounded up to whole units.
	const units = 1 << 20
	shares := make([]weighted, len(q.stems))
	for i, w := range q.weights {
		shares[i] = weighted{q.stems[i], uint32(w*w/q.squared*units) + 1}
	}
	need := max(1, uint32(floor*floor*units))
	matches := c.scoreUnlisted(ctx, floor, score)
	for part, p := range c.parts {
		eachOverlapping(ctx, p.Dictionary, shares, need, func(label, _ uint32) {
			if !c.owns(part, label) || isUnlisted(p.Label(label), p.StemCount(label)) {
				return
			}
			if s := score(p.Label(label)); s >= floor {
				matches = append(matches, Match{p.Label(label), s})
			}
		})
	}
	return matches
}

// A vector has its stems in sorted order, so that sums round the same way on
// every index.
type vector struct {
	stems   []string
	weights []float64
	squared float64
}

func (v *vector) set(c *Collection, label string) {
	all := AppendStems(v.stems[:0], withoutSuffix(label))
	slices.Sort(all)
	v.stems, v.weights, v.squared = all[:0], v.weights[:0], 0
	for len(all) > 0 {
		count := 1
		for count < len(all) && all[count] == all[0] {
			count++
		}
		weight := float64(count) * c.rarity(all[0])
		v.stems, v.weights = append(v.stems, all[0]), append(v.weights, weight)
		v.squared += weight * weight
		all = all[count:]
	}
}

func (v *vector) cosine(other *vector) float64 {
	dot := 0.0
	for i, stem := range other.stems {
		if j, found := slices.BinarySearch(v.stems, stem); found {
			dot += v.weights[j] * other.weights[i]
		}
	}
	if dot == 0 {
		return 0
	}
	return min(1, dot/math.Sqrt(v.squared*other.squared))
}

// rarity is the inverse document frequency of a stem.
func (c *Collection) rarity(stem string) float64 {
	if rarity, ok := c.rarities.Load(stem); ok {
		return rarity.(float64)
	}
	n := c.countHaving(stem)
	rarity := 1 + math.Log(float64(1+c.size())/float64(1+n))
	if n > 0 { // queries must not be able to grow the cache without end
		c.rarities.Store(strings.Clone(stem), rarity)
	}
	return rarity
}

// countHaving returns the number of labels that have a stem, other than in their suffix.
func (c *Collection) countHaving(stem string) (n int) {
	has := func(label string) bool { return slices.Contains(AppendStems(nil, withoutSuffix(label)), stem) }
	for part, p := range c.parts {
		labels := p.StemLabels(stem)
		if c.ownsAll(part) && stem != suffixStem {
			n += len(labels)
			continue
		}
		for _, label := range labels {
			if c.owns(part, label) && (stem != suffixStem || has(p.Label(label))) {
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

package similar

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode/utf8"
)

// The weakest likenesses that are worth suggesting.
const (
	nearSpelling = 0.3  // one word of three against one of three
	nearEdits    = 0.75 // half the characters
	// charactersPerTypo allows no slip in "pay", one in "invoce" and two in "aplicaton".
	charactersPerTypo = 4
	// partScore is what a label earns for holding the query, however long it is.
	partScore = 0.6
	// These shares of a score put the very label first, then its rewordings, and then its opposites.
	rewordingShare, oppositeShare = 0.95, 0.5
)

// Nearest returns up to n labels that a person who typed the query may have
// meant, best first. Each scores the best of three likenesses: its spelling,
// few edits, or a part that is the query but for typos. It reads every label,
// which suits a search and not a query.
func (c *Collection) Nearest(ctx context.Context, query string, n int) []Match {
	var offers []Match
	offer := func(label string, score float64) {
		if offers = append(offers, Match{label, score}); len(offers)/4 > n {
			offers = best(offers, n)
		}
	}
	for _, m := range c.Levenshtein(ctx, query, nearEdits) {
		offer(m.Label, 2*m.Score-1)
	}
	p := newPattern(query)
	scratch := make(column, p.blocks)
	allowed := p.length / charactersPerTypo
	spelling := newSpeller(query)
	for label := range c.All(ctx) {
		if score := spelling.score(label); score >= nearSpelling && Opposed(query, label) {
			offer(label, score*oppositeShare)
		} else if score >= nearSpelling {
			offer(label, score*rewordingShare)
		}
		typos := 0
		if !strings.Contains(label, query) {
			if allowed == 0 || len(label) < p.length-allowed {
				continue
			}
			typos = p.within(label, scratch)
		}
		if typos <= allowed {
			covered := min(1, float64(p.length)/float64(max(1, utf8.RuneCountInString(label))))
			offer(label, (partScore+(1-partScore)*covered)*(1-float64(typos)/float64(max(1, p.length))))
		}
	}
	return best(offers, n)
}

// best keeps up to n labels, each with its highest score, and puts the best first.
func best(matches []Match, n int) []Match {
	slices.SortFunc(matches, func(a, b Match) int {
		return cmp.Or(strings.Compare(a.Label, b.Label), cmp.Compare(b.Score, a.Score))
	})
	matches = slices.CompactFunc(matches, func(a, b Match) bool { return a.Label == b.Label })
	slices.SortFunc(matches, func(a, b Match) int {
		return cmp.Or(cmp.Compare(b.Score, a.Score), strings.Compare(a.Label, b.Label))
	})
	return matches[:max(0, min(n, len(matches)))]
}

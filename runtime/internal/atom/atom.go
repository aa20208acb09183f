// Package atom finds the models of a segment in which a stored fact holds for
// given labels, or which execute a pattern.
//
// For one label on each side, [Locate] picks the cheapest of three ways, and
// each costs in step with the postings, not with the segment. Tasks of several
// labels and patterns are tests, to be run by package scan on the models that
// have the labels.
package atom

import "github.com/pqlc/pqlc/index"

// An Access is a way to read a fact about two labels.
type Access uint8

// The ways, cheapest first.
const (
	// Nowhere means that no model has both labels.
	Nowhere Access = iota
	// Transposed means that the index stores the answer as a posting.
	Transposed
	// Rare means that a label is in so few models that [Cell.ReadRare] can read the bit of each.
	Rare
	// Scanned means that the [Cell] must be run as a test on the models that have both labels.
	Scanned
)

// Locate says how to read a cell. The posting is the answer itself for
// [Transposed], and the models of the rarer label for [Rare].
func Locate(segment *index.Segment, c Cell) (Access, index.Posting) {
	if posting, ok := segment.Transposed(c.Fact, c.X, c.Y); ok {
		return Transposed, posting
	}
	fewer, more := segment.Posting(c.X), segment.Posting(c.Y)
	if more.Len() < fewer.Len() {
		fewer, more = more, fewer
	}
	if models, rare := fewer.List(); rare {
		if others, rare := more.List(); rare && !overlap(models, others) {
			return Nowhere, index.Posting{}
		}
		return Rare, fewer
	}
	return Scanned, index.Posting{}
}

func overlap(a, b []uint32) bool {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			return true
		}
	}
	return false
}

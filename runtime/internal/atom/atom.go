// Package atom finds the models of a segment in which a fact holds for given
// tasks, or which execute a pattern. Bound plans and generated Go both do so.
//
// For one label on each side, [Reader.Cell] picks the cheapest of four ways. Tasks
// of several labels are [Lifted] from their single labels. Each way costs in step
// with the postings, not with the segment. Patterns and counts are tests, to be
// run by package scan on the models that the postings leave open.
package atom

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Source is a set of models that is not stored as one posting. It never changes.
type Source interface {
	// Estimate guesses the number of its models, among so many, and the nanoseconds to find them.
	Estimate(models int) (size, work int)
	// Read returns a set that is right about the candidates, which it leaves as they are.
	Read(s *scan.Scanner, candidates register.Set) register.Set
}

// A Reader picks the way to a fact in one segment.
type Reader struct {
	Segment *index.Segment
	// Unsound says that models with dead labels are in scope.
	Unsound bool
	// These switch off one way each. No answer depends on them.
	WithoutTransposed, WithoutRare, WithoutLifting, WithoutPatternFacts bool
}

// Cell returns the models that have a cell: as a source, or if that is nil, as a posting.
func (r *Reader) Cell(c Cell) (index.Posting, Source) {
	switch found := r.locate(c); found.access {
	case listed:
		return index.Posting{}, &ListedCell{c, found.listing}
	case rare:
		return index.Posting{}, &RareCell{c, found.posting}
	case scanned:
		return index.Posting{}, &ScannedCell{c, found.posting, found.other}
	default:
		return found.posting, nil
	}
}

// A location says where a cell is to be read.
type location struct {
	access access
	// posting is the answer itself, or else the models of the rarer label. other is those of the other label.
	posting, other index.Posting
	listing        index.Listing
}

// An access is a way to read a fact about two labels.
type access uint8

// The ways, cheapest first.
const (
	transposed access = iota // the answer is a posting, which may be empty
	listed                   // see [ListedCell]
	rare                     // see [RareCell]
	scanned                  // see [ScannedCell]
)

func (r *Reader) locate(c Cell) location {
	if !r.WithoutTransposed {
		if listing, ok := r.Segment.Listed(c.Fact, c.X, c.Y); ok {
			if listing.Len() == 0 {
				return location{}
			}
			return location{access: listed, listing: listing}
		}
		if posting, ok := r.Segment.Transposed(c.Fact, c.X, c.Y); ok {
			return location{posting: posting}
		}
	}
	fewer, more := r.Segment.Posting(c.X), r.Segment.Posting(c.Y)
	if more.Len() < fewer.Len() {
		fewer, more = more, fewer
	}
	models, isRare := fewer.List()
	if !isRare || r.WithoutRare {
		return location{access: scanned, posting: fewer, other: more}
	}
	if others, isRare := more.List(); isRare && !overlap(models, others) {
		return location{}
	}
	return location{access: rare, posting: fewer}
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

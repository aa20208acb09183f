package segment

import (
	"slices"
	"unsafe"
)

// A Listing is the few models that have two labels, with a bit that says of each whether a fact holds there.
type Listing struct {
	// A slice would make the listing larger, and every node of a plan has room for one.
	cells *cell
	count uint32
	bit   uint8
}

// Len returns the number of models that have both labels.
func (l *Listing) Len() int { return int(l.count) }

// Select writes the models in which the fact holds, in ascending order, and returns
// their number. There must be room for all that have both labels.
func (l *Listing) Select(models []uint32) (count int) {
	bit := l.bit & 63
	for _, c := range unsafe.Slice(l.cells, l.count) {
		models[count] = modelOf(c)
		count += int(c >> bit & 1) // no branch to mispredict
	}
	return count
}

// Listed returns the listing of a fact about two different labels. There is one
// if both labels are paired, unless the fact is [Segment.Transposed] for them.
func (s *Segment) Listed(fact Fact, x, y uint32) (_ Listing, listed bool) {
	if x == y || !s.Stores(fact) {
		return Listing{}, false
	}
	partners, first := s.partners(min(x, y))
	if len(partners) == 0 {
		return Listing{}, false
	}
	at, shareModel := slices.BinarySearch(partners, max(x, y))
	if !shareModel {
		partners, _ = s.partners(max(x, y))
		return Listing{}, len(partners) > 0
	}
	cells := s.postings.cells.Items.At(first + at)
	return Listing{unsafe.SliceData(cells), uint32(len(cells)), bitOf(fact, x, y)}, len(cells) > 0
}

// partners returns those of a label, which are none unless it is paired, and their position in the column.
func (s *Segment) partners(label uint32) (partners []uint32, first int) {
	if s.version < 3 {
		return nil, 0
	}
	p := &s.postings
	row, found := p.find(postingKey(label, label, present))
	if !found {
		return nil, 0
	}
	return p.partners.At(row), int(p.partners.Offsets[row])
}

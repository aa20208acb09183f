package table

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
)

// A dictionary ranks the distinct values that some rows have, across segments.
type dictionary struct {
	column *column
	// ranks has an entry for each code of each segment. Until rank is called it marks those that were added.
	ranks [][]uint32
}

type value struct {
	segment, code int
	text          string
	// number is nil unless the key is numeric and the text is a number.
	number *attribute.Number
}

func newDictionary(c *column) *dictionary {
	d := &dictionary{column: c}
	for _, v := range c.vectors {
		d.ranks = append(d.ranks, make([]uint32, v.size()))
	}
	return d
}

func (d *dictionary) add(segment, code uint32) { d.ranks[segment][code] = 1 }

// next returns the first value of a segment that was added, from a code on.
func (d *dictionary) next(segment, code int) (value, bool) {
	skipped := slices.Index(d.ranks[segment][code:], 1)
	if skipped < 0 {
		return value{}, false
	}
	return value{segment: segment, code: code + skipped, text: d.column.vectors[segment].text(uint32(code + skipped))}, true
}

// rank gives texts ascending ranks. Numbers get theirs in the key's direction, and what is no number comes after them.
func (d *dictionary) rank(b *builder, key ir.SortKey) {
	if !key.Numeric && !slices.ContainsFunc(d.column.vectors, func(v vector) bool { return !v.ordered() }) {
		d.merge(b)
		return
	}
	var reader attribute.Reader
	if key.Numeric {
		var err error
		reader, err = (&attribute.Columns{Index: b.Index}).Reader(b.ctx, d.column.Name, attribute.Numeric)
		b.meter.Fail(err)
	}
	var values []value
	for segment := range d.ranks {
		for v, ok := d.next(segment, 0); ok && b.reserve(2*int(unsafe.Sizeof(v))+len(v.text)) == nil; v, ok = d.next(segment, v.code+1) {
			if number, isNumber := reader.Read(v.text); isNumber {
				v.number = &number
			}
			values = append(values, v)
		}
	}
	direction := 1
	if key.Numeric && key.Descending {
		direction = -1
	}
	rankSorted(b, values, func(v value, rank uint32) { d.ranks[v.segment][v.code] = rank }, func(x, y value) int {
		switch {
		case x.number != nil && y.number != nil:
			return direction * x.number.Compare(*y.number)
		case x.number != nil:
			return -1
		case y.number != nil:
			return 1
		}
		return direction * strings.Compare(x.text, y.text)
	})
}

// merge ranks values that each segment already has in order.
func (d *dictionary) merge(b *builder) {
	var heads []value
	for segment := range d.ranks {
		if v, ok := d.next(segment, 0); ok {
			heads = append(heads, v)
		}
	}
	for rank := uint32(0); len(heads) > 0 && !b.cancelled(); rank++ {
		least, rest := slices.MinFunc(heads, func(x, y value) int { return strings.Compare(x.text, y.text) }).text, heads[:0]
		for _, v := range heads {
			ok := true
			if v.text == least {
				d.ranks[v.segment][v.code] = rank
				v, ok = d.next(v.segment, v.code+1)
			}
			if ok {
				rest = append(rest, v)
			}
		}
		heads = rest
	}
}

package nets

import (
	"github.com/pqlc/pqlc/nets/internal/statespace"
	"github.com/pqlc/pqlc/nets/internal/traces"
)

// decodeSmall reads the arcs and labels of an encoded net into s.small, and
// passes over the rest. It fails if the net is not small and plain, or is
// damaged: [Decode] then has the last word.
func (s *Search) decodeSmall(encoded []byte, labels []uint32) bool {
	d, n := smallDecoder{data: encoded}, &s.small
	version, parts := d.number(), d.number()
	if version < 1 || version > codecVersion || parts&hasStarts != 0 {
		return false
	}
	d.drawn = parts&hasDiagram != 0
	n.Places = d.below(traces.SmallSize + 1)
	for range n.Places {
		d.skipText()
		d.skipNode()
	}
	n.Transitions = n.Transitions[:0]
	for range d.below(traces.SmallSize + 1) {
		t := traces.SmallTransition{Class: statespace.Silent}
		parts := d.number()
		if parts&hasLabel != 0 {
			text := d.number()
			if text&1 == 0 || text>>1 >= len(labels) {
				return false
			}
			t.Class = s.class(labels[text>>1])
		}
		if parts&hasName != 0 {
			d.skipText()
		}
		if parts&hasWording != 0 {
			d.skipText()
		}
		d.skipNode()
		t.In, t.Out = d.places(n.Places), d.places(n.Places)
		if parts&^(hasLabel|hasName|hasWording) != 0 || t.In == (traces.Bits{}) {
			return false
		}
		n.Transitions = append(n.Transitions, t)
	}
	n.Initial, n.Final = d.places(n.Places), traces.Bits{}
	if parts&hasFinals != 0 && d.below(2) == 1 {
		n.Final = d.places(n.Places)
	}
	return !d.failed && n.Initial != traces.Bits{}
}

// A smallDecoder reads zeros where it fails.
type smallDecoder struct {
	data          []byte
	at            int
	drawn, failed bool
}

// number reads one of up to two bytes, which is all that a small net needs.
func (d *smallDecoder) number() int {
	if d.at < len(d.data) && d.data[d.at] < 0x80 {
		d.at++
		return int(d.data[d.at-1])
	}
	return d.longNumber()
}

func (d *smallDecoder) longNumber() int {
	if d.at+1 >= len(d.data) || d.data[d.at+1] >= 0x80 {
		d.failed = true
		return 0
	}
	d.at += 2
	return int(d.data[d.at-2]&0x7f) | int(d.data[d.at-1])<<7
}

func (d *smallDecoder) below(limit int) int { return d.check(d.number(), limit) }

func (d *smallDecoder) check(number, limit int) int {
	if number >= limit {
		d.failed = true
		return 0
	}
	return number
}

func (d *smallDecoder) skipText() {
	if text := d.number(); text&1 == 0 {
		d.at += text >> 1
	}
}

func (d *smallDecoder) skipNode() {
	if d.drawn {
		d.number()
	}
}

// places reads a list of arcs without weights.
func (d *smallDecoder) places(limit int) (places traces.Bits) {
	list := d.number()
	if list&1 == 1 {
		return places.With(d.check(list>>1, limit))
	}
	for range d.check(list>>1, limit+1) {
		arc := d.number()
		d.failed = d.failed || arc&1 == 1
		places = places.With(d.check(arc>>1, limit))
	}
	return places
}

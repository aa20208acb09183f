package nets

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// Decode reads and validates what [Net.Encode] wrote with the same known texts.
// The net shares those texts, and keeps no reference to data.
func Decode(data []byte, known []string) (*Net, error) {
	d := decoder{data: data, copied: string(data), texts: slices.Clip(known)}
	if d.version = d.number(); d.err == nil && (d.version < 1 || d.version > codecVersion) {
		return nil, fmt.Errorf("stored net has version %d, and this program reads versions 1 to %d", d.version, codecVersion)
	}
	net := d.net()
	if d.at < len(data) {
		d.fail("bytes follow the net")
	}
	if d.err == nil {
		d.err = net.Validate()
	}
	if d.err != nil {
		return nil, fmt.Errorf("stored net is damaged: %w", d.err)
	}
	return &net, nil
}

// A decoder keeps its first error, and reads zeros from then on.
type decoder struct {
	data    []byte
	copied  string // data again, for texts to share
	at      int
	version int
	drawn   bool
	line    int32
	texts   []string
	err     error
}

func (d *decoder) fail(cause string) {
	if d.err == nil {
		d.err = fmt.Errorf("byte %d: %s", d.at, cause)
	}
	d.at = len(d.data)
}

func (d *decoder) number() int {
	v, size := binary.Uvarint(d.data[d.at:])
	if size <= 0 || v > math.MaxInt32 {
		d.fail("a number is cut short or too large")
		return 0
	}
	d.at += size
	return int(v)
}

func (d *decoder) below(limit int, what string) int {
	v := d.number()
	if v >= limit {
		d.fail(what + " is unknown")
		return 0
	}
	return v
}

// kindAndParts reads a kind with the bits of its optional parts below it. Version 3 added the highest of those bits.
func (d *decoder) kindAndParts(lastKind, partBits int, what string) (kind, parts int) {
	if d.version < 3 {
		partBits--
	}
	v := d.below((lastKind+1)<<partBits, what)
	return v >> partBits, v & (1<<partBits - 1)
}

func unzigzag(v int) int { return v>>1 ^ -(v & 1) }

// decodeList reads count items. Each takes at least a byte, which bounds what
// a damaged count can make it allocate.
func decodeList[T any](d *decoder, count int, item func() T) []T {
	if count > len(d.data)-d.at {
		d.fail("a list is longer than the data")
	}
	if count == 0 || d.err != nil {
		return nil
	}
	items := make([]T, count)
	for i := range items {
		items[i] = item()
	}
	return items
}

func (d *decoder) net() Net {
	notation, parts := d.kindAndParts(int(EPC), netPartBits, "the notation")
	d.drawn = parts&hasDiagram != 0
	n := Net{Notation: Notation(notation)}
	n.Places = decodeList(d, d.number(), func() Place { return Place{Name: d.text(), Node: d.node()} })
	n.Transitions = decodeList(d, d.number(), d.transition)
	n.Initial = d.arcs()
	if parts&hasStarts != 0 {
		n.Starts = d.places()
	}
	if parts&hasFinals != 0 {
		n.Finals = decodeList(d, d.number(), d.arcs)
	}
	if d.drawn {
		n.Diagram = d.diagram()
	}
	if parts&hasAnnex != 0 {
		d.annex(&n)
	}
	return n
}

func (d *decoder) text() string {
	v := d.number()
	switch n := v >> 1; {
	case v&1 == 1 && n < len(d.texts):
		return d.texts[n]
	case v&1 == 0 && n <= len(d.data)-d.at:
		s := d.copied[d.at : d.at+n]
		d.at += n
		if n >= sharedTextLength {
			d.texts = append(d.texts, s)
		}
		return s
	}
	d.fail("a text lies outside the data")
	return ""
}

func (d *decoder) textList() []string { return decodeList(d, d.number(), d.text) }

func (d *decoder) node() NodeID {
	if !d.drawn {
		return 0
	}
	return NodeID(d.number())
}

func (d *decoder) transition() Transition {
	parts := d.below(1<<transitionPartBits, "a kind of transition")
	t := Transition{AnyOut: parts&hasAnyOut != 0}
	if parts&hasLabel != 0 {
		t.Label = d.text()
	}
	if parts&hasName != 0 {
		t.Name = d.text()
	}
	if parts&hasWording != 0 {
		t.Wording = d.text()
	}
	if parts&hasOwnLine != 0 {
		d.line += int32(unzigzag(d.number()))
		if t.Line = d.line; t.Line < 1 {
			d.fail("a line number is not positive")
		}
	}
	t.Node, t.In, t.Out = d.node(), d.arcs(), d.arcs()
	if parts&hasUpstream != 0 {
		t.Upstream = decodeList(d, len(t.In), d.places)
	}
	if parts&hasInhibitors != 0 {
		t.Inhibitors = d.places()
	}
	if parts&hasResets != 0 {
		t.Resets = d.places()
	}
	return t
}

func (d *decoder) arcs() []Arc {
	v := d.number()
	if v&1 == 1 {
		return []Arc{{int32(v >> 1), 1}}
	}
	return decodeList(d, v>>1, func() Arc {
		v := d.number()
		if v&1 == 1 {
			return Arc{int32(v >> 1), int32(d.number())}
		}
		return Arc{int32(v >> 1), 1}
	})
}

func (d *decoder) places() []int32 {
	last := int32(0)
	return decodeList(d, d.number(), func() int32 {
		last += int32(unzigzag(d.number()))
		return last
	})
}

package nets

import (
	"encoding/binary"
	"math/bits"
)

// The binary form of a net. Numbers are unsigned varints, and a list is its
// length followed by its items.
//
//	net         version, notation<<4 | parts, list of places, list of transitions,
//	            initial arcs, [start places], [list of final arcs], [diagram], [annex]
//	place       name, [node]
//	transition  parts, [label], [name], [wording], [line], [node], in arcs, out arcs,
//	            [upstream places for each input], [inhibitor places], [reset places]
//	line        zigzag difference from the line stored before
//	arcs        list of place<<1 | weighted, [weight]
//	places      list of zigzag differences from the place before
//	diagram     see diagramcodec.go
//	annex       see annexcodec.go
//	text        length<<1 and the bytes, or n<<1 | 1 for the nth of the known texts
//	            followed by the long texts so far
//
// Bits of parts say which bracketed fields follow. Nodes are there if the
// diagram is. An arc list of one plain arc, the commonest kind, is shortened:
// a list's length is stored as length<<1, and such a list as place<<1 | 1.
//
// Versions 1 and 2 have no annex and no wordings, and notation<<3.
const codecVersion = 3

// The optional parts of a net.
const (
	hasStarts = 1 << iota
	hasFinals
	hasDiagram
	hasAnnex
	netPartBits = iota
)

// The optional parts of a transition.
const (
	hasLabel = 1 << iota
	hasName
	hasUpstream
	hasAnyOut
	hasInhibitors
	hasResets
	hasOwnLine
	hasWording
	transitionPartBits = iota
)

// sharedTextLength is the length from which a repeated text is stored once.
const sharedTextLength = 4

// Encode appends a valid net, with its diagram, to buf in a compact versioned
// form. A text that is in known, such as a label that the caller stores
// anyway, is written as its position there.
func (n *Net) Encode(buf []byte, known []string) []byte {
	e := encoder{data: buf, drawn: n.Diagram != nil, texts: make(map[string]int, len(known)), shared: len(known)}
	for i, s := range known {
		e.texts[s] = i
	}
	routed := n.routedTransitions()
	annexed := len(routed)+len(n.Simplifications) > 0
	e.number(codecVersion)
	e.number(int(n.Notation)<<netPartBits | bitIf(annexed, hasAnnex) |
		bitIf(len(n.Starts) > 0, hasStarts) | bitIf(len(n.Finals) > 0, hasFinals) | bitIf(e.drawn, hasDiagram))
	e.number(len(n.Places))
	for _, p := range n.Places {
		e.text(p.Name)
		e.node(p.Node)
	}
	e.number(len(n.Transitions))
	for i := range n.Transitions {
		e.transition(&n.Transitions[i])
	}
	e.arcs(n.Initial)
	if len(n.Starts) > 0 {
		e.places(n.Starts)
	}
	if len(n.Finals) > 0 {
		e.number(len(n.Finals))
		for _, final := range n.Finals {
			e.arcs(final)
		}
	}
	if e.drawn {
		e.diagram(n.Diagram)
	}
	if annexed {
		e.annex(n, routed)
	}
	return e.data
}

func bitIf(present bool, bit int) int {
	if present {
		return bit
	}
	return 0
}

type encoder struct {
	data   []byte
	drawn  bool
	texts  map[string]int // positions among the shared texts
	shared int
	line   int32
}

func (e *encoder) number(v int) { e.data = binary.AppendUvarint(e.data, uint64(v)) }

func zigzag(v int) int { return v<<1 ^ v>>(bits.UintSize-1) }

func (e *encoder) text(s string) {
	if earlier, ok := e.texts[s]; ok {
		e.number(earlier<<1 | 1)
		return
	}
	if len(s) >= sharedTextLength {
		e.texts[s] = e.shared
		e.shared++
	}
	e.number(len(s) << 1)
	e.data = append(e.data, s...)
}

func (e *encoder) node(id NodeID) {
	if e.drawn {
		e.number(int(id))
	}
}

func (e *encoder) transition(t *Transition) {
	e.number(bitIf(t.Label != "", hasLabel) | bitIf(t.Name != "", hasName) | bitIf(t.Wording != "", hasWording) |
		bitIf(len(t.Upstream) > 0, hasUpstream) | bitIf(t.AnyOut, hasAnyOut) |
		bitIf(len(t.Inhibitors) > 0, hasInhibitors) | bitIf(len(t.Resets) > 0, hasResets) | bitIf(t.Line > 0, hasOwnLine))
	for _, s := range []string{t.Label, t.Name, t.Wording} {
		if s != "" {
			e.text(s)
		}
	}
	if t.Line > 0 {
		e.number(zigzag(int(t.Line - e.line)))
		e.line = t.Line
	}
	e.node(t.Node)
	e.arcs(t.In)
	e.arcs(t.Out)
	for _, upstream := range t.Upstream {
		e.places(upstream)
	}
	for _, places := range [][]int32{t.Inhibitors, t.Resets} {
		if len(places) > 0 {
			e.places(places)
		}
	}
}

func (e *encoder) arcs(arcs []Arc) {
	if len(arcs) == 1 && arcs[0].Weight == 1 {
		e.number(int(arcs[0].Place)<<1 | 1)
		return
	}
	e.number(len(arcs) << 1)
	for _, a := range arcs {
		e.number(int(a.Place)<<1 | bitIf(a.Weight != 1, 1))
		if a.Weight != 1 {
			e.number(int(a.Weight))
		}
	}
}

func (e *encoder) places(places []int32) {
	e.number(len(places))
	last := int32(0)
	for _, p := range places {
		e.number(zigzag(int(p - last)))
		last = p
	}
}

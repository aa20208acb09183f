package nets

import (
	"encoding/binary"
	"image/color"
	"math"
)

// The binary form of a diagram, in the terms of encode.go. It follows the net, so
// that a search can stop reading before it.
//
//	diagram     list of nodes, list of edges, list of surrounding nodes, list of links
//	node        id, name, shape, parent, at, size,
//	            parts, [caption], [markers], [host], [type], [work], [references], [line], [file], [fill],
//	            [shadowed by, compensation]
//	fill        red, green, blue, alpha
//	work        list of roles, pool, list of data read, list of data written
//	references  list of calls, list of triggers thrown, list of triggers caught, list of implementations
//	trigger     kind, name
//	edge        from, to, list of points, kind<<3 | parts, [name], [caption], [condition]
//	link        an edge whose ends are zigzag numbers
//	coordinate  zigzag<<1 for a whole number, or 1 and the four bytes of a float32
//
// Version 1 has only the first two lists, and its nodes and edges stop before their parts.
// Version 2 has kind<<2, no references, no conditions, and nothing after a fill.

// The optional parts of a node.
const (
	hasType = 1 << iota
	hasLine
	hasWork
	hasCaption
	hasMarkers
	hasHost
	isInterruptible
	hasFile
	hasFill
	hasReferences
	hasCatchers
	nodePartBits = iota
)

// The optional parts of an edge.
const (
	hasEdgeName = 1 << iota
	hasEdgeCaption
	hasCondition
	edgePartBits = iota
)

func encodeList[T any](e *encoder, items []T, item func(T)) {
	e.number(len(items))
	for _, v := range items {
		item(v)
	}
}

func (e *encoder) diagram(d *Diagram) {
	encodeList(e, d.Nodes, e.diagramNode)
	encodeList(e, d.Edges, func(edge Edge) { e.edge(int(edge.From), int(edge.To), edge) })
	encodeList(e, d.Surroundings, e.diagramNode)
	encodeList(e, d.Links, func(link Edge) { e.edge(zigzag(int(link.From)), zigzag(int(link.To)), link) })
}

func (d *decoder) diagram() *Diagram {
	diagram := &Diagram{Nodes: decodeList(d, d.number(), d.diagramNode)}
	diagram.Edges = decodeList(d, d.number(), d.edge)
	if d.version > 1 {
		diagram.Surroundings = decodeList(d, d.number(), d.diagramNode)
		diagram.Links = decodeList(d, d.number(), func() Edge {
			link := d.edge()
			link.From, link.To = NodeID(unzigzag(int(link.From))), NodeID(unzigzag(int(link.To)))
			return link
		})
	}
	return diagram
}

func (e *encoder) diagramNode(n Node) {
	e.text(n.ID)
	e.text(n.Name)
	e.number(int(n.Shape))
	e.node(n.Parent)
	e.box(Box{n.At, n.Size})
	parts := bitIf(n.Caption != Box{}, hasCaption) | bitIf(n.Markers != 0, hasMarkers) | bitIf(n.Host != 0, hasHost) |
		bitIf(n.Type != "", hasType) | bitIf(n.Work != nil, hasWork) | bitIf(n.Interruptible, isInterruptible) |
		bitIf(n.Line != 0, hasLine) | bitIf(n.File != "", hasFile) | bitIf(n.Fill != color.RGBA{}, hasFill) |
		bitIf(n.Work.hasReferences(), hasReferences) | bitIf(n.ShadowedBy != 0 || n.Compensation != 0, hasCatchers)
	e.number(parts)
	if parts&hasCaption != 0 {
		e.box(n.Caption)
	}
	if parts&hasMarkers != 0 {
		e.number(int(n.Markers))
	}
	if parts&hasHost != 0 {
		e.node(n.Host)
	}
	if parts&hasType != 0 {
		e.text(n.Type)
	}
	if parts&hasWork != 0 {
		encodeList(e, n.Work.Roles, e.text)
		e.text(n.Work.Pool)
		encodeList(e, n.Work.Reads, e.text)
		encodeList(e, n.Work.Writes, e.text)
	}
	if parts&hasReferences != 0 {
		encodeList(e, n.Work.Calls, e.text)
		encodeList(e, n.Work.Throws, e.trigger)
		encodeList(e, n.Work.Catches, e.trigger)
		encodeList(e, n.Work.Implementation, e.text)
	}
	if parts&hasLine != 0 {
		e.number(int(n.Line))
	}
	if parts&hasFile != 0 {
		e.text(n.File)
	}
	if parts&hasFill != 0 {
		for _, channel := range [...]uint8{n.Fill.R, n.Fill.G, n.Fill.B, n.Fill.A} {
			e.number(int(channel))
		}
	}
	if parts&hasCatchers != 0 {
		e.node(n.ShadowedBy)
		e.node(n.Compensation)
	}
}

func (d *decoder) diagramNode() Node {
	n := Node{
		ID: d.text(), Name: d.text(), Shape: Shape(d.below(int(lastShape)+1, "a shape")),
		Parent: d.node(), At: d.point(), Size: d.point(),
	}
	if d.version == 1 {
		return n
	}
	parts := d.below(1<<nodePartBits, "a kind of node")
	n.Interruptible = parts&isInterruptible != 0
	if parts&hasCaption != 0 {
		n.Caption = d.box()
	}
	if parts&hasMarkers != 0 {
		n.Markers = Markers(d.number())
	}
	if parts&hasHost != 0 {
		n.Host = d.node()
	}
	if parts&hasType != 0 {
		n.Type = d.text()
	}
	if parts&hasWork != 0 {
		n.Work = &Work{Roles: d.textList(), Pool: d.text(), Reads: d.textList(), Writes: d.textList()}
	}
	if w := n.Work; w != nil && parts&hasReferences != 0 {
		w.Calls, w.Throws, w.Catches, w.Implementation = d.textList(), d.triggers(), d.triggers(), d.textList()
	}
	if parts&hasLine != 0 {
		n.Line = int32(d.number())
	}
	if parts&hasFile != 0 {
		n.File = d.text()
	}
	if parts&hasFill != 0 {
		channel := func() uint8 { return uint8(d.below(math.MaxUint8+1, "a colour")) }
		n.Fill = color.RGBA{R: channel(), G: channel(), B: channel(), A: channel()}
	}
	if parts&hasCatchers != 0 {
		n.ShadowedBy, n.Compensation = d.node(), d.node()
	}
	return n
}

func (w *Work) hasReferences() bool {
	return w != nil && len(w.Calls)+len(w.Throws)+len(w.Catches)+len(w.Implementation) > 0
}

func (e *encoder) trigger(t Trigger) {
	e.number(int(t.Kind))
	e.text(t.Name)
}

func (d *decoder) triggers() []Trigger {
	return decodeList(d, d.number(), func() Trigger { return Trigger{Kind: Markers(d.number()), Name: d.text()} })
}

func (e *encoder) edge(from, to int, edge Edge) {
	e.number(from)
	e.number(to)
	encodeList(e, edge.Route, e.point)
	parts := bitIf(edge.Name != "", hasEdgeName) | bitIf(edge.Caption != Box{}, hasEdgeCaption) | bitIf(edge.Condition != "", hasCondition)
	e.number(int(edge.Kind)<<edgePartBits | parts)
	if parts&hasEdgeName != 0 {
		e.text(edge.Name)
	}
	if parts&hasEdgeCaption != 0 {
		e.box(edge.Caption)
	}
	if parts&hasCondition != 0 {
		e.text(edge.Condition)
	}
}

func (d *decoder) edge() Edge {
	edge := Edge{From: d.node(), To: d.node(), Route: decodeList(d, d.number(), d.point)}
	if d.version == 1 {
		return edge
	}
	kind, parts := d.kindAndParts(int(lastEdgeKind), edgePartBits, "a kind of edge")
	edge.Kind = EdgeKind(kind)
	if parts&hasEdgeName != 0 {
		edge.Name = d.text()
	}
	if parts&hasEdgeCaption != 0 {
		edge.Caption = d.box()
	}
	if parts&hasCondition != 0 {
		edge.Condition = d.text()
	}
	return edge
}

func (e *encoder) box(b Box) {
	e.point(b.At)
	e.point(b.Size)
}

func (d *decoder) box() Box { return Box{d.point(), d.point()} }

func (e *encoder) point(p Point) {
	const exact = 1 << 24 // a float32 holds every whole number below this
	for _, v := range []float32{p.X, p.Y} {
		if -exact < v && v < exact && v == float32(int(v)) {
			e.number(zigzag(int(v)) << 1)
		} else {
			e.data = binary.LittleEndian.AppendUint32(append(e.data, 1), math.Float32bits(v))
		}
	}
}

func (d *decoder) point() Point { return Point{d.coordinate(), d.coordinate()} }

func (d *decoder) coordinate() float32 {
	v := d.number()
	if v&1 == 0 {
		return float32(unzigzag(v >> 1))
	}
	if v != 1 || len(d.data)-d.at < 4 {
		d.fail("a coordinate is malformed")
		return 0
	}
	d.at += 4
	return math.Float32frombits(binary.LittleEndian.Uint32(d.data[d.at-4:]))
}

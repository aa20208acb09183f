package drawing

import (
	"context"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/nets"
)

// Sizes are estimates for 12-pixel type, which is made smaller where a name does not fit.
const (
	letterWidth = 6.8
	lineHeight  = 14
	maxLines    = 5
	// inset is the margin inside a subprocess. At the top it is doubled, to make room for the name.
	inset = 20
)

// A part is the nodes and edges directly inside one subprocess, or at the top level.
type part struct{ nodes, edges []int }

// An arranger lays out a drawing in layers: EPCs downwards, all else to the right.
type arranger struct {
	*Drawing
	// parts is keyed by the position of the subprocess, and by [none] for the top level.
	parts map[int]*part
}

// arrange lays out on one sheet all that lies within a node, or for [none] the whole model.
func (d *Drawing) arrange(ctx context.Context, sheet int, attachments []Edge) error {
	a := arranger{d, map[int]*part{sheet: {}}}
	within := func(node int) bool {
		for node = parentOf(d.Nodes[node]); node != sheet && node != none; {
			node = parentOf(d.Nodes[node])
		}
		return node == sheet
	}
	for i := range d.Nodes {
		if n := &d.Nodes[i]; within(i) {
			parent := parentOf(*n)
			if a.parts[parent] == nil {
				a.parts[parent] = &part{}
			}
			a.parts[parent].nodes, n.sheet, n.caption = append(a.parts[parent].nodes, i), sheet, box{}
		}
	}
	for _, e := range attachments {
		if within(e.To) {
			d.Edges = append(d.Edges, e)
		}
	}
	for i := range d.Edges {
		if e := &d.Edges[i]; within(e.From) {
			e.Route, e.sheet, e.caption = nil, sheet, box{} // an edge that leaves its subprocess stays a straight line
			if parent := parentOf(d.Nodes[e.From]); parent == parentOf(d.Nodes[e.To]) {
				a.parts[parent].edges = append(a.parts[parent].edges, i)
			}
		}
	}
	if _, err := a.layOut(ctx, a.parts[sheet]); err != nil {
		return err
	}
	a.move(a.parts[sheet], Point{})
	return nil
}

// layOut places a part relative to its own corner, innermost parts first, and returns its size.
func (a *arranger) layOut(ctx context.Context, p *part) (Point, error) {
	graph := layout.Graph{Gap: layout.Point{X: 32, Y: 22}, Square: a.notation != nets.PetriNet}
	local := map[int]int{}
	for i, id := range p.nodes {
		n := &a.Nodes[id]
		var room Point
		n.Size, room = a.measure(n)
		if a.parts[id] != nil {
			inside, err := a.layOut(ctx, a.parts[id])
			if err != nil {
				return Point{}, err
			}
			n.Size = Point{max(n.Size[0], inside[0]+2*inset), inside[1] + 3*inset}
		}
		local[id] = i
		graph.Nodes = append(graph.Nodes, layout.Node{Size: a.toLayers(n.Size), Room: a.toLayers(room), Junction: n.Shape.isGateway()})
	}
	for _, id := range p.edges {
		graph.Edges = append(graph.Edges, layout.Edge{From: local[a.Edges[id].From], To: local[a.Edges[id].To]})
	}
	l, err := layout.Arrange(ctx, graph)
	if err != nil {
		return Point{}, err
	}
	for i, id := range p.nodes {
		n, centre := &a.Nodes[id], a.fromLayers(l.Centres[i])
		n.At = Point{centre[0] - n.Size[0]/2, centre[1] - n.Size[1]/2}
	}
	for i, id := range p.edges {
		for _, point := range l.Routes[i] {
			a.Edges[id].Route = append(a.Edges[id].Route, a.fromLayers(point))
		}
	}
	return a.fromLayers(l.Size), nil
}

func (a *arranger) toLayers(p Point) layout.Point {
	if a.notation == nets.EPC {
		return layout.Point{X: p[1], Y: p[0]}
	}
	return layout.Point{X: p[0], Y: p[1]}
}

// fromLayers undoes toLayers, which is its own inverse.
func (a *arranger) fromLayers(p layout.Point) Point { return pointOf(a.toLayers(pointOf(p))) }

// move shifts a part, and puts the parts within it inside their subprocesses.
func (a *arranger) move(p *part, by Point) {
	for _, id := range p.edges {
		for i, point := range a.Edges[id].Route {
			a.Edges[id].Route[i] = Point{point[0] + by[0], point[1] + by[1]}
		}
	}
	for _, id := range p.nodes {
		n := &a.Nodes[id]
		n.At = Point{n.At[0] + by[0], n.At[1] + by[1]}
		if a.parts[id] != nil {
			a.move(a.parts[id], Point{n.At[0] + inset, n.At[1] + 2*inset})
		}
	}
}

// measure returns the size of a node, and the room that it needs with its caption.
func (a *arranger) measure(n *Node) (size, room Point) {
	shape := nets.Shape(n.Shape)
	switch {
	case shape == nets.PlaceShape:
		size = Point{26, 26}
	case shape == nets.TransitionShape && n.Label == "":
		return Point{10, 32}, room
	case shape == nets.TransitionShape:
		text := textSize(n.Name, 15)
		return Point{max(32, text[0]+16), max(32, text[1]+14)}, room
	case a.notation == nets.EPC && n.Shape.isGateway():
		return Point{30, 30}, room
	case a.notation == nets.EPC:
		return Point{136, max(52, textSize(n.Name, 16)[1]+12)}, room
	case shape == nets.Activity, shape == nets.Subprocess:
		return Point{116, max(68, textSize(n.Name, 15)[1]+16)}, room
	case n.Shape.isGateway():
		size = Point{44, 44}
	default:
		size = Point{34, 34}
	}
	if caption := textSize(n.Name, 15); caption[0] > 0 && !n.Anonymous {
		room = Point{caption[0], size[1] + 2*caption[1]}
		if n.Shape.isGateway() {
			room[0] *= 1.5 // it may have to stand beside a line
		}
	}
	return size, room
}

// textSize estimates the box of a text that is broken into lines of some letters.
func textSize(text string, letters int) Point {
	lines, line, longest := 1.0, -1, 0
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) || r == '.' || r == '_' }) {
		length := utf8.RuneCountInString(word)
		if line >= 0 && line+1+length > letters {
			lines, line = lines+1, -1
		}
		line += 1 + length
		longest = max(longest, line)
	}
	lines += math.Floor(float64(longest) / float64(letters+4)) // a long word is broken
	return Point{math.Ceil(float64(min(longest, letters+4)) * letterWidth), min(lines, maxLines) * lineHeight}
}

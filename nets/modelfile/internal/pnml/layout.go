package pnml

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// defaultSize is that of a node whose file gives none.
var defaultSize = nets.Point{X: 30, Y: 30}

// draw gives the net a diagram if the file lays all of it out on one page. If
// not, it makes one without positions where there are roles to keep, and
// otherwise leaves the source lines on the transitions.
func (r *reader) draw() {
	if r.net.Notation != nets.PetriNet || r.net.Diagram != nil {
		return
	}
	laidOut := r.pagesDrawn == 1 && len(r.net.Places) == len(r.places) && r.hasLayout()
	if !laidOut && !r.hasWork {
		for i, e := range r.transitions {
			if t := &r.net.Transitions[i]; t.Label != "" {
				t.Line = int32(e.Line())
			}
		}
		return
	}
	d := &nets.Diagram{}
	// The parts of a WoPeD operator are drawn as one node.
	operators := map[string]nets.NodeID{}
	add := func(elements []*xmltree.Element, i int, shape nets.Shape) nets.NodeID {
		node := nets.Node{Shape: shape} // a helper has no element
		if i < len(elements) {
			operator := operatorOf(elements[i])
			if id, ok := operators[operator]; ok {
				return id
			}
			if operator != "" {
				operators[operator] = nets.NodeID(len(d.Nodes) + 1)
			}
			node = r.drawNode(elements[i], shape, laidOut)
		}
		d.Nodes = append(d.Nodes, node)
		return nets.NodeID(len(d.Nodes))
	}
	for i := range r.net.Transitions {
		t := &r.net.Transitions[i]
		t.Node = add(r.transitions, i, nets.TransitionShape)
		if n := d.Node(t.Node); t.Label != "" {
			n.Name, n.Type, n.Work = t.Label, "transition", cmp.Or(n.Work, workOf(r.transitions[i]))
		}
	}
	for i := range r.net.Places {
		r.net.Places[i].Node = add(r.places, i, nets.PlaceShape)
	}
	r.net.Diagram = d
	if laidOut {
		r.drawArcs(d)
	}
}

func (r *reader) drawArcs(d *nets.Diagram) {
	drawn := map[[2]nets.NodeID]bool{}
	for _, a := range r.arcs {
		from, to := r.net.Places[a.place].Node, r.net.Transitions[a.transition].Node
		if a.kind == output {
			from, to = to, from
		}
		if ends := [2]nets.NodeID{from, to}; from != to && !drawn[ends] {
			drawn[ends] = true
			d.Edges = append(d.Edges, nets.Edge{From: from, To: to, Route: route(a.Element, d.Node(from), d.Node(to))})
		}
	}
}

// hasLayout is false if a node has no position, or if most share one, as they
// do from tools that write a placeholder.
func (r *reader) hasLayout() bool {
	if len(r.places) == 0 || r.places[0].Child("graphics") == nil {
		return false
	}
	distinct := map[nets.Point]bool{}
	parts := 0
	for _, e := range slices.Concat(r.places, r.transitions) {
		at, ok := point(e.Child("graphics").Child("position"))
		if !ok {
			return false
		}
		distinct[at] = true
		if operatorOf(e) == "" {
			parts++
		}
	}
	return 2*len(distinct) > parts+1
}

func (r *reader) drawNode(e *xmltree.Element, shape nets.Shape, laidOut bool) nets.Node {
	n := nets.Node{Name: nameOf(e), Shape: shape, Line: int32(e.Line())}
	if n.Name == "" {
		n.ID = e.Attr("id")
	}
	if !laidOut {
		return n
	}
	n.Size = defaultSize
	graphics := e.Child("graphics")
	if size, ok := point(graphics.Child("dimension")); ok && size.X > 0 && size.Y > 0 {
		n.Size = size
	}
	n.At, _ = point(graphics.Child("position"))
	if !r.cornerPositions {
		n.At = nets.Point{X: n.At.X - n.Size.X/2, Y: n.At.Y - n.Size.Y/2}
	}
	return n
}

// route returns an arc's line from centre to centre, or nil if it is straight.
func route(arc *xmltree.Element, from, to *nets.Node) []nets.Point {
	bends := points(arc.Child("graphics"), "position")
	if path := points(arc, "arcpath"); len(path) > 2 {
		bends = path[1 : len(path)-1]
	}
	if len(bends) == 0 {
		return nil
	}
	return slices.Concat([]nets.Point{centre(from)}, bends, []nets.Point{centre(to)})
}

func centre(n *nets.Node) nets.Point {
	return nets.Point{X: n.At.X + n.Size.X/2, Y: n.At.Y + n.Size.Y/2}
}

func points(parent *xmltree.Element, name string) []nets.Point {
	var all []nets.Point
	for e := range parent.All(name) {
		if p, ok := point(e); ok {
			all = append(all, p)
		}
	}
	return all
}

func point(e *xmltree.Element) (p nets.Point, ok bool) {
	const farthest = 1e9 // also rules out infinities and NaN
	x, errX := strconv.ParseFloat(e.Attr("x"), 32)
	y, errY := strconv.ParseFloat(e.Attr("y"), 32)
	if errX != nil || errY != nil || !(math.Abs(x) < farthest && math.Abs(y) < farthest) {
		return p, false
	}
	return nets.Point{X: float32(x), Y: float32(y)}, true
}

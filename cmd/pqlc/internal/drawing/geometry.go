package drawing

import (
	"cmp"
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A box is a rectangle. The zero value stands for no box.
type box struct{ at, size Point }

func (n *Node) box() box { return box{n.At, n.Size} }

func (b box) centre() Point { return Point{b.at[0] + b.size[0]/2, b.at[1] + b.size[1]/2} }

func (b box) area() float64 { return b.size[0] * b.size[1] }

func (b box) holds(p Point) bool {
	return math.Abs(p[0]-b.centre()[0]) < b.size[0]/2 && math.Abs(p[1]-b.centre()[1]) < b.size[1]/2
}

func (b box) grown(by float64) box {
	return box{Point{b.at[0] - by, b.at[1] - by}, Point{b.size[0] + 2*by, b.size[1] + 2*by}}
}

func (b box) union(other box) box {
	if b == (box{}) || other == (box{}) {
		return cmp.Or(b, other)
	}
	for axis := range b.at {
		end := max(b.at[axis]+b.size[axis], other.at[axis]+other.size[axis])
		b.at[axis] = min(b.at[axis], other.at[axis])
		b.size[axis] = end - b.at[axis]
	}
	return b
}

// A motion scales a part of a drawing, and then moves it.
type motion struct {
	scale float64
	by    Point
}

func (m motion) point(p Point) Point { return Point{p[0]*m.scale + m.by[0], p[1]*m.scale + m.by[1]} }

func (m motion) box(b box) box {
	if b == (box{}) {
		return b
	}
	return box{m.point(b.at), Point{b.size[0] * m.scale, b.size[1] * m.scale}}
}

// apply moves each sheet by its own motion.
func (d *Drawing) apply(motionOf func(sheet int) motion) {
	for _, nodes := range [...][]Node{d.Nodes, d.surroundings} {
		for i := range nodes {
			n, m := &nodes[i], motionOf(nodes[i].sheet)
			moved := m.box(n.box())
			n.At, n.Size, n.caption = moved.at, moved.size, m.box(n.caption)
		}
	}
	for _, edges := range [...][]Edge{d.Edges, d.links} {
		for i := range edges {
			e, m := &edges[i], motionOf(edges[i].sheet)
			e.Route, e.caption = slices.Clone(e.Route), m.box(e.caption)
			for k, p := range e.Route {
				e.Route[k] = m.point(p)
			}
		}
	}
}

// scaleForReading changes a file's unit so that a typical task has room for its
// name. Tools measure in pixels, points or tenths of a millimetre.
func (d *Drawing) scaleForReading() {
	const leastWidth, mostWidth = 100, 120
	var widths []float64
	for _, n := range d.Nodes {
		if nets.Shape(n.Shape) == nets.Activity && n.Size[0] > 0 {
			widths = append(widths, n.Size[0])
		}
	}
	scale := 1.25 // a Petri net, whose names stand between its nodes
	if len(widths) > 0 {
		slices.Sort(widths)
		median := widths[len(widths)/2]
		scale = min(max(median, leastWidth), mostWidth) / max(median, 1)
	}
	d.apply(func(int) motion { return motion{scale: scale} })
}

// clipped returns an edge's route from outline to outline. Files end a route at
// the outline, the box or the centre of a node, or give none.
func (d *Drawing) clipped(e *Edge) []Point {
	from, to := d.end(e.From), d.end(e.To)
	route := slices.Compact(slices.Clone(e.Route))
	if len(route) < 2 {
		if from == nil || to == nil {
			return nil
		}
		route = []Point{from.centre(), to.centre()}
	}
	for _, end := range [...]*Node{from, to} {
		slices.Reverse(route)
		if end != nil && !end.isArea() {
			route = end.meet(route, d.notation)
		}
	}
	for i, p := range route {
		route[i] = p.rounded()
	}
	return route
}

// meet lengthens or shortens a route so that it ends on the node's outline.
func (n *Node) meet(route []Point, notation nets.Notation) []Point {
	for len(route) > 2 && n.covers(route[len(route)-2], notation) {
		route = route[:len(route)-1]
	}
	last := len(route) - 1
	outside, centre := route[last-1], n.centre()
	dx, dy := route[last][0]-outside[0], route[last][1]-outside[1]
	nearest := ((centre[0]-outside[0])*dx + (centre[1]-outside[1])*dy) / (dx*dx + dy*dy)
	inside := Point{outside[0] + nearest*dx, outside[1] + nearest*dy}
	if !(nearest > 0) || !n.covers(inside, notation) || n.covers(outside, notation) {
		return route
	}
	const halvings = 24 // to well below a pixel
	for range halvings {
		if middle := (Point{(inside[0] + outside[0]) / 2, (inside[1] + outside[1]) / 2}); n.covers(middle, notation) {
			inside = middle
		} else {
			outside = middle
		}
	}
	route[last] = outside
	return route
}

func (n *Node) centre() Point { return n.box().centre() }

// isArea is true of the shapes that others lie on, and that a line may end anywhere in.
func (n *Node) isArea() bool {
	return slices.Contains([]nets.Shape{nets.PoolShape, nets.LaneShape, nets.GroupShape}, nets.Shape(n.Shape))
}

// covers reports whether a point is inside the outline of the node.
func (n *Node) covers(p Point, notation nets.Notation) bool {
	centre := n.centre()
	x, y := math.Abs(p[0]-centre[0])/(n.Size[0]/2), math.Abs(p[1]-centre[1])/(n.Size[1]/2)
	switch shape := nets.Shape(n.Shape); {
	case shape == nets.TransitionShape, shape == nets.Activity, shape == nets.Subprocess,
		shape == nets.DataObjectShape, shape == nets.DataStoreShape, shape == nets.AnnotationShape:
		return x < 1 && y < 1
	case n.Shape.isGateway() && notation == nets.BPMN:
		return x+y < 1
	case !n.Shape.isGateway() && shape != nets.UnitShape && notation == nets.EPC:
		const tip = 0.2 // of half a hexagon's width
		return y < 1 && x < 1-tip*y
	}
	return x*x+y*y < 1
}

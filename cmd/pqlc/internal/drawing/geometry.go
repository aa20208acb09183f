package drawing

import (
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// hasFileLayout is false if a node has no size, or if most share a position,
// as they do from tools that write a placeholder.
func (g *Graph) hasFileLayout() bool {
	positions := map[Point]bool{}
	for _, n := range g.nodes {
		if n.Size[0] <= 0 || n.Size[1] <= 0 {
			return false
		}
		positions[n.At] = true
	}
	return 2*len(positions) > len(g.nodes)
}

// scaleForReading changes a file's unit so that a typical task has room for its
// name. Tools measure in pixels, points or tenths of a millimetre.
func (d *Drawing) scaleForReading() {
	const leastWidth, mostWidth = 100, 120
	var widths []float64
	for _, n := range d.Nodes {
		if nets.Shape(n.Shape) == nets.Activity {
			widths = append(widths, n.Size[0])
		}
	}
	scale := 1.25 // a Petri net, whose names stand between its nodes
	if len(widths) > 0 {
		slices.Sort(widths)
		median := widths[len(widths)/2]
		scale = min(max(median, leastWidth), mostWidth) / max(median, 1)
	}
	scaled := func(p Point) Point { return Point{p[0] * scale, p[1] * scale} }
	for i := range d.Nodes {
		n := &d.Nodes[i]
		n.At, n.Size = scaled(n.At), scaled(n.Size)
	}
	for i := range d.Edges {
		route := slices.Clone(d.Edges[i].Route)
		for k, p := range route {
			route[k] = scaled(p)
		}
		d.Edges[i].Route = route
	}
}

// clipped returns an edge's route from outline to outline. Files end a route at
// the outline, the box or the centre of a node, or give none.
func (d *Drawing) clipped(e *Edge, notation nets.Notation) []Point {
	from, to := &d.Nodes[e.From], &d.Nodes[e.To]
	route := slices.Compact(slices.Clone(e.Route))
	if len(route) < 2 {
		route = []Point{from.centre(), to.centre()}
	}
	for _, end := range [...]*Node{from, to} {
		slices.Reverse(route)
		route = end.meet(route, notation)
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

func (n *Node) centre() Point { return Point{n.At[0] + n.Size[0]/2, n.At[1] + n.Size[1]/2} }

// covers reports whether a point is inside the outline that the page draws for the node.
func (n *Node) covers(p Point, notation nets.Notation) bool {
	centre := n.centre()
	x, y := math.Abs(p[0]-centre[0])/(n.Size[0]/2), math.Abs(p[1]-centre[1])/(n.Size[1]/2)
	switch shape := nets.Shape(n.Shape); {
	case shape == nets.TransitionShape, shape == nets.Activity, shape == nets.Subprocess:
		return x < 1 && y < 1
	case n.Shape.isGateway() && notation == nets.BPMN:
		return x+y < 1
	case !n.Shape.isGateway() && notation == nets.EPC:
		const tip = 0.2 // of half a hexagon's width
		return y < 1 && x < 1-tip*y
	}
	return x*x+y*y < 1
}

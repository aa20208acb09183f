package drawing

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// Draw sets the positions, markers and surroundings of a diagram, whose nodes and edges have the given figures.
func Draw(d *nets.Diagram, nodes, edges []*Figure) {
	for i, f := range nodes {
		f.drawNode(&d.Nodes[i])
	}
	markCollapsed(d, nodes)
	panels, panelOf := panelsOf(d, nodes)
	for i, f := range edges {
		f.drawEdge(&d.Edges[i])
		if p := panelOf[d.Edges[i].From-1]; p != nil {
			p.edges, p.ids[f] = append(p.edges, i), 0
		}
	}
	bottoms := map[nets.NodeID]float32{}
	for _, p := range panels {
		shapes, links := p.surround(d)
		top, bottom := p.extent(d, shapes)
		if above, taken := bottoms[p.owner]; taken {
			p.shift(d, shapes, links, above+panelGap-top)
			bottom += above + panelGap - top
		}
		bottoms[p.owner] = bottom
	}
}

func (f *Figure) drawNode(n *nets.Node) {
	n.At, n.Size, n.Caption, n.Markers, n.Fill = f.Box.At, f.Box.Size, f.Caption, f.Markers, f.Fill
}

func (f *Figure) drawEdge(e *nets.Edge) {
	e.Name, e.Caption, e.Kind, e.Route = f.Name, f.Caption, f.Kind, slices.Clone(f.Route)
}

// markCollapsed goes by where the content of a node is drawn, since tools set isExpanded loosely.
func markCollapsed(d *nets.Diagram, nodes []*Figure) {
	within := map[nets.NodeID]bool{}
	for i, n := range d.Nodes {
		if parent := d.Node(n.Parent); parent != nil {
			centre, plane := nodes[i].centre(), nodes[i].Plane
			x, y := centre.X-parent.At.X, centre.Y-parent.At.Y
			inside := plane == nodes[n.Parent-1].Plane && (plane == nil || 0 < x && x < parent.Size.X && 0 < y && y < parent.Size.Y)
			within[n.Parent] = within[n.Parent] || inside
		}
	}
	for id, inside := range within {
		if n := d.Node(id); inside && n.Shape == nets.Subprocess {
			n.Markers &^= nets.Collapsed
		} else {
			n.Markers |= nets.Collapsed
		}
	}
}

// A panel is the part of a sheet that comes from one plane. The panels of a sheet stand one below the other.
type panel struct {
	plane *Plane
	// owner is the collapsed node whose sheet it is on, or zero.
	owner nets.NodeID
	// container is the process or subprocess that holds its first node.
	container *Figure
	// ids has, for each figure on the panel, what [nets.Diagram.Links] call it.
	ids map[*Figure]nets.NodeID
	// nodes and edges are positions in the diagram's lists.
	nodes, edges []int
}

// panelGap is the space between two panels of a sheet, about a task's height.
const panelGap = 80

func panelsOf(d *nets.Diagram, nodes []*Figure) (all, panelOf []*panel) {
	type key struct {
		plane *Plane
		owner nets.NodeID
	}
	known := map[key]*panel{}
	panelOf = make([]*panel, len(nodes))
	for i, f := range nodes {
		if f.Plane == nil {
			continue
		}
		owner := d.Nodes[i].Parent
		for owner != 0 && d.Node(owner).Markers&nets.Collapsed == 0 {
			owner = d.Node(owner).Parent
		}
		p := known[key{f.Plane, owner}]
		if p == nil {
			p = &panel{plane: f.Plane, owner: owner, container: f.Holder, ids: map[*Figure]nets.NodeID{}}
			all, known[key{f.Plane, owner}] = append(all, p), p
		}
		panelOf[i], p.nodes, p.ids[f] = p, append(p.nodes, i), nets.NodeID(i+1)
	}
	return all, panelOf
}

func (p *panel) eachShape(d *nets.Diagram, surroundings []nets.Node, visit func(*nets.Node)) {
	for _, i := range p.nodes {
		visit(&d.Nodes[i])
	}
	for i := range surroundings {
		visit(&surroundings[i])
	}
}

func (p *panel) extent(d *nets.Diagram, surroundings []nets.Node) (top, bottom float32) {
	top, bottom = d.Nodes[p.nodes[0]].At.Y, d.Nodes[p.nodes[0]].At.Y
	p.eachShape(d, surroundings, func(n *nets.Node) { top, bottom = min(top, n.At.Y), max(bottom, n.At.Y+n.Size.Y) })
	return top, bottom
}

func (p *panel) shift(d *nets.Diagram, surroundings []nets.Node, links []nets.Edge, down float32) {
	shiftCaption := func(caption *nets.Box) {
		if *caption != (nets.Box{}) {
			caption.At.Y += down
		}
	}
	shiftEdge := func(e *nets.Edge) {
		shiftCaption(&e.Caption)
		for i := range e.Route {
			e.Route[i].Y += down
		}
	}
	p.eachShape(d, surroundings, func(n *nets.Node) {
		n.At.Y += down
		shiftCaption(&n.Caption)
	})
	for _, i := range p.edges {
		shiftEdge(&d.Edges[i])
	}
	for i := range links {
		shiftEdge(&links[i])
	}
}

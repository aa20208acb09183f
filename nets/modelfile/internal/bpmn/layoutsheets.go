package bpmn

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// This file gives a translated model the look that its file has. A file draws
// on planes. A diagram has sheets: one for the model, and one for the inside of
// each collapsed subprocess or followed call. A sheet is mostly one plane.

// A source is the element that a node or an edge stands for, and its file's root.
type source struct{ root, element *xmltree.Element }

// layouts holds the layout of each file that was asked for.
type layouts struct {
	files map[*xmltree.Element]*fileLayout
}

func newLayouts() *layouts { return &layouts{map[*xmltree.Element]*fileLayout{}} }

type fileLayout struct {
	drawings drawings
	elements map[string]*xmltree.Element
	parents  map[*xmltree.Element]*xmltree.Element
	// pools has the participant that performs each process, by the ID of that.
	pools map[string]*xmltree.Element
	// copied counts the shapes and edges that models have looked through for their surroundings.
	copied int
}

func (l *layouts) of(root *xmltree.Element) *fileLayout {
	f := l.files[root]
	if f == nil {
		f = &fileLayout{
			drawings: readDrawings(root), elements: map[string]*xmltree.Element{},
			parents: map[*xmltree.Element]*xmltree.Element{}, pools: map[string]*xmltree.Element{},
		}
		f.list(root)
		l.files[root] = f
	}
	return f
}

func (f *fileLayout) list(parent *xmltree.Element) {
	if parent == nil {
		return
	}
	for _, e := range parent.Children {
		if e.Name == "BPMNDiagram" || e.Name == "extensionElements" {
			continue
		}
		if id := localID(e.Attr("id")); id != "" && f.elements[id] == nil {
			f.elements[id] = e
		}
		if e.Name == "participant" {
			f.pools[localID(e.Attr("processRef"))] = e
		}
		if len(e.Children) > 0 || e.Attr("id") != "" {
			f.parents[e] = parent
			f.list(e)
		}
	}
}

func (f *fileLayout) drawingOf(e *xmltree.Element) drawing { return f.drawings[localID(e.Attr("id"))] }

// A panel is the part of a sheet that comes from one plane.
type panel struct {
	file  *fileLayout
	plane *xmltree.Element
	// owner is the collapsed node whose sheet it is on, or zero.
	owner nets.NodeID
	// container is the process or subprocess that holds its first node.
	container *xmltree.Element
	// ids has the end of a link for each element on the panel.
	ids map[*xmltree.Element]nets.NodeID

	nodes, edges        []int
	surroundings, links span
}

type span struct{ from, to int }

// draw sets the positions, markers and surroundings of a diagram, whose nodes and edges have the given sources.
func (l *layouts) draw(d *nets.Diagram, nodes, flows []source) {
	planes := make([]*xmltree.Element, len(nodes))
	for i, s := range nodes {
		planes[i] = l.of(s.root).drawNode(&d.Nodes[i], s.element)
	}
	markCollapsed(d, planes)
	panels, panelOf := l.panels(d, nodes, planes)
	for i, s := range flows {
		edge := &d.Edges[i]
		l.of(s.root).drawEdge(edge, s.element)
		if p := panelOf[edge.From-1]; p != nil {
			p.edges, p.ids[s.element] = append(p.edges, i), 0
		}
	}
	bottoms := map[nets.NodeID]float32{}
	for _, p := range panels {
		p.surround(d)
		top, bottom := p.extent(d)
		if above, taken := bottoms[p.owner]; taken {
			p.shift(d, above+panelGap-top)
			bottom += above + panelGap - top
		}
		bottoms[p.owner] = bottom
	}
}

// panelGap is the space between two panels of a sheet, about a task's height.
const panelGap = 80

// markCollapsed goes by where the content of a node is drawn, since tools set isExpanded loosely.
func markCollapsed(d *nets.Diagram, planes []*xmltree.Element) {
	within := map[nets.NodeID]bool{}
	for i, n := range d.Nodes {
		if parent := d.Node(n.Parent); parent != nil {
			x, y := n.At.X+n.Size.X/2-parent.At.X, n.At.Y+n.Size.Y/2-parent.At.Y
			inside := planes[i] == planes[n.Parent-1] && (planes[i] == nil || 0 < x && x < parent.Size.X && 0 < y && y < parent.Size.Y)
			within[n.Parent] = within[n.Parent] || inside
		}
	}
	for id, inside := range within {
		if n := d.Node(id); inside && n.Shape == nets.Subprocess && n.Type != "callActivity" {
			n.Markers &^= nets.Collapsed
		} else {
			n.Markers |= nets.Collapsed
		}
	}
}

func (l *layouts) panels(d *nets.Diagram, nodes []source, planes []*xmltree.Element) (all, panelOf []*panel) {
	type key struct {
		plane *xmltree.Element
		owner nets.NodeID
	}
	known := map[key]*panel{}
	panelOf = make([]*panel, len(nodes))
	for i, s := range nodes {
		if planes[i] == nil {
			continue
		}
		owner := d.Nodes[i].Parent
		for owner != 0 && d.Node(owner).Markers&nets.Collapsed == 0 {
			owner = d.Node(owner).Parent
		}
		p := known[key{planes[i], owner}]
		if p == nil {
			f := l.of(s.root)
			p = &panel{file: f, plane: planes[i], owner: owner, container: f.parents[s.element], ids: map[*xmltree.Element]nets.NodeID{}}
			all, known[key{planes[i], owner}] = append(all, p), p
		}
		panelOf[i], p.nodes, p.ids[s.element] = p, append(p.nodes, i), nets.NodeID(i+1)
	}
	return all, panelOf
}

func (p *panel) eachNode(d *nets.Diagram, visit func(*nets.Node)) {
	for _, i := range p.nodes {
		visit(&d.Nodes[i])
	}
	for i := p.surroundings.from; i < p.surroundings.to; i++ {
		visit(&d.Surroundings[i])
	}
}

func (p *panel) extent(d *nets.Diagram) (top, bottom float32) {
	top, bottom = d.Nodes[p.nodes[0]].At.Y, d.Nodes[p.nodes[0]].At.Y
	p.eachNode(d, func(n *nets.Node) { top, bottom = min(top, n.At.Y), max(bottom, n.At.Y+n.Size.Y) })
	return top, bottom
}

func (p *panel) shift(d *nets.Diagram, down float32) {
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
	p.eachNode(d, func(n *nets.Node) {
		n.At.Y += down
		shiftCaption(&n.Caption)
	})
	for _, i := range p.edges {
		shiftEdge(&d.Edges[i])
	}
	for i := p.links.from; i < p.links.to; i++ {
		shiftEdge(&d.Links[i])
	}
}

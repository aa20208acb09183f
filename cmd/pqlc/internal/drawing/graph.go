package drawing

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/layout"
	"github.com/pqlc/pqlc/nets"
)

// A Graph is the nodes and edges that stand for a net: those of its diagram, or
// else its transitions and places. Their positions are the same in every [Drawing].
type Graph struct {
	net   *nets.Net
	nodes []Node
	edges []Edge
	// surroundings and links are the fields of [nets.Diagram] with those names.
	surroundings []Node
	links        []Edge
	// edgeAt finds the first edge between two nodes.
	edgeAt map[[2]int]int
}

// none is the node of a place or transition that is not drawn.
const none = -1

// NewGraph returns the graph of a valid net.
func NewGraph(net *nets.Net) *Graph {
	g, undrawn := &Graph{net: net, edgeAt: map[[2]int]int{}}, &nets.Node{}
	if net.Diagram != nil {
		g.addDiagram(net.Diagram)
	} else {
		for _, t := range net.Transitions {
			g.nodes = append(g.nodes, Node{Shape: Shape(nets.TransitionShape), Name: cmp.Or(t.OwnLabel(), t.Name), element: undrawn, sheet: none})
		}
		for _, p := range net.Places {
			g.nodes = append(g.nodes, Node{Shape: Shape(nets.PlaceShape), Name: p.Name, element: undrawn, sheet: none})
		}
	}
	for i, t := range net.Transitions {
		if node := g.transitionNode(int32(i)); node != none && t.Label != "" {
			g.nodes[node].Label = nets.Normalize(t.Label)
		}
	}
	for i, n := range g.nodes {
		g.nodes[i].Anonymous = nets.Shape(n.Shape) == nets.PlaceShape && isIdentifier(n.Name)
	}
	if net.Notation == nets.PetriNet {
		g.addArcs()
	}
	return g
}

// isIdentifier reports whether a name is like "p12" and "({'a'}, {'b'})", which tools make up.
func isIdentifier(name string) bool { return name == "" || strings.ContainsAny(name, "0123456789{") }

func (g *Graph) addDiagram(d *nets.Diagram) {
	for i := range d.Nodes {
		g.nodes = append(g.nodes, nodeOf(&d.Nodes[i]))
	}
	g.assignSheets()
	for _, e := range d.Edges {
		g.addEdge(g.edgeOf(e))
	}
	for i := range d.Surroundings {
		n := nodeOf(&d.Surroundings[i])
		n.sheet = parentOf(n)
		g.surroundings = append(g.surroundings, n)
	}
	for _, e := range d.Links {
		g.links = append(g.links, g.edgeOf(e))
	}
}

func point(p nets.Point) Point { return Point{float64(p.X), float64(p.Y)} }

func nodeOf(n *nets.Node) Node {
	node := Node{
		Shape: Shape(n.Shape), Name: n.Name, At: point(n.At), Size: point(n.Size),
		element: n, caption: box{point(n.Caption.At), point(n.Caption.Size)},
	}
	if n.Parent != 0 {
		node.Parent = new(int(n.Parent) - 1)
	}
	return node
}

func (g *Graph) edgeOf(e nets.Edge) Edge {
	edge := Edge{style: e.Kind, name: e.Name, caption: box{point(e.Caption.At), point(e.Caption.Size)}, sheet: none}
	position := func(id nets.NodeID) int {
		switch {
		case id < 0:
			edge.sheet = g.surroundings[-id-1].sheet
			return len(g.nodes) + int(-id-1)
		case id > 0:
			edge.sheet = g.nodes[id-1].sheet
		}
		return int(id) - 1
	}
	edge.To, edge.From = position(e.To), position(e.From)
	for _, p := range e.Route {
		edge.Route = append(edge.Route, point(p))
	}
	return edge
}

func (g *Graph) addEdge(e Edge) {
	if _, known := g.edgeAt[[2]int{e.From, e.To}]; !known {
		g.edgeAt[[2]int{e.From, e.To}] = len(g.edges)
	}
	g.edges = append(g.edges, e)
}

// addArcs adds the tokens and arcs of a Petri net, or their details where the diagram has the arcs already.
func (g *Graph) addArcs() {
	arc := func(from, to int, weight int32, kind Kind) {
		if from == none || to == none || from == to {
			return
		}
		if _, drawn := g.edgeAt[[2]int{from, to}]; !drawn {
			g.addEdge(Edge{From: from, To: to, sheet: none})
		}
		e := &g.edges[g.edgeAt[[2]int{from, to}]]
		e.Kind = kind
		if weight > 1 {
			e.Weight = weight
		}
	}
	for i, t := range g.net.Transitions {
		node := g.transitionNode(int32(i))
		for _, p := range t.Inhibitors {
			arc(g.placeNode(p), node, 1, Inhibitor)
		}
		for _, p := range t.Resets {
			arc(g.placeNode(p), node, 1, Reset)
		}
		for _, a := range t.In {
			arc(g.placeNode(a.Place), node, a.Weight, Flow)
		}
		for _, a := range t.Out {
			arc(node, g.placeNode(a.Place), a.Weight, Flow)
		}
	}
	for _, a := range g.net.Initial {
		if node := g.placeNode(a.Place); node != none {
			g.nodes[node].Tokens = a.Weight
		}
	}
}

// attachments returns an edge to each boundary event from its activity. A net of the first
// stored version does not name that. There, an interrupting event takes a token from
// within the activity, and another has a place that the activity marks.
func (g *Graph) attachments() []Edge {
	markedBy := map[int32]int{}
	for i, t := range g.net.Transitions {
		for _, a := range t.Out {
			if node := g.transitionNode(int32(i)); node != g.placeNode(a.Place) {
				markedBy[a.Place] = node
			}
		}
	}
	var edges []Edge
	attached := map[int]bool{}
	for i, n := range g.nodes {
		if host := n.element.Host; host != 0 {
			edges, attached[i] = append(edges, Edge{From: int(host) - 1, To: i, Kind: Attachment}), true
		}
	}
	for i, t := range g.net.Transitions {
		event := g.transitionNode(int32(i))
		if event == none || nets.Shape(g.nodes[event].Shape) != nets.BoundaryEvent {
			continue
		}
		for _, a := range t.In {
			host := g.placeNode(a.Place)
			if node, ok := markedBy[a.Place]; ok && host == event {
				host = node
			}
			for host != none && parentOf(g.nodes[host]) != parentOf(g.nodes[event]) {
				host = parentOf(g.nodes[host])
			}
			if host != none && host != event && !attached[event] {
				edges, attached[event] = append(edges, Edge{From: host, To: event, Kind: Attachment}), true
			}
		}
	}
	return edges
}

func parentOf(n Node) int {
	if n.Parent == nil {
		return none
	}
	return *n.Parent
}

func (g *Graph) transitionNode(t int32) int {
	if g.net.Diagram == nil {
		return int(t)
	}
	return int(g.net.Transitions[t].Node) - 1
}

func (g *Graph) placeNode(p int32) int {
	if g.net.Diagram == nil {
		return len(g.net.Transitions) + int(p)
	}
	return int(g.net.Places[p].Node) - 1
}

// Depths returns, for each label, how far from the start of the model it first stands.
func (g *Graph) Depths() map[string]int {
	flow := layout.Graph{Nodes: make([]layout.Node, len(g.nodes))}
	for _, e := range slices.Concat(g.edges, g.attachments()) {
		flow.Edges = append(flow.Edges, layout.Edge{From: e.From, To: e.To})
	}
	for i, n := range g.nodes {
		if n.Parent != nil {
			flow.Edges = append(flow.Edges, layout.Edge{From: *n.Parent, To: i})
		}
	}
	depths := map[string]int{}
	for i, rank := range layout.Ranks(flow) {
		if depth, known := depths[g.nodes[i].Label]; !known || rank < depth {
			depths[g.nodes[i].Label] = rank
		}
	}
	return depths
}

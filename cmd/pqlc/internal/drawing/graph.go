package drawing

import (
	"cmp"
	"maps"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/layout"
	"github.com/pqlc/pqlc/nets"
)

// A Graph is the nodes and edges that stand for a net: those of its diagram, or
// else its transitions and places. Their positions are the same in every [Drawing].
type Graph struct {
	net   *nets.Net
	nodes []Node
	edges []Edge
	// edgeAt finds the first edge between two nodes.
	edgeAt map[[2]int]int
}

// none is the node of a place or transition that is not drawn.
const none = -1

// NewGraph returns the graph of a valid net.
func NewGraph(net *nets.Net) *Graph {
	g := &Graph{net: net, edgeAt: map[[2]int]int{}}
	if net.Diagram != nil {
		g.addDiagram(net.Diagram)
	} else {
		for _, t := range net.Transitions {
			g.nodes = append(g.nodes, Node{Shape: Shape(nets.TransitionShape), Name: cmp.Or(t.Label, t.Name)})
		}
		for _, p := range net.Places {
			g.nodes = append(g.nodes, Node{Shape: Shape(nets.PlaceShape), Name: p.Name})
		}
	}
	for i, t := range net.Transitions {
		if node := g.transitionNode(int32(i)); node != none && t.Label != "" {
			g.nodes[node].Label = nets.Normalize(t.Label)
		}
	}
	if net.Notation == nets.PetriNet {
		g.addArcs()
	}
	return g
}

func (g *Graph) addDiagram(d *nets.Diagram) {
	point := func(p nets.Point) Point { return Point{float64(p.X), float64(p.Y)} }
	for _, n := range d.Nodes {
		node := Node{Shape: Shape(n.Shape), Name: n.Name, At: point(n.At), Size: point(n.Size)}
		if n.Parent != 0 {
			node.Parent = new(int(n.Parent) - 1)
		}
		g.nodes = append(g.nodes, node)
	}
	for _, e := range d.Edges {
		edge := Edge{From: int(e.From) - 1, To: int(e.To) - 1}
		for _, p := range e.Route {
			edge.Route = append(edge.Route, point(p))
		}
		g.addEdge(edge)
	}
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
			g.addEdge(Edge{From: from, To: to})
		}
		e := &g.edges[g.edgeAt[[2]int{from, to}]]
		if e.Kind = kind; weight > 1 {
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
	for _, e := range g.edges {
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

// A Trail is the part of a drawing that a run passes, as positions of nodes and edges.
type Trail struct {
	// Steps has the node of each event that has a label, in the order of the run.
	Steps []int `json:"steps"`
	Nodes []int `json:"nodes"`
	Edges []int `json:"edges"`
}

// Trail follows a run of the net.
func (g *Graph) Trail(run nets.Run) Trail {
	steps, nodes, edges := []int{}, map[int]bool{}, map[int]bool{}
	pass := func(from, to int) {
		if edge, ok := g.edgeAt[[2]int{from, to}]; ok {
			edges[edge], nodes[from], nodes[to] = true, true, true
		}
	}
	// lastDrawn holds, for each event, its node, or for a helper the drawn nodes that led to it.
	lastDrawn := make([][]int, len(run.Events))
	for i, event := range run.Events {
		t, node := &g.net.Transitions[event.Transition], g.transitionNode(event.Transition)
		if nets.Normalize(t.Label) != "" {
			steps = append(steps, node)
		}
		for _, cause := range event.Causes {
			lastDrawn[i] = append(lastDrawn[i], lastDrawn[cause]...)
		}
		slices.Sort(lastDrawn[i])
		if lastDrawn[i] = slices.Compact(lastDrawn[i]); node == none {
			continue
		}
		for _, from := range lastDrawn[i] {
			pass(from, node)
			for parent := g.nodes[from].Parent; parent != nil && nets.Shape(g.nodes[from].Shape) != nets.BoundaryEvent; parent = g.nodes[*parent].Parent {
				pass(*parent, node) // the token leaves a subprocess
			}
		}
		lastDrawn[i], nodes[node] = []int{node}, true
		if g.net.Notation == nets.PetriNet {
			for _, a := range t.In {
				pass(g.placeNode(a.Place), node)
			}
			for _, a := range t.Out {
				if !t.AnyOut || slices.Contains(event.Out, a.Place) {
					pass(node, g.placeNode(a.Place))
				}
			}
		}
	}
	return Trail{Steps: steps, Nodes: sortedKeys(nodes), Edges: sortedKeys(edges)}
}

func sortedKeys(set map[int]bool) []int {
	keys := slices.AppendSeq([]int{}, maps.Keys(set))
	slices.Sort(keys)
	return keys
}

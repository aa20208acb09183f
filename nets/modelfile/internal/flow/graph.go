// Package flow holds what the translations of BPMN and EPCs to nets have in
// common: a graph of nodes and edges that grows a net beside its diagram.
//
// A token on an edge is a token on a place in front of the edge's target. The
// edges into a node that does not synchronise share one place, since such a
// node does the same whichever edge a token comes by. The net is linear in the
// size of the diagram, but for OR-joins and interruptions, which list the
// places of whole regions; [Graph.Err] bounds that.
package flow

import "github.com/pqlc/pqlc/nets"

// A Graph is a diagram on its way to becoming a net. Add its nodes and edges,
// call [Graph.Wire], add its transitions, and take the result from [Graph.Net].
type Graph struct {
	*Budget
	net   nets.Net
	nodes []node
	edges []edge
	// unnamed are the nodes of [Graph.AddNode] that get their titles once the edges are known.
	unnamed []unnamedNode
	// search numbers the searches for upstream places.
	search int
	// guards are those of [Graph.Needing].
	guards []int32
}

// An EdgeID identifies an edge of a [Graph].
type EdgeID int32

type node struct {
	// drawn is the node of the diagram, and parent the node of the graph that holds this one.
	drawn, parent nets.NodeID
	title         string
	in, out       []EdgeID
	// separate gives each incoming edge a place, though the node does not synchronise.
	separate bool
	// inputs are the distinct places of the incoming edges.
	inputs []int32
	// held are the places whose tokens are at or inside the node.
	held []int32
	// feeder and onEntry are the arguments of [Graph.Feed].
	feeder  nets.NodeID
	onEntry bool
	// seenBy is the last search that came to the node.
	seenBy int
}

type edge struct {
	from, to nets.NodeID
	place    int32
}

// New returns an empty graph.
func New(notation nets.Notation) *Graph { return Over(notation, &nets.Diagram{}, &Budget{}) }

// Over returns an empty graph for a diagram that is already drawn. Fill it with
// [Graph.AddNodeFor] and [Graph.AddJump].
func Over(notation nets.Notation, diagram *nets.Diagram, budget *Budget) *Graph {
	return &Graph{Budget: budget, net: nets.Net{Notation: notation, Diagram: diagram}}
}

// AddNode adds a node. Its kind, such as "end event", is for diagnoses.
func (g *Graph) AddNode(kind string, n nets.Node) nets.NodeID {
	g.net.Diagram.Nodes = append(g.net.Diagram.Nodes, n)
	g.cost += len(n.Name)
	id := g.AddNodeFor(g.Len()+1, n.Parent, Title(kind, n.ID, n.Name))
	if quoted(n.Name) == "" {
		g.unnamed = append(g.unnamed, unnamedNode{id, kind})
	}
	return id
}

// AddNodeFor adds a node with tokens of its own, inside the given node of the
// graph, that the diagram shows as the node drawn. Several may be drawn as one.
func (g *Graph) AddNodeFor(drawn, parent nets.NodeID, title string) nets.NodeID {
	g.nodes = append(g.nodes, node{drawn: drawn, parent: parent, title: title})
	return g.Len()
}

// AddEdge adds an edge that the diagram shows.
func (g *Graph) AddEdge(from, to nets.NodeID, route []nets.Point) EdgeID {
	g.net.Diagram.Edges = append(g.net.Diagram.Edges, nets.Edge{From: from, To: to, Route: route})
	return g.AddJump(from, to)
}

// AddJump adds an edge that the diagram does not show.
func (g *Graph) AddJump(from, to nets.NodeID) EdgeID {
	id := EdgeID(len(g.edges))
	g.edges = append(g.edges, edge{from: from, to: to})
	g.node(from).out = append(g.node(from).out, id)
	g.node(to).in = append(g.node(to).in, id)
	g.cost += arcCost
	return id
}

// Feed records, for OR-joins, that a token at one node can get to another
// without an edge, as from an activity to its boundary event. With onEntry,
// that is so only for a token that has yet to enter the first node.
func (g *Graph) Feed(from, to nets.NodeID, onEntry bool) {
	g.node(to).feeder, g.node(to).onEntry = from, onEntry
}

func (g *Graph) node(id nets.NodeID) *node { return &g.nodes[id-1] }

// drawn returns the node of the diagram for a node of the graph, and zero for none.
func (g *Graph) drawn(id nets.NodeID) nets.NodeID {
	if id == 0 {
		return 0
	}
	return g.node(id).drawn
}

// Len returns the number of nodes. Their IDs run from 1 to Len.
func (g *Graph) Len() nets.NodeID { return nets.NodeID(len(g.nodes)) }

// Node returns a node as the diagram has it.
func (g *Graph) Node(id nets.NodeID) *nets.Node { return g.net.Diagram.Node(g.drawn(id)) }

// Title returns the words for a node, such as `task "Pay"`.
func (g *Graph) Title(id nets.NodeID) string { return g.node(id).title }

// In returns the edges into a node.
func (g *Graph) In(id nets.NodeID) []EdgeID { return g.node(id).in }

// Out returns the edges out of a node.
func (g *Graph) Out(id nets.NodeID) []EdgeID { return g.node(id).out }

// Source returns the node that an edge leaves.
func (g *Graph) Source(e EdgeID) nets.NodeID { return g.edges[e].from }

// Target returns the node that an edge leads to.
func (g *Graph) Target(e EdgeID) nets.NodeID { return g.edges[e].to }

// Err reports whether the net has outgrown its limits. From then on the graph
// does as little as it can, and [Graph.Net] fails.
func (g *Graph) Err() error {
	return g.Check(max(len(g.nodes), len(g.net.Places)+len(g.net.Transitions)))
}

// Net returns the finished net, for the caller to give it its first tokens.
func (g *Graph) Net() (*nets.Net, error) {
	if err := g.Err(); err != nil {
		return nil, err
	}
	net := g.net // a copy, so that the net does not keep the graph alive
	return &net, nil
}

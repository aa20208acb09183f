// Package flow holds what the translations of BPMN and EPCs to nets have in
// common: a graph of nodes and edges that grows a net beside its diagram.
//
// A token on an edge is a token on a place in front of the edge's target.
// The edges into a node that does not synchronise share one place.
package flow

import (
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// maxWeight bounds, in bytes, what can grow with the square of a file's size:
// arcs, the upstream lists of OR-joins, and labels that many transitions repeat.
const maxWeight = 128 << 20

// arcWeight is the size of a [nets.Arc].
const arcWeight = 8

// A Graph is a diagram on its way to becoming a net. Add its nodes and edges,
// call [Graph.Wire], add its transitions, and take the result from [Graph.Net].
type Graph struct {
	net    nets.Net
	nodes  []node
	edges  []edge
	weight int
	// search numbers the searches for upstream places.
	search int
}

// An EdgeID identifies an edge of a [Graph].
type EdgeID int32

type node struct {
	title   string
	in, out []EdgeID
	// inputs are the distinct places of the incoming edges.
	inputs []int32
	// held are the places whose tokens are at or inside the node.
	held []int32
	// feeder passes tokens to the node without an edge, and if onEntry, only as they enter it.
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
func New(notation nets.Notation) *Graph {
	return &Graph{net: nets.Net{Notation: notation, Diagram: &nets.Diagram{}}}
}

// AddNode adds a node. Its kind, such as "end event", is for diagnoses.
func (g *Graph) AddNode(kind string, n nets.Node) nets.NodeID {
	g.net.Diagram.Nodes = append(g.net.Diagram.Nodes, n)
	g.weight += len(n.Name)
	g.nodes = append(g.nodes, node{title: Title(kind, n.ID, n.Name)})
	return nets.NodeID(len(g.nodes))
}

// Title returns the words for an element: its kind, and its name or else its ID.
func Title(kind, id, name string) string {
	if name = strings.Join(strings.Fields(clip(name)), " "); name != "" {
		return kind + ` "` + name + `"`
	}
	return strings.TrimSpace(kind + " " + clip(id))
}

// maxTitle is two lines of text. A title is repeated in the name of each place beside its node.
const maxTitle = 160

func clip(text string) string {
	if len(text) <= maxTitle {
		return text
	}
	return strings.ToValidUTF8(text[:maxTitle], "") + "…"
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
	return id
}

// Feed records, for OR-joins, that a token at one node can get to another
// without an edge, as from an activity to its boundary event. With onEntry,
// that is so only for a token that has yet to enter the first node.
func (g *Graph) Feed(from, to nets.NodeID, onEntry bool) {
	g.node(to).feeder, g.node(to).onEntry = from, onEntry
}

func (g *Graph) node(id nets.NodeID) *node { return &g.nodes[id-1] }

// Len returns the number of nodes. Their IDs run from 1 to Len.
func (g *Graph) Len() nets.NodeID { return nets.NodeID(len(g.nodes)) }

// Node returns a node of the diagram.
func (g *Graph) Node(id nets.NodeID) *nets.Node { return g.net.Diagram.Node(id) }

// Title returns the words for a node, such as `task "Pay"`.
func (g *Graph) Title(id nets.NodeID) string { return g.node(id).title }

// In returns the edges into a node.
func (g *Graph) In(id nets.NodeID) []EdgeID { return g.node(id).in }

// Out returns the edges out of a node.
func (g *Graph) Out(id nets.NodeID) []EdgeID { return g.node(id).out }

// Target returns the node that an edge leads to.
func (g *Graph) Target(e EdgeID) nets.NodeID { return g.edges[e].to }

// Places returns the places of edges, once the graph is wired.
func (g *Graph) Places(edges []EdgeID) []int32 {
	places := make([]int32, len(edges))
	for i, e := range edges {
		places[i] = g.edges[e].place
	}
	return places
}

// Held returns the places whose tokens are at a node or, for a subprocess, in it.
func (g *Graph) Held(id nets.NodeID) []int32 { return g.node(id).held }

// AddSink adds a place where a run ends. It is inside no subprocess.
func (g *Graph) AddSink(name string, at nets.NodeID) int32 {
	g.net.Places = append(g.net.Places, nets.Place{Name: name, Node: at})
	return int32(len(g.net.Places) - 1)
}

// AddPlace adds a place that belongs to a node. Diagnoses put the preposition
// before the node's title.
func (g *Graph) AddPlace(preposition string, at nets.NodeID) int32 {
	place := g.AddSink(preposition+" "+g.Title(at), at)
	for ; at != 0 && g.Err() == nil; at = g.Node(at).Parent {
		g.node(at).held = append(g.node(at).held, place)
		g.weight += arcWeight
	}
	return place
}

// Wire gives every edge its place.
func (g *Graph) Wire() {
	// Two edges between the same nodes get a place each, since a transition
	// names a place at most once.
	parallel := make([]int, len(g.nodes)+1)
	for id := nets.NodeID(1); id <= g.Len(); id++ {
		n, synchronises := g.node(id), g.Synchronises(id)
		for _, e := range n.in {
			e := &g.edges[e]
			input := parallel[e.from]
			parallel[e.from]++
			switch {
			case synchronises:
				input = len(n.inputs)
				n.inputs = append(n.inputs, g.AddPlace("between "+g.Title(e.from)+" and", id))
			case input == len(n.inputs):
				n.inputs = append(n.inputs, g.AddPlace("before", id))
			}
			e.place = n.inputs[input]
		}
		for _, e := range n.in {
			parallel[g.edges[e].from] = 0
		}
	}
}

// Synchronises reports whether a node is an AND-join or an OR-join.
func (g *Graph) Synchronises(id nets.NodeID) bool {
	shape := g.Node(id).Shape
	return len(g.In(id)) > 1 && (shape == nets.AndGateway || shape == nets.OrGateway)
}

// Inputs returns the places in front of a node. A node without an incoming
// edge gets one, which it is up to the caller to mark.
func (g *Graph) Inputs(id nets.NodeID) []int32 {
	n := g.node(id)
	if len(n.inputs) == 0 {
		n.inputs = []int32{g.AddPlace("before", id)}
	}
	return n.inputs
}

// Add adds a transition for each way to take tokens and each way to put them,
// with the Label, Name and Node of the given one.
func (g *Graph) Add(as nets.Transition, takes []Take, puts []Put) {
	for _, take := range takes {
		for _, put := range puts {
			if g.Err() != nil {
				return
			}
			as.In, as.Upstream = Arcs(take.Places), take.Upstream
			as.Inhibitors, as.Resets = take.Inhibitors, take.Resets
			as.Out, as.AnyOut = Arcs(put.Places), put.Any && len(put.Places) > 1
			g.net.Transitions = append(g.net.Transitions, as)
			g.weight += arcWeight*(take.size()+len(put.Places)) + len(as.Label)
		}
	}
}

// Arcs returns an arc of weight one for each place.
func Arcs(places []int32) []nets.Arc {
	arcs := make([]nets.Arc, len(places))
	for i, place := range places {
		arcs[i] = nets.Arc{Place: place, Weight: 1}
	}
	return arcs
}

// Err reports whether the net has outgrown its limits. From then on the graph
// does as little as it can, and [Graph.Net] fails.
func (g *Graph) Err() error {
	switch {
	case len(g.net.Places)+len(g.net.Transitions) > nets.MaxNodes:
		return reading.Refuse(nets.Undecided, "the net is larger than the limit of %d places and transitions", nets.MaxNodes)
	case g.weight > maxWeight:
		return reading.Refuse(nets.Undecided, "the net is larger than the limit of %d MiB", maxWeight>>20)
	}
	return nil
}

// Net returns the finished net, for the caller to give it its first tokens.
func (g *Graph) Net() (*nets.Net, error) {
	if err := g.Err(); err != nil {
		return nil, err
	}
	net := g.net // a copy, so that the net does not keep the graph alive
	return &net, nil
}

// maxCoordinate is far beyond any canvas, and small enough to add up safely.
const maxCoordinate = 1e9

// ParsePoint reads two coordinates. Layout has no bearing on behaviour, so
// what is not a sensible number counts as zero.
func ParsePoint(x, y string) nets.Point {
	return nets.Point{X: coordinate(x), Y: coordinate(y)}
}

func coordinate(text string) float32 {
	if text == "" {
		return 0
	}
	// Some tools write the decimal comma of their locale.
	v, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 32)
	if err != nil || !(v > -maxCoordinate && v < maxCoordinate) {
		return 0
	}
	return float32(v)
}

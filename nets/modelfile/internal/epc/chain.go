package epc

import (
	"cmp"
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A Kind is the type of a node of a chain.
type Kind uint8

// The kinds.
const (
	Event Kind = iota
	Function
	Interface
	And
	Or
	Xor
)

var kinds = [...]struct {
	words, element string
	shape          nets.Shape
}{
	Event:     {"event", "event", nets.Event},
	Function:  {"function", "function", nets.Activity},
	Interface: {"process interface", "processInterface", nets.Activity},
	And:       {"AND connector", "and", nets.AndGateway},
	Or:        {"OR connector", "or", nets.OrGateway},
	Xor:       {"XOR connector", "xor", nets.XorGateway},
}

func (k Kind) String() string { return kinds[k].words }

func (k Kind) isConnector() bool { return k >= And }

// A Chain is an EPC as its file has it. Its nodes have positive IDs, and its
// resources, which take no part in control flow, negative ones.
type Chain struct {
	ID, Name string

	nodes     []node
	arcs      []nets.Edge
	resources []nets.Node
	relations []nets.Edge
	docked    int
	// refusal is the first reason that the chain has no net.
	refusal error
}

type node struct {
	nets.Node
	kind Kind
	// links are the IDs of the chains that the node stands for.
	links []string
	notes []string
}

// AddNode adds a node, whose Shape and Type follow from its kind.
func (c *Chain) AddNode(kind Kind, n nets.Node) nets.NodeID {
	n.Shape, n.Type = kinds[kind].shape, kinds[kind].element
	if kind.isConnector() {
		n.Name = "" // tools name every connector after its symbol, and the ID says more
	}
	c.nodes = append(c.nodes, node{Node: n, kind: kind})
	return nets.NodeID(len(c.nodes))
}

// AddResource adds an organisational unit, a data object or, with any other
// Shape, something that is only drawn.
func (c *Chain) AddResource(n nets.Node) nets.NodeID {
	c.resources = append(c.resources, n)
	return -nets.NodeID(len(c.resources))
}

// A Use says how a node uses the resource that a line joins it to.
type Use uint8

// The uses.
const (
	// AsDrawn says that a unit performs the node, and that data flows in the direction of the line.
	AsDrawn Use = iota
	// Undirected is like [AsDrawn], for a line that has no arrow.
	Undirected
	// Reads and Writes give the direction of the data, whatever the direction of the line.
	Reads
	Writes
	// Informed says that a unit is told of the node, or advises, and does not perform it.
	Informed
)

// Connect adds a control flow arc between two nodes, or else a relation with a resource.
func (c *Chain) Connect(from, to nets.NodeID, use Use, route []nets.Point) {
	if len(route) < 2 {
		route = nil
	}
	edge := nets.Edge{From: from, To: to, Route: route}
	if from > 0 && to > 0 {
		c.arcs = append(c.arcs, edge)
		return
	}
	edge.Kind = nets.Association
	if user, resource := max(from, to), min(from, to); user > 0 {
		n, r := &c.nodes[user-1], &c.resources[-resource-1]
		switch {
		case r.Shape == nets.UnitShape && use != Informed:
			n.Work = cmp.Or(n.Work, &nets.Work{})
			n.Work.Roles = appendName(n.Work.Roles, r.Name)
		case r.Shape != nets.DataObjectShape, use == Undirected:
		case use == Reads, use != Writes && user == to:
			n.Work = cmp.Or(n.Work, &nets.Work{})
			n.Work.Reads = appendName(n.Work.Reads, r.Name)
		default:
			n.Work = cmp.Or(n.Work, &nets.Work{})
			n.Work.Writes = appendName(n.Work.Writes, r.Name)
		}
		if r.Shape == nets.DataObjectShape && use == AsDrawn {
			edge.Kind = nets.DirectedAssociation
		}
	}
	c.relations = append(c.relations, edge)
}

// appendName does not look for repeats, since [node.drawn] removes them all at once.
func appendName(names []string, name string) []string {
	if name == "" {
		return names
	}
	return append(names, name)
}

// drawn returns the node for a diagram, which shares no memory with the chain.
func (n *node) drawn() nets.Node {
	drawn := n.Node
	if n.Work != nil || n.links != nil {
		w := cmp.Or(n.Work, &nets.Work{})
		set := func(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
		drawn.Work = &nets.Work{Roles: set(w.Roles), Reads: set(w.Reads), Writes: set(w.Writes), Calls: slices.DeleteFunc(set(n.links), func(id string) bool { return id == "" })}
	}
	return drawn
}

// Link records that a node stands for the chain with an ID.
func (c *Chain) Link(id nets.NodeID, chain string) {
	c.nodes[id-1].links = append(c.nodes[id-1].links, chain)
}

// Note records a simplification that concerns a node.
func (c *Chain) Note(text string, id nets.NodeID) {
	c.nodes[id-1].notes = append(c.nodes[id-1].notes, text)
}

// Refuse records why the chain has no net. The first reason stands.
func (c *Chain) Refuse(refusal error) { c.refusal = cmp.Or(c.refusal, refusal) }

// Refused reports whether the chain has no net.
func (c *Chain) Refused() bool { return c.refusal != nil }

const (
	// dockingDistance is how far from its node, in pixels, an arc may end.
	dockingDistance = 10
	// maxDocked bounds the loose ends of a chain, since each is compared with every node.
	maxDocked = 1000
)

// Dock returns the node for the loose end of an arc, or zero unless exactly one is near it.
func (c *Chain) Dock(end nets.Point) nets.NodeID {
	if c.docked++; c.docked > maxDocked {
		return 0
	}
	var near nets.NodeID
	for i := range c.nodes {
		n := &c.nodes[i]
		dx, dy := max(n.At.X-end.X, end.X-n.At.X-n.Size.X, 0), max(n.At.Y-end.Y, end.Y-n.At.Y-n.Size.Y, 0)
		if n.Size == (nets.Point{}) || math.Hypot(float64(dx), float64(dy)) > dockingDistance {
			continue
		}
		if near != 0 {
			return 0
		}
		near = nets.NodeID(i + 1)
	}
	if near != 0 {
		c.Note(noteDocked, near)
	}
	return near
}

// labels returns the names of the events, functions and interfaces.
func (c *Chain) labels() (names []string) {
	for i := range c.nodes {
		names = appendName(names, c.nodes[i].Name)
	}
	return names
}

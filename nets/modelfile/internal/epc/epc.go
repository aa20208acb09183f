// Package epc translates an event-driven process chain to a net, whichever
// file format it was read from. docs/epc.md describes the translation.
//
// Each arc becomes a place and each node a transition that takes and puts
// tokens by the node's rule, so the net's firings are the chain's steps. The
// net is linear in the chain, but for the places upstream of each OR-join.
package epc

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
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
	words string
	shape nets.Shape
}{
	Event:     {"event", nets.Event},
	Function:  {"function", nets.Activity},
	Interface: {"process interface", nets.Activity},
	And:       {"AND connector", nets.AndGateway},
	Or:        {"OR connector", nets.OrGateway},
	Xor:       {"XOR connector", nets.XorGateway},
}

func (k Kind) String() string { return kinds[k].words }

func (k Kind) isConnector() bool { return k >= And }

// NoteRefined is the note for a node that stands for another chain.
const NoteRefined = "a link to another model is not followed, and the node is one step"

const (
	noteMerge    = "several arcs into an event or function are alternatives"
	noteFork     = "several arcs out of an event or function are all taken"
	noteStart    = "a function without an incoming arc is a start"
	noteEnd      = "a connector without an outgoing arc is an end"
	noteIsolated = "a connector without arcs is left out"
)

// A Chain is an EPC that is being read.
type Chain struct {
	Notes flow.Notes
	graph *flow.Graph
	kinds []Kind
}

// New returns an empty chain.
func New() *Chain { return &Chain{graph: flow.New(nets.EPC)} }

// AddNode adds a node, whose Shape follows from its kind.
func (c *Chain) AddNode(kind Kind, n nets.Node) nets.NodeID {
	if n.Shape = kinds[kind].shape; kind.isConnector() {
		n.Name = "" // tools name every connector after its symbol, and the ID says more
	}
	c.kinds = append(c.kinds, kind)
	return c.graph.AddNode(kind.String(), n)
}

// AddArc adds a control flow arc.
func (c *Chain) AddArc(from, to nets.NodeID, route []nets.Point) { c.graph.AddEdge(from, to, route) }

// Note records a simplification that concerns a node.
func (c *Chain) Note(text string, id nets.NodeID) { c.Notes.Add(text, c.graph.Title(id)) }

// Empty reports whether the chain has no nodes.
func (c *Chain) Empty() bool { return len(c.kinds) == 0 }

// Net translates the chain.
func (c *Chain) Net() (*nets.Net, error) {
	g := c.graph
	g.Wire()
	// All places come first, since an OR-join lists those upstream of it.
	var starts []int32
	for i, kind := range c.kinds {
		if id := nets.NodeID(i + 1); len(g.In(id)) == 0 && !kind.isConnector() {
			starts = append(starts, g.Inputs(id)...)
		}
	}
	if len(starts) == 0 {
		return nil, reading.Refuse(nets.Unsound, "no start: every event and function has an incoming arc")
	}
	for i, kind := range c.kinds {
		c.translate(nets.NodeID(i+1), kind)
	}
	net, err := g.Net()
	if err != nil {
		return nil, err
	}
	net.Starts = starts
	return net, nil
}

func (c *Chain) translate(id nets.NodeID, kind Kind) {
	g := c.graph
	in, out := len(g.In(id)), len(g.Out(id))
	occurrence := nets.Transition{Name: g.Title(id), Node: id}
	switch {
	case !kind.isConnector():
		occurrence.Label = g.Node(id).Name
		c.noteIf(in > 1, noteMerge, id)
		c.noteIf(out > 1, noteFork, id)
		c.noteIf(in == 0 && kind == Function, noteStart, id)
	case in+out == 0:
		c.Note(noteIsolated, id)
		return
	case out == 0:
		c.Note(noteEnd, id)
	}

	puts := []flow.Put{{Places: g.Places(g.Out(id)), Any: kind == Or}}
	switch {
	case out == 0:
		puts = flow.PutOne(g.AddPlace("at", id))
	case kind == Xor:
		puts = flow.PutOne(puts[0].Places...)
	}
	g.Add(occurrence, g.Join(id), puts)
}

func (c *Chain) noteIf(applies bool, text string, id nets.NodeID) {
	if applies {
		c.Note(text, id)
	}
}

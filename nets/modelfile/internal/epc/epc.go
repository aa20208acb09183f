// Package epc translates an event-driven process chain to a net, whichever
// file format it was read from. docs/epc.md describes the translation.
//
// Each arc becomes a place and each node a transition that takes and puts
// tokens by the node's rule, so the net's firings are the chain's steps. The
// net grows in step with the chain, except that each OR-join lists the places upstream of it.
package epc

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

const (
	noteMerge    = "several arcs into an event or function are alternatives"
	noteFork     = "several arcs out of an event or function are all taken"
	noteStart    = "a function without an incoming arc is a start"
	noteEnd      = "a connector without an outgoing arc is an end"
	noteIsolated = "a connector without arcs is left out"
	noteDocked   = "an arc that ends loose beside a node is docked there"
	noteLink     = "a link to another model is not followed, and the node is one step"
	noteGivenUp  = "a linked chain stays one step, as the model cannot be queried with it"
	// NoteConfigurable is for the readers of formats that have such nodes.
	NoteConfigurable = "a configurable node is read as drawn, with every option on"
)

// guesses has what would settle each note that takes one of several readings. hierarchy.go records the links.
// The other notes say how a slip is read where there is no other way to read it.
var guesses = map[string]string{
	noteMerge:        "draw a connector there",
	noteFork:         "draw a connector there",
	NoteConfigurable: "audit the configured model",
}

// A Format returns the chains below the root of a file.
type Format func(root *xmltree.Element) []*Chain

// Read returns a model for each chain of a file that has a node.
func (format Format) Read(doc *xmltree.Document, options reading.Options) ([]reading.Model, error) {
	chains := format.chains(doc.Root)
	h := newHierarchy(format, chains, options)
	var models []reading.Model
	for i, c := range chains {
		if options.Only != nil && options.Only.Position != i {
			continue
		}
		t := translation{hierarchy: h, graph: flow.New(nets.EPC), details: options.NewDetails()}
		if options.Only != nil {
			t.callees = map[reading.Detail]func() *nets.Net{}
		}
		net, err := t.net(c)
		m := flow.Model(c.ID, c.Name, net, t.notes, err)
		if net == nil {
			m.Labels = c.labels()
		}
		m.Defines, m.Needs, m.Calls, m.Joinable = c.keys(), t.needs, t.calls, t.joinable
		m.Selection, m.Details, m.Callees = reading.Selection{Position: i}, t.details.Met, t.callees
		models = append(models, m)
	}
	return models, nil
}

func (format Format) chains(root *xmltree.Element) []*Chain {
	return slices.DeleteFunc(format(root), func(c *Chain) bool { return len(c.nodes) == 0 && !c.Refused() })
}

// A translation is one chain, with those that it inlines, on its way to becoming a net.
type translation struct {
	// The hierarchy is nil if links to other chains are ignored.
	*hierarchy
	graph *flow.Graph
	notes flow.Notes
	// details is nil where hierarchy is.
	details *reading.Details
	// steps are in the order of the graph's nodes.
	steps     []step
	resources []nets.Node
	relations []nets.Edge

	// The field open holds the chains that are being added, each inside the last.
	open []*Chain
	// These are as in [reading.Model].
	needs, calls []string
	joinable     bool
	callees      map[reading.Detail]func() *nets.Net
}

// A step is a node of the graph.
type step struct {
	kind Kind
	// The field ends has the place on which a token rests after an end of an inlined chain.
	ends []int32
	// body is set for a function whose chain is inlined.
	body *body
}

func (t *translation) step(id nets.NodeID) *step { return &t.steps[id-1] }

func (t *translation) net(c *Chain) (*nets.Net, error) {
	if c.Refused() {
		return nil, c.refusal
	}
	if err := t.add(c, 0, ""); err != nil {
		return nil, err
	}
	g := t.graph
	g.Wire()
	// All places that can be upstream of an OR-join come before the transitions.
	var starts []int32
	for id := nets.NodeID(1); id <= g.Len(); id++ {
		s, inlined := t.step(id), g.Node(id).Parent != 0
		if len(g.In(id)) == 0 && !s.kind.isConnector() {
			if inputs := g.Inputs(id); !inlined {
				starts = append(starts, inputs...)
			}
		}
		if inlined && len(g.Out(id)) == 0 && !t.isIsolated(id) {
			s.ends = []int32{g.AddPlace("at", id)}
		}
	}
	if len(starts) == 0 {
		return nil, reading.Refuse(nets.Unsound, "no start: every event and function has an incoming arc")
	}
	for id := nets.NodeID(1); id <= g.Len(); id++ {
		t.translate(id)
	}
	net, err := g.Net()
	if err != nil {
		return nil, err
	}
	net.Starts, net.Diagram.Surroundings, net.Diagram.Links = starts, t.resources, t.relations
	return net, nil
}

// add puts a chain of a file into the graph, inside a function or at the top.
func (t *translation) add(c *Chain, parent nets.NodeID, file string) error {
	nodes, resources := t.graph.Len(), nets.NodeID(len(t.resources))
	moved := func(id nets.NodeID) nets.NodeID {
		if id < 0 {
			return id - resources
		}
		return id + nodes
	}
	for i := range c.nodes {
		n := &c.nodes[i]
		drawn := n.drawn()
		drawn.Parent, drawn.File = parent, file
		id := t.graph.AddNode(n.kind.String(), drawn)
		t.steps = append(t.steps, step{kind: n.kind})
		for _, text := range n.notes {
			t.note(text, id)
		}
	}
	for _, arc := range c.arcs {
		t.graph.AddEdge(moved(arc.From), moved(arc.To), arc.Route)
	}
	for _, r := range c.resources {
		r.Parent = parent
		t.resources = append(t.resources, r)
	}
	for _, r := range c.relations {
		r.From, r.To = moved(r.From), moved(r.To)
		t.relations = append(t.relations, r)
	}
	if t.hierarchy == nil {
		return nil
	}
	return t.followLinks(c, nodes, file)
}

func (t *translation) isIsolated(id nets.NodeID) bool {
	return t.step(id).kind.isConnector() && len(t.graph.In(id))+len(t.graph.Out(id)) == 0
}

func (t *translation) translate(id nets.NodeID) {
	g, s := t.graph, t.step(id)
	in, out := len(g.In(id)), len(g.Out(id))
	occurrence := nets.Transition{Name: g.Title(id), Node: id}
	switch {
	case !s.kind.isConnector():
		occurrence.Label = g.Node(id).Name
		t.noteIf(in > 1, noteMerge, id)
		t.noteIf(out > 1, noteFork, id)
		t.noteIf(in == 0 && s.kind == Function, noteStart, id)
	case t.isIsolated(id):
		t.note(noteIsolated, id)
		return
	case out == 0:
		t.note(noteEnd, id)
	}

	puts := []flow.Put{{Places: g.Places(g.Out(id)), Any: s.kind == Or}}
	switch {
	case s.ends != nil:
		puts = flow.PutOne(s.ends...)
	case out == 0:
		puts = flow.PutOne(g.AddPlace("at", id))
	case s.kind == Xor:
		puts = flow.PutOne(puts[0].Places...)
	}
	if s.body != nil {
		t.enterAndLeave(occurrence, s.body, puts)
	} else {
		g.Add(occurrence, g.Join(id), puts)
	}
}

func (t *translation) note(text string, id nets.NodeID) {
	if remedy, isGuess := guesses[text]; isGuess {
		s := nets.Simplification{Kind: nets.Guessed, Note: text, Remedy: remedy, Node: id}
		for _, e := range t.graph.Out(id) {
			s.Others = append(s.Others, t.graph.Target(e))
		}
		t.notes.Record(t.graph.Title(id), s)
	} else {
		t.notes.Add(text, t.graph.Title(id))
	}
}

func (t *translation) noteIf(applies bool, text string, id nets.NodeID) {
	if applies {
		t.note(text, id)
	}
}

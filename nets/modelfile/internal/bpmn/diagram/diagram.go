// Package diagram is the first stage of reading BPMN: what a file says, as typed
// values. [Read] makes them of XML, and package signavio of Signavio's JSON.
//
// This stage knows how tools and engines spell things, and nothing of behaviour.
// Elements refer to each other by ID, without a prefix, and nothing is checked.
package diagram

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/drawing"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A File is the definitions element of BPMN.
type File struct {
	Namespace    string
	Imports      []Import
	Processes    []*Process
	Participants []*Participant
	MessageFlows []*Connection
	Associations []*Association
	// Declarations has the top-level elements, such as errors, by their IDs.
	Declarations map[string]*Declaration
	// Exports are the IDs of those that bear on a process which imports them.
	Exports []string
	// Data has the data objects and stores, by their IDs.
	Data map[string]Data
}

// An Import names another BPMN file.
type Import struct{ Location, Namespace string }

// An Element is what all parts of a diagram have.
type Element struct {
	// ID is as the file writes it. [Element.Key] is what references say.
	ID, Name string
	// Type is the name of the element in XML, such as "userTask".
	Type   string
	Line   int
	Figure *drawing.Figure
}

// Key returns the ID without a prefix.
func (e *Element) Key() string { return xmltree.LocalName(e.ID) }

// A Process is a process, or else a choreography.
type Process struct {
	Element
	Content
	IsExecutable bool
	// IsAdHoc says that the process runs like an ad-hoc subprocess, as jBPM allows.
	IsAdHoc bool
	// SequenceFlows and Others are those of its subprocesses too. Others are the
	// elements that are no flow nodes, by their IDs.
	SequenceFlows []*SequenceFlow
	Others        map[string]*Element
}

// A Participant is a pool. Process is the ID of what it performs, if that is drawn.
type Participant struct {
	Element
	Process string
}

// Content is what a process or a subprocess holds.
type Content struct {
	Nodes []*Node
	// Lanes lists each lane before those inside it.
	Lanes []*Lane
}

// HasContent reports whether there is a node. A boundary event does not count,
// since some tools write it inside the subprocess that it is on.
func (c *Content) HasContent() bool {
	for _, n := range c.Nodes {
		if n.Kind != BoundaryEvent {
			return true
		}
	}
	return false
}

// Walk visits each node, and then those inside it.
func (c *Content) Walk(visit func(*Node)) {
	for _, n := range c.Nodes {
		visit(n)
		n.Walk(visit)
	}
}

// A Connection is a line. Its Ends are the IDs of its source and its target.
type Connection struct {
	Element
	Ends [2]string
}

// A SequenceFlow carries tokens.
type SequenceFlow struct {
	Connection
	// Subprocess is the node that the file has the flow in, if any.
	Subprocess *Node
	// Condition is the text of the condition. That may be empty though HasCondition is set.
	Condition    string
	HasCondition bool
	// HasSkipExpression says that an engine can be told to take the flow or not.
	HasSkipExpression bool
	// Assignments are the texts of its listeners, as in [Work].
	Assignments []string
}

// An Association joins a compensation boundary event to its handler or, in
// diagrams that began in BPMN 1, a node to its data.
type Association struct {
	Ends [2]string
	// Arrowheads says which of the ends have one.
	Arrowheads [2]bool
}

// A Declaration is a top-level element: an error, a signal, a resource, a data store and so on.
type Declaration struct {
	Name, Code string
	// Event is set if the element is an event definition.
	Event *EventDefinition
}

// Dress gives the figures of flow nodes and sequence flows the shapes, markers
// and kinds that their elements call for. It is the last step of making a file.
func (f *File) Dress() {
	for _, p := range f.Processes {
		nodes := map[string]*Node{}
		p.Walk(func(n *Node) {
			nodes[n.Key()] = n
			n.dress(f)
		})
		for _, flow := range p.SequenceFlows {
			switch from := nodes[flow.Ends[0]]; {
			case from == nil:
			case from.Default != "" && from.Default == flow.Key():
				flow.Figure.Kind = nets.DefaultFlow
			case flow.HasCondition && !from.IsGateway():
				flow.Figure.Kind = nets.ConditionalFlow
			}
		}
	}
}

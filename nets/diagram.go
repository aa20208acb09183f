package nets

import "image/color"

// A Diagram is a model as its author sees it, for diagnoses and drawings.
type Diagram struct {
	Nodes []Node
	Edges []Edge

	// Surroundings are drawn with the model and take no part in its behaviour:
	// pools, lanes, data, annotations, and the nodes of other pools.
	Surroundings []Node
	// Links are the lines that carry none of the model's tokens. An end is a
	// node, -n for the nth of Surroundings, or zero if it is neither.
	Links []Edge
}

// A NodeID is a position in [Diagram.Nodes], counted from one, so that the
// zero value means no node.
type NodeID int32

// Node returns the node with the given ID, or nil if there is none.
func (d *Diagram) Node(id NodeID) *Node {
	if d == nil || id < 1 || int(id) > len(d.Nodes) {
		return nil
	}
	return &d.Nodes[id-1]
}

// A Node is one element of a diagram.
type Node struct {
	ID, Name string
	Shape    Shape
	// Parent is the subprocess that holds the node, if any.
	Parent NodeID
	// At is the top left corner. Size is zero where the file has no layout.
	At, Size Point
	// Caption is where the file puts the name, if it does.
	Caption Box
	Markers Markers
	// Fill is the colour that the modeller gave the shape, or transparent.
	Fill color.RGBA
	// Host is the activity that a boundary event is on.
	Host NodeID
	// ShadowedBy is the inner catcher that takes all that this boundary event or event subprocess could catch, if there is one.
	ShadowedBy NodeID
	// Compensation is, for each node of a compensation handler, the boundary event or event
	// subprocess where that handler begins. A handler need not run for the model to be sound.
	Compensation NodeID

	// Type is the element that the file has for the node, such as "userTask".
	Type string
	// Work is nil if the file says nothing of it.
	Work *Work
	// Interruptible says that an activity can start and then never complete.
	Interruptible bool

	// Line is where the node is declared, counted from one, or zero if unknown.
	Line int32
	// File is the path of that file, if it is not the model's own.
	File string
}

// Work says who performs a node, on what, and what else the node refers to. Nodes may share one.
type Work struct {
	// Roles are the node's performers, or else its lane, or else its pool.
	Roles []string
	Pool  string
	// Reads and Writes name data objects and stores.
	Reads, Writes []string
	// Calls name the process, decision or linked chain as the file does.
	Calls []string
	// Throws and Catches are the messages, signals, errors and escalations that the node sends and awaits.
	Throws, Catches []Trigger
	// Implementation lists the classes, delegates, topics, job types and forms that an engine runs for the node.
	Implementation []string
}

// A Trigger is a message, signal, error or escalation that has a name.
type Trigger struct {
	// Kind is [MessageTrigger], [SignalTrigger], [ErrorTrigger] or [EscalationTrigger].
	Kind Markers
	Name string
}

// An Edge is an arc, a sequence flow, or one of [Diagram.Links].
type Edge struct {
	From, To NodeID
	// Route is the whole line as the file draws it, or empty.
	Route []Point
	Kind  EdgeKind
	Name  string
	// Caption is where the file puts the name, if it does.
	Caption Box
	// Condition is the expression that decides whether a sequence flow is taken, as the file has it.
	Condition string
}

// An EdgeKind says how an edge is drawn.
type EdgeKind uint8

// The kinds of edge. Only the first three are among [Diagram.Edges].
const (
	PlainFlow EdgeKind = iota
	ConditionalFlow
	DefaultFlow
	MessageFlow
	Association
	DirectedAssociation
)

// A Box is a rectangle, from its top left corner. The zero value is none.
type Box struct{ At, Size Point }

// A Point is a position in a diagram, with Y growing downwards.
type Point struct{ X, Y float32 }

// A Shape is the kind of a diagram node.
type Shape uint8

// The shapes. EPC events are [Event], and EPC functions [Activity].
const (
	PlaceShape Shape = iota
	TransitionShape
	Activity
	Subprocess
	StartEvent
	Event
	BoundaryEvent
	EndEvent
	TerminateEvent
	XorGateway
	AndGateway
	OrGateway
	EventGateway

	// The shapes from here on stand only among [Diagram.Surroundings].
	PoolShape
	LaneShape
	DataObjectShape
	DataStoreShape
	AnnotationShape
	GroupShape
	// UnitShape is an organisational unit or a position of an EPC.
	UnitShape
)

// Markers are the signs that a notation puts on a shape.
type Markers uint32

// The markers. Those that end in Trigger are the definitions of an event.
const (
	MessageTrigger Markers = 1 << iota
	TimerTrigger
	SignalTrigger
	ConditionTrigger
	ErrorTrigger
	EscalationTrigger
	CancelTrigger
	// CompensationTrigger on an activity marks a compensation handler.
	CompensationTrigger
	LinkTrigger
	NonInterrupting
	LoopMarker
	// ParallelMarker is on a parallel multi-instance, on a collection, and on
	// an event or a gateway that waits for all of its triggers.
	ParallelMarker
	SequentialMarker
	// EventSubprocess is on a subprocess that an event starts.
	EventSubprocess
	// Collapsed is on a subprocess or a call whose inside is not drawn within
	// it. The positions of what it holds are on a sheet of their own.
	Collapsed
	// Vertical is on a pool or a lane whose name stands at its top.
	Vertical
)

package nets

// A Diagram is a model as its author sees it, for diagnoses and drawings.
type Diagram struct {
	Nodes []Node
	Edges []Edge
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
}

// An Edge is an arc or a sequence flow.
type Edge struct {
	From, To NodeID
	// Route is the whole line as the file draws it, or empty.
	Route []Point
}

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
)

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// A Node is an activity, an event or a gateway that can hold tokens. A node of the
// file is several of these where its process is called twice, or where it is copied.
//
// An event handler, as BPMN has the term, is a boundary event or an event
// subprocess: a node that no flow leads to, and that waits for a trigger.
type Node struct {
	Declared
	// ID is the position in [Model.Nodes], counted from one.
	ID    nets.NodeID
	Scope *Scope
	// Body is the content of a subprocess or a followed call, or the handlers
	// that a compensation runs. It is nil if there is none.
	Body    *Scope
	In, Out []*Flow
	// IsStart says that the node is one of the alternative starts of its scope.
	IsStart bool
	Routing
	// isRemoved says that the node is drawn, and takes no part in this model.
	isRemoved bool

	// Host is the activity that a boundary event is on.
	Host           *Node
	BoundaryEvents []*Node
	// SerialPath is the path of a non-interrupting handler whose instances run one after the other.
	SerialPath []*Node
	// PacedBy are the message flows that must be empty for a reminder to come again.
	PacedBy []*MessageFlow

	// Catcher takes the error, escalation or cancellation that the node throws,
	// and Throws are the nodes of which this one is the catcher.
	Catcher *Node
	Throws  []*Node
	// UndrawnThrows are the tasks and calls that can throw to a handler, though no
	// throw is drawn. ThrowsUndrawn says that the node is one of those.
	UndrawnThrows []*Node
	ThrowsUndrawn bool

	// Compensates is the activity that must have completed for this handler to
	// run, and CompensatedBy are the handlers for which this node is that activity.
	Compensates   *Node
	CompensatedBy []*Node
	// IsForLaterCompletions says that the handler runs only if that activity has completed several times.
	IsForLaterCompletions bool
	// beginsHandler says that the node is the first of a handler that a compensation runs.
	beginsHandler bool
	// Background holds the handlers of a compensation that does not wait for
	// them. IsBackground says that the node is such a holder, which is not drawn.
	Background   *Node
	IsBackground bool
	// drawnIn is the scope whose activities an event subprocess can compensate.
	// That is its Scope, unless it is the copy that a compensation runs.
	drawnIn *Scope

	// OneAtATime says that a second token must wait in front of the node until the first has left.
	OneAtATime bool
	// FlowsToEnds lead from a fork in a loop straight to an end event. The fork waits until they are empty.
	FlowsToEnds []*Flow
	// AwaitsReset are the complex joins that must have been reset for a split in a loop to occur.
	AwaitsReset []*Node
}

// Declared is what a node is by itself, wherever it runs. A copy of the node shares it.
type Declared struct {
	*diagram.Node
	// Drawn is the node of [Model.Diagram], if any.
	Drawn nets.NodeID
	// IsSilent says that the drawn node does not occur at this one, which only holds others or passes its token on.
	IsSilent bool
	// Title is the words for the node in a message.
	Title string
	lane  string
	// writtenData are the names of the data that the node writes.
	writtenData []string

	// Triggers are an event's definitions, or those of an event subprocess's start.
	Triggers []Trigger
	// Interrupts says that an event handler ends what it covers.
	Interrupts        bool
	IsEventSubprocess bool
	// OnlyCompensates says that nothing but a compensation leads to the node.
	OnlyCompensates bool
	// isEntrance says that the node catches a link from another diagram.
	isEntrance bool

	Repetition
	// IsInstance says that the node runs the parallel instances of its scope's owner, one after the other.
	IsInstance bool
	// HoldsAdHoc says that the body is ad hoc.
	HoldsAdHoc bool
	// These count the tokens that the node takes, and puts on each flow. Each is at least one.
	TokensIn, TokensOut int

	Inbox *Mailbox
	Sends []*MessageFlow
}

// HasDuration reports whether something can happen between the start of a node and its completion.
func (n *Node) HasDuration() bool { return n.ThrowsUndrawn || n.HasDrawnDuration() }

// HasDrawnDuration is [Node.HasDuration] without the throws that are not drawn.
func (n *Node) HasDrawnDuration() bool {
	return n.Body != nil || n.hasBoundaryHandler() || n.Repeats || n.ReceivesLast() || n.IsInstance && n.Scope.Owner.hasBoundaryHandler()
}

// OutlivesContent reports whether a subprocess still runs when all tokens inside it have ended.
func (n *Node) OutlivesContent() bool { return n.Repeats || n.ReceivesLast() }

// Forks reports whether one token into the node can become several.
func (n *Node) Forks() bool {
	return !n.IsExclusive() && len(n.Out)-len(n.Flows(Default)) > 1 || n.TokensOut > 1 || n.Background != nil || n.IsComplexJoin() ||
		n.Catcher != nil && !n.Catcher.Interrupts || slices.ContainsFunc(n.BoundaryEvents, (*Node).IsNonInterrupting)
}

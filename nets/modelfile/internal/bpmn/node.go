package bpmn

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A node is an activity, an event or a gateway. A watcher is a node that no
// flow leads to and that waits for a trigger: a boundary event or an event subprocess.
type node struct {
	declaration
	id    nets.NodeID
	scope *scope
	// body is the content of a subprocess or a followed call, or the handlers
	// that a compensation runs. It is nil if that is nothing.
	body *scope

	// The outgoing flows, by when they are taken.
	always, conditional, fallback []flow.EdgeID

	host       *node
	boundaries []*node
	// catcher takes the error, escalation or cancellation that the node throws.
	catcher *node
	// throws are the nodes of which this one is the catcher.
	throws []*node
	// failing are the tasks and calls that can throw to a watcher, though no
	// throw is drawn. mayFail says that the node is one of them, and needs a place for that.
	failing []*node
	mayFail bool

	// undoes is the activity that must have completed for this node to occur.
	// undoers are the nodes for which this one is that activity.
	undoes  *node
	undoers []*node
	// detached runs the handlers of a compensation that does not wait for them.
	// isDetached says that the node is such a runner, which the diagram does not show.
	detached   *node
	isDetached bool
	// context is the scope of which an event subprocess can compensate the
	// activities. That is its own, unless it is the copy that a compensation runs.
	context *scope

	// isStart says that the node is one of the alternative starts of its scope.
	isStart bool
	// isEntrance says that the node catches a link from another diagram.
	isEntrance bool
	// serial is the path of a non-interrupting watcher whose instances run one after the other.
	serial []*node
	// pacedBy are the channels that must be empty for a reminder to come again.
	pacedBy []*channel
	// lapses says that a silent step can take the watcher's armed token.
	lapses bool

	// tallies are on the flows into an end where a join may be missing.
	tallies []tally
	// spills are the flows from a fork in a loop straight to an end.
	spills []flow.EdgeID

	nodePlaces
}

// A declaration is what the file says of a node. A copy of the node shares it.
type declaration struct {
	element *xmltree.Element
	shape   nets.Shape
	lane    string

	// triggers are an event's definitions, or those of an event subprocess's start.
	triggers []trigger
	// interrupts says that a watcher ends what it watches.
	interrupts bool
	// handles says that the node is an event subprocess that watches its scope.
	handles bool
	// compensates says that only a compensation leads to the node.
	compensates bool

	// repeats and skippable say that an activity may run more, or less, than once.
	repeats, skippable bool
	// The tokens that an activity takes, and puts on each flow.
	startQuantity, completionQuantity int

	inbox    *mailbox
	outboxes []*channel
}

// nodePlaces are the places of a node besides its inputs. Each slice has one or none.
type nodePlaces struct {
	// done holds the token of a lasting node that may leave, repeat or, for a task, be interrupted.
	done int32
	// end takes the token of a node without outgoing flows. With none, the token is dropped.
	end []int32
	// armed lets a non-interrupting watcher fire, and came shows that it has.
	armed, came []int32
	// queue holds what a throw has thrown, until its serial catcher is free for it.
	queue []int32
	// idle is marked unless an event subprocess runs. See underway.go.
	idle []int32
	// record is marked once an activity that can be compensated has completed.
	record []int32
	// asking has the first token of a handler's copy, until a silent step has looked at the record.
	asking []int32
	// ready lets a node of an ad-hoc subprocess occur.
	ready []int32
}

func (n *node) isActivity() bool { return n.shape == nets.Activity || n.shape == nets.Subprocess }

func (n *node) isGateway() bool { return n.shape >= nets.XorGateway }

func (n *node) isThrow() bool {
	return n.element.Name == "endEvent" || n.element.Name == "intermediateThrowEvent"
}

func (n *node) isWatcher() bool { return (n.host != nil || n.handles) && !n.compensates }

// isRecorded reports whether a compensation asks if the node has completed.
func (n *node) isRecorded() bool { return len(n.undoers) > 0 }

func (n *node) isThrownAt() bool { return len(n.throws) > 0 }

// spawns reports whether the node is a watcher that starts a further token.
func (n *node) spawns() bool { return n.isWatcher() && !n.interrupts }

// isSpontaneous reports whether the node is a watcher that can fire at any
// moment, since nothing in the diagram decides when its trigger comes.
func (n *node) isSpontaneous() bool {
	unthrown := func(t trigger) bool { return !t.kind.isThrown() }
	return n.isWatcher() && (n.host != nil && n.host.body == nil || len(n.triggers) == 0 || slices.ContainsFunc(n.triggers, unthrown))
}

// isArmed reports whether the node spawns by itself, and not only by drawn throws.
func (n *node) isArmed() bool { return n.spawns() && (n.isSpontaneous() || len(n.failing) > 0) }

// queues reports whether what is thrown to a watcher waits in front of it for the instance before.
func (n *node) queues() bool { return n.serial != nil && n.isThrownAt() }

// comesAgain reports whether a watcher can fire several times in one instance.
func (n *node) comesAgain() bool {
	return n.serial != nil && slices.ContainsFunc(n.triggers, trigger.recurs)
}

// watched returns the scope that a watcher watches, or nil if it is on a task.
func (n *node) watched() *scope {
	if n.host != nil {
		return n.host.body
	}
	return n.scope
}

func (n *node) isWatched() bool { return slices.ContainsFunc(n.boundaries, (*node).isWatcher) }

// lasts reports whether a node needs a transition for its start and another for its completion.
func (n *node) lasts() bool {
	return n.body != nil || n.isWatched() || n.repeats || n.mayFail || n.receivesLast()
}

// lingers reports whether a subprocess still runs when an instance of its content is over.
func (n *node) lingers() bool { return n.repeats || n.receivesLast() }

// chooses reports whether the node takes exactly one of its outgoing flows.
func (n *node) chooses() bool {
	return n.shape == nets.XorGateway || n.shape == nets.EventGateway && !strings.EqualFold(n.element.Attr("eventGatewayType"), "parallel")
}

// forks reports whether one token into the node can become several.
func (n *node) forks() bool {
	return !n.chooses() && len(n.always)+len(n.conditional) > 1 || n.completionQuantity > 1 || n.detached != nil ||
		n.catcher != nil && !n.catcher.interrupts || slices.ContainsFunc(n.boundaries, (*node).spawns)
}

// clears returns the scope that the node empties, or nil if it ends no more than its own path.
func (n *node) clears() *scope {
	switch {
	case n.catcher != nil && n.catcher.interrupts:
		return n.catcher.watched()
	case n.catcher != nil:
		return nil
	case n.fails(), n.shape == nets.TerminateEvent && slices.ContainsFunc(n.triggers, trigger.terminatesAll):
		return n.scope.pool
	case n.shape == nets.TerminateEvent:
		return n.scope
	}
	return nil
}

// fails reports whether the node is an end event that must be caught.
func (n *node) fails() bool {
	return n.shape == nets.EndEvent && (n.has(errorEvent) || n.has(cancelEvent))
}

func (n *node) has(kind triggerKind) bool {
	return slices.ContainsFunc(n.triggers, func(t trigger) bool { return t.kind == kind })
}

package bpmn

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A node is an activity, an event or a gateway.
type node struct {
	id      nets.NodeID
	element *xmltree.Element
	shape   nets.Shape
	scope   *scope
	// body is what a subprocess holds. It is nil if that is nothing.
	body *scope

	// The outgoing flows, by when they are taken.
	always, conditional, fallback []flow.EdgeID

	// triggers are an event's definitions, or those of an event subprocess's start.
	triggers []trigger
	// interrupts says that a boundary event or event subprocess ends what it watches.
	interrupts bool
	host       *node
	boundaries []*node
	// catcher takes the error, escalation or cancellation that the node throws.
	catcher *node
	// thrownAt says that the node is the catcher of another.
	thrownAt bool

	// repeats and skippable say that an activity may run more, or less, than once.
	repeats, skippable bool
	// mayOverlap says that a second token may arrive before the first has left.
	mayOverlap bool

	// done holds the token of an activity that may leave, repeat or, for a task,
	// be interrupted. armed lets a watcher that does not interrupt fire once.
	// end takes the token of a node without outgoing flows.
	done, armed, end int32
}

func (n *node) isActivity() bool { return n.shape == nets.Activity || n.shape == nets.Subprocess }

func (n *node) isGateway() bool { return n.shape >= nets.XorGateway }

// isHandler reports whether the node is an event subprocess.
func (n *node) isHandler() bool {
	return n.shape == nets.Subprocess && flag(n.element, "triggeredByEvent", false)
}

// isStart reports whether the node is one of the alternative starts of its scope.
func (n *node) isStart() bool {
	return n.shape == nets.StartEvent || flag(n.element, "instantiate", false)
}

// isSpontaneous reports whether the node is a boundary event or an event
// subprocess that something outside the diagram triggers.
func (n *node) isSpontaneous() bool {
	return (n.host != nil || n.isHandler()) && (!n.thrownAt || len(n.triggers) > 1)
}

func (n *node) isArmed() bool { return n.isSpontaneous() && !n.interrupts }

// lasts reports whether an activity needs more than one transition.
func (n *node) lasts() bool { return n.body != nil || len(n.boundaries) > 0 || n.repeats }

// chooses reports whether the node takes exactly one of its outgoing flows.
func (n *node) chooses() bool {
	return n.shape == nets.XorGateway || n.shape == nets.EventGateway && n.element.Attr("eventGatewayType") != "Parallel"
}

// forks reports whether one token into the node can become several.
func (n *node) forks() bool {
	return !n.chooses() && len(n.always)+max(len(n.conditional), len(n.fallback)) > 1 ||
		n.catcher != nil && !n.catcher.interrupts ||
		slices.ContainsFunc(n.boundaries, func(b *node) bool { return !b.interrupts })
}

// ends reports whether the node ends more than its own path.
func (n *node) ends() bool {
	if n.catcher != nil {
		return n.catcher.interrupts
	}
	return n.shape == nets.TerminateEvent || n.fails()
}

// fails reports whether the node is an end event that must be caught.
func (n *node) fails() bool {
	return n.shape == nets.EndEvent && (n.has(errorEvent) || n.has(cancelEvent))
}

func (n *node) has(kind triggerKind) bool {
	return slices.ContainsFunc(n.triggers, func(t trigger) bool { return t.kind == kind })
}

// A scope is the process itself, or the inside of a subprocess.
type scope struct {
	// owner is the subprocess, or nil.
	owner    *node
	nodes    []*node
	handlers []*node
	// concurrent says that one instance may hold several tokens. A scope that
	// cannot needs none of the net's extensions.
	concurrent bool

	// first are the places that an instance marks when it starts.
	first []int32
	// starts take the token of first[0]. With none, all of first go ahead.
	starts []*node
	// The places inside: sinks hold the tokens that have reached an end, armed
	// those of event subprocesses, and active the rest.
	active, sinks, armed []int32
	// done is marked when an instance is over, if the scope has an owner or gathers.
	done int32
	// alive is marked for as long as an instance exists, if the scope gathers.
	// That of the process itself is never emptied.
	alive int32
}

// gathers reports whether an instance ends with a step that waits for all of its tokens.
func (s *scope) gathers() bool { return s.concurrent && (s.owner != nil || len(s.handlers) > 0) }

func (s *scope) places() []int32 { return slices.Concat(s.active, s.sinks, s.armed) }

// A trigger is an event definition.
type trigger struct {
	kind triggerKind
	// code tells errors, or escalations, apart. It is empty for any.
	code    string
	element *xmltree.Element
}

type triggerKind uint8

const (
	messageEvent triggerKind = iota
	timerEvent
	signalEvent
	conditionalEvent
	errorEvent
	escalationEvent
	cancelEvent
	compensateEvent
	linkEvent
	terminateEvent
)

var triggerKinds = map[string]triggerKind{
	"messageEventDefinition":     messageEvent,
	"timerEventDefinition":       timerEvent,
	"signalEventDefinition":      signalEvent,
	"conditionalEventDefinition": conditionalEvent,
	"errorEventDefinition":       errorEvent,
	"escalationEventDefinition":  escalationEvent,
	"cancelEventDefinition":      cancelEvent,
	"compensateEventDefinition":  compensateEvent,
	"linkEventDefinition":        linkEvent,
	"terminateEventDefinition":   terminateEvent,
}

// nodeKinds are the flow nodes of a process, by element name.
var nodeKinds = map[string]struct {
	words string
	shape nets.Shape
}{
	"task":                   {"task", nets.Activity},
	"userTask":               {"task", nets.Activity},
	"manualTask":             {"task", nets.Activity},
	"serviceTask":            {"task", nets.Activity},
	"scriptTask":             {"task", nets.Activity},
	"businessRuleTask":       {"task", nets.Activity},
	"sendTask":               {"task", nets.Activity},
	"receiveTask":            {"task", nets.Activity},
	"callActivity":           {"call activity", nets.Activity},
	"subProcess":             {"subprocess", nets.Subprocess},
	"transaction":            {"transaction", nets.Subprocess},
	"adHocSubProcess":        {"ad-hoc subprocess", nets.Subprocess},
	"startEvent":             {"start event", nets.StartEvent},
	"intermediateCatchEvent": {"event", nets.Event},
	"intermediateThrowEvent": {"event", nets.Event},
	"boundaryEvent":          {"boundary event", nets.BoundaryEvent},
	"endEvent":               {"end event", nets.EndEvent},
	"exclusiveGateway":       {"exclusive gateway", nets.XorGateway},
	"parallelGateway":        {"parallel gateway", nets.AndGateway},
	"inclusiveGateway":       {"inclusive gateway", nets.OrGateway},
	"eventBasedGateway":      {"event-based gateway", nets.EventGateway},
	"complexGateway":         {"complex gateway", nets.OrGateway},
}

// title returns the words for an element in a message.
func title(e *xmltree.Element) string {
	words := e.Name
	if kind, ok := nodeKinds[e.Name]; ok {
		words = kind.words
	}
	return flow.Title(words, e.Attr("id"), e.Attr("name"))
}

// flag reads an attribute of the XML Schema type boolean.
func flag(e *xmltree.Element, name string, byDefault bool) bool {
	switch value := strings.TrimSpace(e.Attr(name)); {
	case value == "1", strings.EqualFold(value, "true"):
		return true
	case value == "0", strings.EqualFold(value, "false"):
		return false
	}
	return byDefault
}

// The simplifications, as a model's notes report them.
const (
	noteMessage     = "message flows are left out, so an awaited message always comes"
	noteCondition   = "conditions are not evaluated, so each may be true or false"
	noteTrigger     = "time, signals and data are left out, so an awaited event may come at any moment"
	noteCall        = "a called process is not followed, and the call is one step"
	noteLoop        = "a loop or a sequence of instances repeats any number of times"
	noteParallel    = "parallel instances are one occurrence"
	noteOnce        = "an event that does not interrupt comes at most once an instance"
	noteOverlap     = "should two tokens enter at once, the instances run one after the other"
	noteNamedBranch = "the name of a flow out of an inclusive gateway counts as its condition"
	noteAllBranches = "an inclusive gateway without conditions takes all of its flows"
	noteOnlyLink    = "a link without a name leads to the only catching link without one"
	noteImplicitEnd = "a node without an outgoing flow is an end"
	noteUncaught    = "an error that nothing catches ends the whole process"
	noteCompensate  = "a compensation without a handler does nothing"
)

func (p *process) note(text string, n *node) { p.notes.Add(text, p.graph.Title(n.id)) }

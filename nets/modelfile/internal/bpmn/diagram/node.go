package diagram

import "github.com/pqlc/pqlc/nets"

// A Node is a flow node: an activity, an event or a gateway. The parts that do not apply to its kind are empty.
type Node struct {
	Element
	Kind Kind
	// Default is the ID of the default flow.
	Default string
	// Instantiates says that a receive task or an event-based gateway starts its process.
	Instantiates bool
	// IsParallel says that an event needs all of its triggers, or that an event-based gateway takes all of its flows.
	IsParallel bool
	// Definitions say what an event catches or throws.
	Definitions []*EventDefinition

	Content
	Activity
	Boundary
	Work
}

// A Kind is a kind of flow node, as far as behaviour tells them apart.
type Kind uint8

// The kinds: activities, then events, then gateways.
const (
	Task Kind = iota
	CallActivity
	Subprocess
	Transaction
	AdHocSubprocess
	StartEvent
	CatchEvent
	ThrowEvent
	BoundaryEvent
	EndEvent
	ExclusiveGateway
	ParallelGateway
	InclusiveGateway
	EventBasedGateway
	ComplexGateway
)

var kinds = [...]struct {
	element, words string
	shape          nets.Shape
}{
	Task:              {"task", "task", nets.Activity},
	CallActivity:      {"callActivity", "call activity", nets.Activity},
	Subprocess:        {"subProcess", "subprocess", nets.Subprocess},
	Transaction:       {"transaction", "transaction", nets.Subprocess},
	AdHocSubprocess:   {"adHocSubProcess", "ad-hoc subprocess", nets.Subprocess},
	StartEvent:        {"startEvent", "start event", nets.StartEvent},
	CatchEvent:        {"intermediateCatchEvent", "event", nets.Event},
	ThrowEvent:        {"intermediateThrowEvent", "event", nets.Event},
	BoundaryEvent:     {"boundaryEvent", "boundary event", nets.BoundaryEvent},
	EndEvent:          {"endEvent", "end event", nets.EndEvent},
	ExclusiveGateway:  {"exclusiveGateway", "exclusive gateway", nets.XorGateway},
	ParallelGateway:   {"parallelGateway", "parallel gateway", nets.AndGateway},
	InclusiveGateway:  {"inclusiveGateway", "inclusive gateway", nets.OrGateway},
	EventBasedGateway: {"eventBasedGateway", "event-based gateway", nets.EventGateway},
	ComplexGateway:    {"complexGateway", "complex gateway", nets.OrGateway},
}

// kindOf has the kind of each flow node by the name of its element.
var kindOf = func() map[string]Kind {
	byElement := map[string]Kind{
		"userTask": Task, "manualTask": Task, "serviceTask": Task, "scriptTask": Task,
		"businessRuleTask": Task, "sendTask": Task, "receiveTask": Task,
	}
	for kind, k := range kinds {
		byElement[k.element] = Kind(kind)
	}
	return byElement
}()

// String returns the words for the kind in a message.
func (k Kind) String() string { return kinds[k].words }

// Type returns the name of the kind's element in XML.
func (k Kind) Type() string { return kinds[k].element }

// Shape returns the shape that the kind is drawn with.
func (k Kind) Shape() nets.Shape { return kinds[k].shape }

// IsActivity reports whether the node is a task, a call or a subprocess.
func (n *Node) IsActivity() bool { return n.Kind < StartEvent }

// IsSubprocess reports whether the node is a subprocess of any kind.
func (n *Node) IsSubprocess() bool { return n.Kind.Shape() == nets.Subprocess }

// IsGateway reports whether the node is a gateway.
func (n *Node) IsGateway() bool { return n.Kind >= ExclusiveGateway }

// IsThrow reports whether the node is an event that throws its triggers.
func (n *Node) IsThrow() bool { return n.Kind == ThrowEvent || n.Kind == EndEvent }

func (n *Node) dress(f *File) {
	figure := n.Figure
	mark := func(marker nets.Markers, present bool) {
		if present {
			figure.Markers |= marker
		}
	}
	figure.Shape = n.Kind.Shape()
	for _, d := range n.Definitions {
		d = f.Definition(d)
		figure.Markers |= triggers[d.Trigger].marker
		if d.Trigger == Terminate && n.Kind == EndEvent {
			figure.Shape = nets.TerminateEvent
		}
	}
	mark(nets.LoopMarker, n.Loop.Kind == StandardLoop)
	mark(nets.SequentialMarker, n.Loop.Kind == SequentialInstances)
	mark(nets.ParallelMarker, n.Loop.Kind == ParallelInstances || n.IsParallel)
	mark(nets.NonInterrupting, n.NonInterrupting)
	mark(nets.CompensationTrigger, n.IsForCompensation)
	mark(nets.EventSubprocess, n.TriggeredByEvent)
	mark(nets.Collapsed, (n.Kind == CallActivity || n.IsSubprocess()) && !figure.ShowsContent)
}

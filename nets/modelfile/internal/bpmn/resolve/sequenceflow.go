package resolve

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A Flow carries tokens. It is a sequence flow, the jump of a link, or the association to a compensation handler.
type Flow struct {
	// ID is the position in [Model.Flows].
	ID       flow.EdgeID
	From, To *Node
	Kind     FlowKind
	// Drawn is the sequence flow, if it is one, and Edge is then its position in [nets.Diagram.Edges].
	Drawn *diagram.SequenceFlow
	Edge  int
}

// A FlowKind says when a flow is taken, unless its source is exclusive and takes any one flow.
type FlowKind uint8

// The kinds of flow.
const (
	// Unconditional flows are always taken.
	Unconditional FlowKind = iota
	// Conditional flows are taken in any combination.
	Conditional
	// A Default flow is taken when no other is.
	Default
)

func (m *Model) connect(f *Flow) {
	m.Flows, f.From.Out, f.To.In = append(m.Flows, f), append(f.From.Out, f), append(f.To.In, f)
	m.Spend(1)
}

// Flows returns the outgoing flows of one kind.
func (n *Node) Flows(kind FlowKind) []*Flow {
	return Those(n.Out, func(f *Flow) bool { return f.Kind == kind })
}

// connectSequenceFlows goes by each flow's own source and target, since the lists
// of incoming and outgoing flows that nodes have are optional.
func (p *process) connectSequenceFlows() error {
	for _, drawn := range p.drawn.SequenceFlows {
		from, to, err := p.endsOf(drawn)
		if err != nil {
			return err
		}
		p.connect(&Flow{From: from, To: to, Kind: p.kindOf(drawn, from), Drawn: drawn, Edge: len(p.Diagram.Edges)})
		p.Diagram.Edges, p.lines = append(p.Diagram.Edges, nets.Edge{From: from.Drawn, To: to.Drawn}), append(p.lines, drawn.Figure)
	}
	for _, n := range p.nodes {
		p.settleSplit(n)
	}
	return nil
}

// kindOf returns the kind that a flow has by itself. [process.settleSplit] looks at the flows beside it.
func (p *process) kindOf(f *diagram.SequenceFlow, from *Node) FlowKind {
	switch {
	case from.Kind == diagram.ParallelGateway, from.Kind == diagram.EventBasedGateway:
	case from.Default != "" && from.Default == f.Key() && from.Flows(Default) == nil:
		return Default
	case f.HasCondition, f.HasSkipExpression:
		p.note(noteCondition, from)
		return Conditional
	}
	return Unconditional
}

// sides are the words for the ends of a flow.
var sides = [2]string{"source", "target"}

func (p *process) endsOf(f *diagram.SequenceFlow) (from, to *Node, err error) {
	var ends [2]*Node
	for side, id := range f.Ends {
		ends[side] = p.byID[id]
		if other := p.drawn.Others[id]; ends[side] == nil && other != nil {
			return nil, nil, reading.Refuse(nets.Unsupported, "%s in the sequence flow", flow.Title(other.Type, other.ID, other.Name))
		}
	}
	for side := range ends {
		if ends[side] == nil {
			ends[side] = p.dock(f, side, ends[1-side])
		}
	}
	if side := slices.Index(ends[:], nil); side >= 0 {
		return nil, nil, danglingFlow(f, side, ends[1-side])
	}
	from, to = ends[0], ends[1]
	var fault string
	switch {
	case from.Scope != to.Scope:
		fault = "crosses the border of a subprocess"
	case from.Kind == diagram.EndEvent:
		fault = "leaves an end event"
	case to.Kind == diagram.StartEvent, to.Kind == diagram.BoundaryEvent:
		fault = "enters an event that cannot have an incoming flow"
	case from.IsEventSubprocess, to.IsEventSubprocess:
		fault = "touches an event subprocess"
	default:
		return from, to, nil
	}
	return nil, nil, reading.Refuse(nets.Unsound, "misplaced flow: the one from %s to %s %s", from.Title, to.Title, fault)
}

// danglingFlow names a flow by the node at its other end, where the modeller can find it.
func danglingFlow(f *diagram.SequenceFlow, side int, other *Node) error {
	which := fmt.Sprintf("%s on line %d", flow.Title("sequence flow", f.ID, f.Name), f.Line)
	if other != nil {
		which = fmt.Sprintf("the flow %s %s (%s)", [...]string{"into", "out of"}[side], other.Title, which)
	}
	if id := f.Ends[side]; id != "" {
		return reading.Refuse(nets.Unsound, "dangling flow: the %s %q of %s is not in the process", sides[side], id, which)
	}
	return reading.Refuse(nets.Unsound, "dangling flow: %s has no %s", which, sides[side])
}

// dock returns the only node that is drawn at a loose end of a sequence flow, or nil.
func (p *process) dock(f *diagram.SequenceFlow, side int, other *Node) *Node {
	s := p.scopes[f.Subprocess]
	if other != nil {
		s = other.Scope
	}
	if !p.Spend(len(s.Nodes)) {
		return nil
	}
	near := Those(s.Nodes, func(n *Node) bool { return n != other && f.Figure.Touches(side, n.Figure) })
	if len(near) != 1 {
		return nil
	}
	p.note(noteDocked, near[0])
	return near[0]
}

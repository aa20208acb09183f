package bpmn

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// connect adds the sequence flows. It trusts only their own sourceRef and
// targetRef, since the incoming and outgoing lists of nodes are optional.
func (p *process) connect() error {
	for _, f := range p.flows {
		from, to, err := p.endsOf(f)
		if err != nil {
			return err
		}
		edge := p.graph.AddEdge(from.id, to.id, nil)
		p.flowSources = append(p.flowSources, source{p.file.Root, f.element})
		p.sortFlow(from, f.element, edge)
	}
	executable := flag(p.element, "isExecutable", false)
	for _, n := range p.own {
		bare := n.shape == nets.OrGateway && len(n.always) > 1 && len(n.conditional) == 0
		switch {
		case n.chooses() || len(n.always) == 0:
			continue
		case len(n.fallback) > 0:
			p.note(noteDefault, n)
		case bare && !executable:
			p.note(noteBareSplit, n)
		default:
			p.noteIf(bare, noteAllBranches, n)
			continue
		}
		n.always, n.conditional = nil, append(n.conditional, n.always...)
	}
	return nil
}

// sortFlow lists a flow as its own element has it.
func (p *process) sortFlow(from *node, e *xmltree.Element, edge flow.EdgeID) {
	switch id := localID(e.Attr("id")); {
	case from.shape == nets.AndGateway, from.shape == nets.EventGateway:
		from.always = append(from.always, edge)
	case id != "" && id == localID(from.element.Attr("default")) && len(from.fallback) == 0:
		from.fallback = append(from.fallback, edge)
	case e.Child("conditionExpression") != nil, engineAttr(e, "skipExpression") != "":
		from.conditional = append(from.conditional, edge)
		p.note(noteCondition, from)
	default:
		from.always = append(from.always, edge)
	}
}

func (p *process) endsOf(f placed) (from, to *node, err error) {
	var ends [2]*node
	for side, name := range sides {
		id := localID(f.element.Attr(name + "Ref"))
		if ends[side] = p.byID[id]; ends[side] == nil && p.others[id] != nil {
			return nil, nil, reading.Refuse(nets.Unsupported, "%s in the sequence flow", title(p.others[id]))
		}
	}
	for side := range ends {
		if ends[side] == nil {
			ends[side] = p.dock(f, side, ends[1-side])
		}
	}
	if side := slices.Index(ends[:], nil); side >= 0 {
		return nil, nil, danglingFlow(f.element, side, ends[1-side])
	}
	from, to = ends[0], ends[1]
	var fault string
	switch {
	case from.scope != to.scope:
		fault = "crosses the border of a subprocess"
	case from.element.Name == "endEvent":
		fault = "leaves an end event"
	case to.shape == nets.StartEvent, to.shape == nets.BoundaryEvent:
		fault = "enters an event that cannot have an incoming flow"
	case from.handles, to.handles:
		fault = "touches an event subprocess"
	default:
		return from, to, nil
	}
	return nil, nil, reading.Refuse(nets.Unsound, "misplaced flow: the one from %s to %s %s", title(from.element), title(to.element), fault)
}

// sides are the ends of a flow, as its attributes call them.
var sides = [2]string{"source", "target"}

// danglingFlow names a flow by the node at its other end, where the modeller can find it.
func danglingFlow(e *xmltree.Element, side int, other *node) error {
	which := fmt.Sprintf("%s on line %d", flow.Title("sequence flow", e.Attr("id"), e.Attr("name")), e.Line())
	if other != nil {
		which = fmt.Sprintf("the flow %s %s (%s)", [...]string{"into", "out of"}[side], title(other.element), which)
	}
	if id := localID(e.Attr(sides[side] + "Ref")); id != "" {
		return reading.Refuse(nets.Unsound, "dangling flow: the %s %q of %s is not in the process", sides[side], id, which)
	}
	return reading.Refuse(nets.Unsound, "dangling flow: %s has no %s", which, sides[side])
}

// dock returns the node at a loose end of a sequence flow, or nil.
func (p *process) dock(f placed, side int, other *node) *node {
	s := f.scope
	if other != nil {
		s = other.scope
	}
	if !p.graph.Spend(len(s.nodes)) {
		return nil
	}
	var candidates []*xmltree.Element
	for _, n := range s.nodes {
		if n != other {
			candidates = append(candidates, n.element)
		}
	}
	n := p.byID[localID(p.file.nearest(f.element, side, candidates).Attr("id"))]
	if n != nil {
		p.note(noteDocked, n)
	}
	return n
}

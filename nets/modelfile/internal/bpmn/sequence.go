package bpmn

import (
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// connect adds the sequence flows. It trusts only their own sourceRef and
// targetRef, since the incoming and outgoing lists of nodes are optional.
func (p *process) connect() error {
	expressed := map[*node]bool{}
	for _, e := range p.flows {
		if e.Child("conditionExpression") != nil {
			expressed[p.byID[localID(e.Attr("sourceRef"))]] = true
		}
	}
	for _, e := range p.flows {
		from, to, err := p.endsOf(e)
		if err != nil {
			return err
		}
		id := localID(e.Attr("id"))
		edge := p.graph.AddEdge(from.id, to.id, p.canvas.route(id))
		switch {
		case from.shape == nets.AndGateway, from.shape == nets.EventGateway:
			from.always = append(from.always, edge)
		case id != "" && id == localID(from.element.Attr("default")):
			from.fallback = append(from.fallback, edge)
		case e.Child("conditionExpression") != nil:
			from.conditional = append(from.conditional, edge)
			p.note(noteCondition, from)
		case from.shape == nets.OrGateway && !expressed[from] && strings.TrimSpace(e.Attr("name")) != "":
			// Analysts write conditions as labels, and tools save those as names.
			from.conditional = append(from.conditional, edge)
			p.note(noteNamedBranch, from)
		default:
			from.always = append(from.always, edge)
		}
	}
	return nil
}

func (p *process) endsOf(e *xmltree.Element) (from, to *node, err error) {
	if from, err = p.endOf(e, "source"); err != nil {
		return nil, nil, err
	}
	if to, err = p.endOf(e, "target"); err != nil {
		return nil, nil, err
	}
	var fault string
	switch {
	case from.scope != to.scope:
		fault = "crosses the border of a subprocess"
	case from.element.Name == "endEvent":
		fault = "leaves an end event"
	case to.shape == nets.StartEvent, to.shape == nets.BoundaryEvent:
		fault = "enters an event that cannot have an incoming flow"
	case from.isHandler(), to.isHandler():
		fault = "touches an event subprocess"
	default:
		return from, to, nil
	}
	return nil, nil, reading.Refuse(nets.Unsound, "misplaced flow: the one from %s to %s %s", title(from.element), title(to.element), fault)
}

func (p *process) endOf(e *xmltree.Element, side string) (*node, error) {
	id := localID(e.Attr(side + "Ref"))
	if n := p.byID[id]; n != nil {
		return n, nil
	}
	if other := p.others[id]; other != nil {
		return nil, reading.Refuse(nets.Unsupported, "%s in the sequence flow", title(other))
	}
	return nil, reading.Refuse(nets.Unsound, "dangling flow: the %s %q of sequence flow %s on line %d is not in the process",
		side, id, e.Attr("id"), e.Line())
}

// A linkKey is one of the ways in which tools say which link events belong together.
type linkKey struct {
	scope *scope
	by    linkClue
	text  string
}

// The clues, strongest first.
type linkClue uint8

const (
	byTarget linkClue = iota
	bySource
	byLinkName
	byEventName
	byNothing
)

// link joins each throwing link event to the one that catches it.
func (p *process) link() error {
	catches := map[linkKey][]*node{}
	for _, n := range p.nodes {
		if link := n.link(); link != nil && n.element.Name == "intermediateCatchEvent" {
			keys := append(n.linkNames(link), linkKey{n.scope, byTarget, link.Attr("id")}, linkKey{n.scope, byTarget, n.element.Attr("id")})
			for source := range link.All("source") {
				keys = append(keys, linkKey{n.scope, bySource, localID(source.Text)})
			}
			for _, key := range keys {
				if key.text != "" || key.by == byNothing {
					catches[key] = append(catches[key], n)
				}
			}
		}
	}
	for _, n := range p.nodes {
		link := n.link()
		if link == nil || n.element.Name == "intermediateCatchEvent" || len(p.graph.Out(n.id)) > 0 {
			continue
		}
		keys := []linkKey{{n.scope, byTarget, localID(link.Child("target").Content())}, {n.scope, bySource, link.Attr("id")}}
		var catch *node
		for _, key := range append(keys, n.linkNames(link)...) {
			if found := catches[key]; len(found) == 1 && catch == nil {
				if catch = found[0]; key.by == byNothing {
					p.note(noteOnlyLink, n)
				}
			}
		}
		if catch == nil {
			return reading.Refuse(nets.Unsound, "dangling link: %s does not lead to exactly one catching link event", title(n.element))
		}
		n.always = append(n.always, p.graph.AddJump(n.id, catch.id))
	}
	return nil
}

// link returns the node's link event definition, or nil.
func (n *node) link() *xmltree.Element {
	for _, t := range n.triggers {
		if t.kind == linkEvent && n.shape == nets.Event {
			return t.element
		}
	}
	return nil
}

func (n *node) linkNames(link *xmltree.Element) []linkKey {
	linkName, eventName := nets.Normalize(link.Attr("name")), nets.Normalize(n.element.Attr("name"))
	keys := []linkKey{{n.scope, byLinkName, linkName}, {n.scope, byEventName, eventName}}
	if linkName == "" {
		keys = append(keys, linkKey{n.scope, byNothing, ""})
	}
	return keys
}

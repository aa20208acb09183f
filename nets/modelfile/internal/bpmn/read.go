package bpmn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// An attachment is a boundary event, with the scope that the file has it in.
type attachment struct {
	element *xmltree.Element
	scope   *scope
}

func (p *process) newScope(owner *node) *scope {
	s := &scope{owner: owner}
	p.scopes = append(p.scopes, s)
	return s
}

func (p *process) readScope(container *xmltree.Element, s *scope) error {
	for _, e := range container.Children {
		switch {
		case e.Name == "sequenceFlow":
			p.flows = append(p.flows, e)
		case e.Name == "boundaryEvent":
			p.attachments = append(p.attachments, attachment{e, s})
		case isFlowNode(e):
			if _, err := p.readNode(e, s); err != nil {
				return err
			}
		case e.Attr("id") != "":
			p.others[localID(e.Attr("id"))] = e
		}
	}
	return nil
}

func isFlowNode(e *xmltree.Element) bool {
	_, ok := nodeKinds[e.Name]
	return ok
}

// hasContent reports whether a subprocess holds a node. A boundary event does
// not count, since some tools write it inside the subprocess that it is on.
func hasContent(e *xmltree.Element) bool {
	return slices.ContainsFunc(e.Children, func(c *xmltree.Element) bool { return isFlowNode(c) && c.Name != "boundaryEvent" })
}

func (p *process) readNode(e *xmltree.Element, s *scope) (*node, error) {
	kind := nodeKinds[e.Name]
	n := &node{element: e, shape: kind.shape, scope: s, triggers: p.triggers(e)}
	if err := n.unsupported(); err != nil {
		return nil, err
	}
	if n.shape == nets.EndEvent && n.has(terminateEvent) {
		n.shape = nets.TerminateEvent
	}
	id := localID(e.Attr("id"))
	if p.byID[id] != nil {
		return nil, reading.Refuse(nets.Unreadable, "line %d: two nodes have the id %q", e.Line(), id)
	}
	if id != "" {
		p.byID[id] = n
	}

	drawn := nets.Node{ID: e.Attr("id"), Name: strings.TrimSpace(e.Attr("name")), Shape: n.shape}
	drawn.At, drawn.Size = p.canvas.bounds(id)
	if s.owner != nil {
		drawn.Parent = s.owner.id
	}
	n.id = p.graph.AddNode(kind.words, drawn)
	p.nodes, s.nodes = append(p.nodes, n), append(s.nodes, n)
	if n.isHandler() {
		s.handlers = append(s.handlers, n)
	}
	p.readLoop(n)
	p.noteSurroundings(n, id)

	if n.shape != nets.Subprocess {
		return n, nil
	}
	if hasContent(e) {
		n.body = p.newScope(n)
		s = n.body
	}
	return n, p.readScope(e, s)
}

// unsupported refuses the constructs that have no exact translation.
func (n *node) unsupported() error {
	e := n.element
	var what string
	switch {
	case e.Name == "complexGateway", e.Name == "adHocSubProcess" && hasContent(e):
		what = title(e)
	case flag(e, "isForCompensation", false), n.has(compensateEvent) && (n.shape == nets.BoundaryEvent || n.shape == nets.StartEvent):
		what = "compensation handler: " + title(e)
	case quantity(e, "startQuantity") > 1:
		what = "a startQuantity above 1: " + title(e)
	case quantity(e, "completionQuantity") > 1:
		what = "a completionQuantity above 1: " + title(e)
	default:
		return nil
	}
	return reading.Refuse(nets.Unsupported, "%s", what)
}

// quantity is zero where the attribute is absent. Some tools write a zero to mean the same.
func quantity(e *xmltree.Element, name string) int {
	text := strings.TrimSpace(e.Attr(name))
	if text == "" {
		return 0
	}
	count, _ := strconv.Atoi(text) // saturates
	return count
}

func (p *process) triggers(event *xmltree.Element) []trigger {
	var triggers []trigger
	for _, e := range event.Children {
		if e.Name == "eventDefinitionRef" {
			if e = p.roots[localID(e.Text)]; e == nil {
				continue
			}
		}
		if kind, ok := triggerKinds[e.Name]; ok {
			reference := localID(cmp.Or(e.Attr("errorRef"), e.Attr("escalationRef")))
			declared := p.roots[reference]
			code := cmp.Or(declared.Attr("errorCode"), declared.Attr("escalationCode"), reference)
			triggers = append(triggers, trigger{kind, code, e})
		}
	}
	return triggers
}

func (p *process) readLoop(n *node) {
	loop, instances := n.element.Child("standardLoopCharacteristics"), n.element.Child("multiInstanceLoopCharacteristics")
	switch {
	case !n.isActivity():
	case loop != nil, flag(instances, "isSequential", false):
		n.repeats, n.skippable = true, flag(loop, "testBefore", false)
		p.note(noteLoop, n)
	case instances != nil:
		p.note(noteParallel, n)
	}
}

// noteSurroundings reports the ways in which a node depends on what is outside the process.
func (p *process) noteSurroundings(n *node, id string) {
	if id != "" && p.messaging[id] {
		p.note(noteMessage, n)
	}
	if n.element.Name == "callActivity" {
		p.note(noteCall, n)
	}
	if n.has(compensateEvent) {
		p.note(noteCompensate, n)
	}
	awaits := n.shape == nets.BoundaryEvent || n.element.Name == "intermediateCatchEvent" ||
		n.shape == nets.StartEvent && n.scope.owner != nil
	if awaits && (n.has(timerEvent) || n.has(signalEvent) || n.has(conditionalEvent)) {
		p.note(noteTrigger, n)
	}
}

// attach puts each boundary event on its activity. One that is on nothing can never occur.
func (p *process) attach() error {
	for _, a := range p.attachments {
		host := p.byID[localID(a.element.Attr("attachedToRef"))]
		if host != nil {
			if !host.isActivity() || host.isHandler() {
				return reading.Refuse(nets.Unsupported, "%s on %s", title(a.element), title(host.element))
			}
			a.scope = host.scope
		}
		n, err := p.readNode(a.element, a.scope)
		if err != nil {
			return err
		}
		n.interrupts = flag(a.element, "cancelActivity", true) || n.has(errorEvent) || n.has(cancelEvent)
		if n.host = host; host != nil {
			host.boundaries = append(host.boundaries, n)
		}
	}
	return nil
}

// checkHandlers gives each event subprocess the triggers of its one start event.
func (p *process) checkHandlers() error {
	for _, n := range p.nodes {
		if !n.isHandler() {
			continue
		}
		var starts []*node
		if n.body != nil {
			starts = slices.DeleteFunc(slices.Clone(n.body.nodes), func(m *node) bool { return m.shape != nets.StartEvent })
		}
		if len(starts) != 1 {
			return reading.Refuse(nets.Unsupported, "event %s with %d start events", title(n.element), len(starts))
		}
		n.triggers = starts[0].triggers
		n.interrupts = flag(starts[0].element, "isInterrupting", true) || n.has(errorEvent)
	}
	return nil
}

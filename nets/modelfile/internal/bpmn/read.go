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

// A process reads one process into a translation: a pool's, or that of one call.
type process struct {
	*translation
	file    *file
	element *xmltree.Element
	// caller is the process that calls this one, if any.
	caller *process
	// pool is the name of the pool that performs the process.
	pool string
	// lanes has the innermost named lane of each node that a lane lists.
	lanes      map[string]string
	namedLanes []namedLane

	own  []*node
	byID map[string]*node
	// others are the elements that are no flow nodes.
	others map[string]*xmltree.Element
	// Boundary events and sequence flows wait here until all that they refer to is read.
	attachments, flows []placed
}

// A placed element is one with the scope that the file has it in.
type placed struct {
	element *xmltree.Element
	scope   *scope
}

func (t *translation) newProcess(f *file, e *xmltree.Element, caller *process) *process {
	p := &process{
		translation: t, file: f, element: e, caller: caller, pool: f.poolName(e),
		lanes: map[string]string{}, byID: map[string]*node{}, others: map[string]*xmltree.Element{},
	}
	if p.pool == "" && caller != nil {
		p.pool = caller.pool
	}
	return p
}

// read fills a scope with the process.
func (p *process) read(s *scope) error {
	if err := p.readScope(p.element, s); err != nil {
		return err
	}
	for _, stage := range [...]func() error{p.readHandlers, p.attach, p.connect, p.link} {
		if err := stage(); err != nil {
			return err
		}
	}
	p.findEntrances(s)
	p.associateCompensations()
	return nil
}

func (p *process) readScope(container *xmltree.Element, s *scope) error {
	p.readLanes(container)
	for _, e := range container.Children {
		switch {
		case e.Name == "sequenceFlow":
			p.flows = append(p.flows, placed{e, s})
		case e.Name == "boundaryEvent":
			p.attachments = append(p.attachments, placed{e, s})
		case isFlowNode(e):
			if _, err := p.readNode(e, s, nil); err != nil {
				return err
			}
		case e.Attr("id") != "":
			p.others[localID(e.Attr("id"))] = e
		}
	}
	return nil
}

func (p *process) readNode(e *xmltree.Element, s *scope, host *node) (*node, error) {
	n := &node{scope: s, context: s, host: host}
	if err := cmp.Or(p.graph.Err(), p.declare(n, e)); err != nil {
		return nil, err
	}
	id := localID(e.Attr("id"))
	if p.byID[id] != nil {
		return nil, reading.Refuse(nets.Unreadable, "line %d: two nodes have the id %q", e.Line(), id)
	}
	if id != "" {
		p.byID[id] = n
	}
	drawn := nets.Node{
		ID: e.Attr("id"), Name: nameOf(e), Shape: n.shape, Parent: s.holder(),
		Type: e.Name, Work: p.readWork(n), Line: int32(e.Line()), File: p.file.Path,
	}
	if host != nil {
		drawn.Host = host.id
	}
	n.id = p.graph.AddNode(nodeKinds[e.Name].words, drawn)
	p.enlist(n)
	p.own, p.nodeSources = append(p.own, n), append(p.nodeSources, source{p.file.Root, e})
	p.readLoop(n)

	awaits := n.shape == nets.BoundaryEvent || e.Name == "intermediateCatchEvent" || n.shape == nets.StartEvent && s.owner != nil
	p.noteIf(awaits && (n.has(timerEvent) || n.has(signalEvent) || n.has(conditionalEvent)), noteTrigger, n)
	p.noteIf(p.file.messaging[e] && (!p.EndToEnd || p.caller != nil), noteMessage, n)

	switch {
	case e.Name == "callActivity":
		return n, p.follow(n)
	case n.shape != nets.Subprocess:
		return n, nil
	case hasContent(e):
		s = p.newScope(n)
		p.noteIf(s.isAdHoc(), noteAdHoc, n)
	}
	return n, p.readScope(e, s)
}

// maxQuantity keeps markings small. Quantities in real diagrams are 2 or 3.
const maxQuantity = 100

// declare reads what a node's own element says, and refuses what has no exact translation.
func (p *process) declare(n *node, e *xmltree.Element) (err error) {
	n.element, n.shape = e, nodeKinds[e.Name].shape
	n.startQuantity, n.completionQuantity = 1, 1
	if n.isActivity() && !n.scope.isAdHoc() {
		n.startQuantity, n.completionQuantity = quantity(e, "startQuantity"), quantity(e, "completionQuantity")
	}
	switch {
	case e.Name == "complexGateway":
		return reading.Refuse(nets.Unsupported, "%s", title(e))
	case max(n.startQuantity, n.completionQuantity) > maxQuantity:
		return reading.Refuse(nets.Unsupported, "a quantity above %d: %s", maxQuantity, title(e))
	}
	if n.triggers, err = p.readTriggers(e); err != nil {
		return err
	}
	if n.shape == nets.EndEvent && n.has(terminateEvent) {
		n.shape = nets.TerminateEvent
	}
	n.handles = n.shape == nets.Subprocess && flag(e, "triggeredByEvent", false)
	n.compensates = flag(e, "isForCompensation", false) || n.shape == nets.BoundaryEvent && n.has(compensateEvent)
	return nil
}

// quantity is one where the attribute is absent. Some tools write a zero to mean the same.
func quantity(e *xmltree.Element, name string) int {
	text := strings.TrimSpace(e.Attr(name))
	if text == "" {
		return 1
	}
	count, _ := strconv.Atoi(text) // saturates
	return max(count, 1)
}

func (p *process) readLoop(n *node) {
	if !n.isActivity() {
		return
	}
	loop, instances := n.element.Child("standardLoopCharacteristics"), n.element.Child("multiInstanceLoopCharacteristics")
	collection, skips := overCollection(instances), engineAttr(n.element, "skipExpression") != ""
	n.repeats = loop != nil || flag(instances, "isSequential", false)
	n.skippable = flag(loop, "testBefore", false) || collection || skips
	p.noteIf(n.repeats, noteLoop, n)
	p.noteIf(!n.repeats && instances != nil, noteParallel, n)
	p.noteIf(collection, noteCollection, n)
	p.noteIf(skips, noteSkip, n)
}

// overCollection reports whether a multi-instance has an instance for each item, as BPMN or an engine says it.
func overCollection(instances *xmltree.Element) bool {
	return instances.Child("loopDataInputRef") != nil || instances.Child("inputDataItem") != nil || engineAttr(instances, "collection") != "" ||
		extension(instances, "collection") != nil || extension(instances, "loopCharacteristics").Attr("inputCollection") != ""
}

// readHandlers gives each event subprocess the triggers of its one start event. One
// without content does not say what it awaits, and is taken to leave its scope alone.
func (p *process) readHandlers() error {
	for _, n := range p.own {
		if !n.handles {
			continue
		}
		if n.body != nil {
			starts := slices.DeleteFunc(slices.Clone(n.body.nodes), func(m *node) bool { return m.shape != nets.StartEvent })
			if len(starts) != 1 {
				return reading.Refuse(nets.Unsupported, "event %s with %d start events", title(n.element), len(starts))
			}
			n.triggers = starts[0].triggers
			n.interrupts = flag(starts[0].element, "isInterrupting", true) || n.has(errorEvent) || n.has(cancelEvent)
			n.compensates = n.has(compensateEvent)
		}
		if !n.compensates {
			p.noteIf(n.body == nil, noteEmptyHandler, n)
			n.scope.handlers = append(n.scope.handlers, n)
		}
	}
	return nil
}

// attach puts each boundary event on its activity. One that is on nothing can never occur.
func (p *process) attach() error {
	for _, a := range p.attachments {
		host := p.byID[localID(a.element.Attr("attachedToRef"))]
		if host != nil {
			if !host.isActivity() || host.handles && host.scope.isAdHoc() {
				return reading.Refuse(nets.Unsupported, "%s on %s", title(a.element), title(host.element))
			}
			a.scope = host.scope
		}
		n, err := p.readNode(a.element, a.scope, host)
		if err != nil {
			return err
		}
		n.interrupts = flag(a.element, "cancelActivity", true) || n.has(errorEvent) || n.has(cancelEvent)
		if host != nil {
			host.boundaries = append(host.boundaries, n)
		}
	}
	return nil
}

package resolve

import (
	"cmp"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// A process adds one process to a model: a pool's, or that of one call.
type process struct {
	*resolver
	file  *File
	drawn *diagram.Process
	// caller is the process that calls this one, if any.
	caller *process
	// pool is the name of the pool that performs the process.
	pool  string
	lanes lanes

	// nodes are the process's own, without those of what it calls.
	nodes []*Node
	byID  map[string]*Node
	// scopes has the scope of each subprocess. That of the process itself is under nil.
	scopes map[*diagram.Node]*Scope
	// boundaryEvents wait here until their activities have been added.
	boundaryEvents []*Node
}

func (r *resolver) newProcess(f *File, drawn *diagram.Process, caller *process) *process {
	p := &process{
		resolver: r, file: f, drawn: drawn, caller: caller, pool: f.PoolName(drawn),
		byID: map[string]*Node{}, scopes: map[*diagram.Node]*Scope{},
	}
	if p.pool == "" && caller != nil {
		p.pool = caller.pool
	}
	return p
}

// fill adds the process to an empty scope.
func (p *process) fill(s *Scope) error {
	s = p.wrapIfAdHoc(s)
	p.scopes[nil] = s
	if err := p.addContent(&p.drawn.Content, s); err != nil {
		return err
	}
	for _, step := range [...]func() error{p.findEventSubprocessStarts, p.attachBoundaryEvents, p.connectSequenceFlows, p.connectLinks} {
		if err := step(); err != nil {
			return err
		}
	}
	p.titleUnnamedNodes()
	p.findEntrances(s)
	p.connectCompensationHandlers()
	p.markCompensationHandlers()
	p.dropOtherStarts(s)
	p.dropActivitiesWithoutInstances()
	p.nodes = Those(p.nodes, func(n *Node) bool { return !n.isRemoved })
	for _, n := range p.nodes {
		if n.Kind == diagram.CallActivity && !n.IsSilent {
			if err := p.follow(n); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *process) addContent(content *diagram.Content, s *Scope) error {
	p.lanes.add(content.Lanes)
	for _, drawn := range content.Nodes {
		n := &Node{Declared: Declared{Node: drawn}, Scope: s}
		if n.Kind == diagram.BoundaryEvent {
			p.boundaryEvents = append(p.boundaryEvents, n)
		} else if err := p.addNode(n); err != nil {
			return err
		}
	}
	return nil
}

// addNode adds a node that knows its element, its scope and its host, with all that it holds.
func (p *process) addNode(n *Node) error {
	n.Title, n.drawnIn = title(n.Node), n.Scope
	if err := cmp.Or(p.err(), n.setQuantities(), p.setTriggers(n)); err != nil {
		return err
	}
	if p.byID[n.Key()] != nil {
		return reading.Refuse(nets.Unreadable, "line %d: two nodes have the id %q", n.Line, n.Key())
	}
	if n.Key() != "" {
		p.byID[n.Key()] = n
	}
	n.IsEventSubprocess = n.IsSubprocess() && n.TriggeredByEvent
	n.OnlyCompensates = n.IsForCompensation || n.Kind == diagram.BoundaryEvent && n.Has(diagram.Compensation)
	p.nodes = append(p.nodes, n)
	p.add(n)
	p.draw(n)
	p.setRepetition(n)
	p.noteIf(p.file.messaging[n.Node] && (!p.options.EndToEnd || p.caller != nil), noteMessage, n)

	if !n.IsSubprocess() {
		return nil
	}
	if n.HasContent() {
		p.newScope(n)
		n.HoldsAdHoc = n.Kind == diagram.AdHocSubprocess
		p.noteIf(n.HoldsAdHoc, noteAdHoc, n)
	}
	p.scopes[n.Node] = cmp.Or(n.Body, n.Scope)
	return p.addContent(&n.Content, p.scopes[n.Node])
}

// draw adds a node to the model's diagram.
func (p *process) draw(n *Node) {
	drawn := nets.Node{ID: n.Node.ID, Name: n.Name, Shape: n.Kind.Shape(), Type: n.Type, Work: p.work(n), Line: int32(n.Line), File: p.file.path}
	if n.terminates() {
		drawn.Shape = nets.TerminateEvent
	}
	if n.Scope.Owner != nil {
		drawn.Parent = n.Scope.Owner.Drawn
	}
	if n.Host != nil {
		drawn.Host = n.Host.Drawn
	}
	p.Diagram.Nodes, p.shapes = append(p.Diagram.Nodes, drawn), append(p.shapes, n.Figure)
	n.Drawn = nets.NodeID(len(p.Diagram.Nodes))
	p.Spend(len(n.Name) / 8)
}

func title(n *diagram.Node) string { return flow.Title(n.Kind.String(), n.ID, n.Name) }

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// attachBoundaryEvents puts each boundary event on its activity. One that is on nothing can never occur.
func (p *process) attachBoundaryEvents() error {
	for _, n := range p.boundaryEvents {
		if host := p.byID[n.AttachedTo]; host != nil {
			if !host.IsActivity() || host.IsEventSubprocess && host.Scope.IsAdHoc() || host.hasSeveralStarts() {
				return reading.Refuse(nets.Unsupported, "%s on %s", title(n.Node), host.Title)
			}
			n.Host, n.Scope, host.BoundaryEvents = host, host.Scope, append(host.BoundaryEvents, n)
		}
		if err := p.addNode(n); err != nil {
			return err
		}
		n.Interrupts = n.isInterruptingEvent()
	}
	return nil
}

// isInterruptingEvent reports whether a boundary event, or the start of an event
// subprocess, interrupts. An error and a cancellation do, whatever the file says.
func (n *Node) isInterruptingEvent() bool {
	return !n.NonInterrupting || n.Has(diagram.Error) || n.Has(diagram.Cancel)
}

// hasBoundaryHandler reports whether the node has a boundary event other than one for compensation.
func (n *Node) hasBoundaryHandler() bool {
	return slices.ContainsFunc(n.BoundaryEvents, (*Node).IsEventHandler)
}

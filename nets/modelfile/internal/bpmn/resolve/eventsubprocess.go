package resolve

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

func (s *Scope) startEvents() []*Node {
	return Those(s.Nodes, func(n *Node) bool { return n.Kind == diagram.StartEvent })
}

// findEventSubprocessStarts gives each event subprocess the triggers of its start event. One
// without content does not say what it awaits, and is taken to leave its scope alone.
func (p *process) findEventSubprocessStarts() error {
	for _, n := range p.nodes {
		if !n.IsEventSubprocess {
			continue
		}
		if n.Body == nil {
			p.noteIf(!n.OnlyCompensates, noteEmptyHandler, n)
			continue
		}
		switch starts := n.Body.startEvents(); {
		case starts == nil:
			return reading.Refuse(nets.Unsupported, "event %s without a start event", n.Title)
		case len(starts) == 1:
			n.startBy(starts[0])
		}
	}
	return nil
}

// startBy makes an event subprocess wait for what one of its start events does.
func (n *Node) startBy(start *Node) {
	n.Triggers, n.Interrupts, n.OnlyCompensates = start.Triggers, start.isInterruptingEvent(), start.Has(diagram.Compensation)
	if start.Inbox != nil && n.Inbox == nil {
		n.Inbox, start.Inbox, start.Inbox.Receiver = start.Inbox, nil, n
	}
}

// hasSeveralStarts reports whether the node is an event subprocess that has yet to be split by its start events.
func (n *Node) hasSeveralStarts() bool {
	return n.IsEventSubprocess && n.Body != nil && len(n.Body.startEvents()) > 1
}

// splitEventSubprocesses makes an event subprocess with several start events into one for
// each, with what that start leads to. Each start has its own trigger, and may interrupt or not.
func (m *Model) splitEventSubprocesses(s *Scope) {
	for _, n := range s.Nodes {
		if n.Body != nil {
			m.splitEventSubprocesses(n.Body)
		}
		if !n.hasSeveralStarts() {
			continue
		}
		for i := len(n.Body.startEvents()) - 1; i >= 0; i-- {
			single := n
			if i > 0 {
				single = m.copyInto(s, []*Node{n})
			}
			if m.err() != nil { // the copy may be incomplete
				return
			}
			start := single.Body.startEvents()[i]
			m.removeOnlyReachedFrom(single.Body, Those(single.Body.startEvents(), func(other *Node) bool { return other != start }))
			single.startBy(start)
		}
	}
}

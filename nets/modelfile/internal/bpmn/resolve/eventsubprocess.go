package resolve

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// findEventSubprocessStarts gives each event subprocess the triggers of its one start event. One
// without content does not say what it awaits, and is taken to leave its scope alone.
func (p *process) findEventSubprocessStarts() error {
	for _, n := range p.nodes {
		if !n.IsEventSubprocess {
			continue
		}
		if n.Body != nil {
			starts := Those(n.Body.Nodes, func(m *Node) bool { return m.Kind == diagram.StartEvent })
			if len(starts) != 1 {
				return reading.Refuse(nets.Unsupported, "event %s with %d start events", n.Title, len(starts))
			}
			n.Triggers, n.Interrupts, n.OnlyCompensates = starts[0].Triggers, starts[0].isInterruptingEvent(), starts[0].Has(diagram.Compensation)
		}
		if !n.OnlyCompensates {
			p.noteIf(n.Body == nil, noteEmptyHandler, n)
			n.Scope.EventSubprocesses = append(n.Scope.EventSubprocesses, n)
		}
	}
	return nil
}

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// findStarts finds where each scope begins, if that is not yet known, and refuses a model with a scope that cannot.
func (m *Model) findStarts() error {
	if err := m.err(); err != nil {
		return err
	}
	for _, s := range m.Scopes {
		if s.Starts != nil || s.Sources != nil || s.isRemoved() {
			continue
		}
		m.findStartsOf(s)
		switch {
		case len(s.Starts)+len(s.Sources) > 0:
		case s.Owner == nil:
			return reading.Refuse(nets.Unsound, "no start: there is no start event, and every node has an incoming flow")
		default:
			return reading.Refuse(nets.Unsound, "no start: %s has no start event, and every node in it has an incoming flow", s.Owner.Title)
		}
	}
	return nil
}

func (m *Model) findStartsOf(s *Scope) {
	for _, n := range s.Nodes {
		switch {
		case n.beginsHandler, n.IsInstance:
			s.Sources = append(s.Sources, n)
		case n.In != nil, n.Kind == diagram.BoundaryEvent, n.IsEventSubprocess, n.OnlyCompensates:
		case !s.IsAdHoc() && (n.Kind == diagram.StartEvent || n.Instantiates):
			s.Starts = append(s.Starts, n)
		default:
			s.Sources = append(s.Sources, n)
		}
	}
	for _, n := range s.Sources {
		if n.isEntrance && len(s.Starts) > 0 {
			s.Starts = append(s.Starts, n)
			m.note(noteLinkStart, n)
		}
	}
	// A pool that begins with nothing but the wait for a message starts by that message.
	if s.Owner == nil && len(s.Starts) == 0 && len(s.Sources) == 1 && s.Sources[0].awaited() != nil && !s.Sources[0].ReceivesLast() {
		s.Starts = s.Sources
	}
	if len(s.Starts) == 0 {
		return
	}
	s.Sources, s.StartsOnMessage = nil, s.Owner == nil
	for _, n := range s.Starts {
		n.IsStart, s.StartsOnMessage = true, s.StartsOnMessage && n.awaited() != nil
	}
	m.noteIf(s.StartsOnMessage, noteStartsOnMessage, s.Starts[0])
}

// dropOtherStarts makes a called process begin at its plain start events, if it has any.
// What only its other starts lead to is no part of the caller.
func (p *process) dropOtherStarts(s *Scope) {
	isPlain := func(n *Node) bool { return n.Kind == diagram.StartEvent && n.Triggers == nil }
	isOther := func(n *Node) bool {
		return n.In == nil && !isPlain(n) && (n.Kind == diagram.StartEvent || n.Instantiates && n.Host == nil || n.isEntrance)
	}
	if p.caller != nil && slices.ContainsFunc(s.Nodes, isPlain) {
		p.removeOnlyReachedFrom(s, Those(s.Nodes, isOther))
	}
}

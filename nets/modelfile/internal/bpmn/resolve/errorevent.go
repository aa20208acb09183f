package resolve

import (
	"iter"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file finds where errors go. Escalations and cancellations go the same way.

// findCatchers finds the catcher of each throw that is drawn, and then the activities that can throw one that is not.
func (m *Model) findCatchers() {
	catches := func(n *Node) bool {
		return n.IsEventHandler() && n.Covers() != nil && slices.ContainsFunc(n.Triggers, Trigger.isThrown)
	}
	if !slices.ContainsFunc(m.Nodes, catches) {
		return
	}
	for _, n := range m.Nodes {
		if n.IsThrow() {
			m.findCatcher(n)
		}
	}
	for _, n := range m.Nodes {
		if n.IsActivity() && n.Body == nil && !n.IsSilent {
			m.findUndrawnThrows(n)
		}
	}
}

// handlersAround yields the event handlers that a throw from a node passes, in groups
// from the inside out: a node's boundary events, then the event subprocesses
// beside it, and so on. With each group comes the node that the throw is leaving.
func (m *Model) handlersAround(n *Node) iter.Seq2[[]*Node, *Node] {
	return func(yield func([]*Node, *Node) bool) {
		for ; n != nil && m.Spend(1+len(n.BoundaryEvents)+len(n.Scope.EventSubprocesses)); n = n.Scope.Owner {
			if !yield(n.BoundaryEvents, n) || !yield(n.Scope.EventSubprocesses, n) {
				return
			}
		}
	}
}

// canCatchFrom reports whether a handler can catch what comes out of a node. An event
// subprocess cannot catch its own throws, nor any from one that has stopped their scope.
func (n *Node) canCatchFrom(from *Node) bool {
	return n.IsEventHandler() && !(n.IsEventSubprocess && from.IsEventSubprocess && (from == n || from.Interrupts))
}

// A fit is how well a catcher's trigger fits a thrown one.
type fit uint8

// The fits, worst first. A catcher without a code catches all. One without a name either is meant for the rest.
const (
	noFit fit = iota
	catchesAll
	catchesAllUnnamed
	sameName
	sameCode
	sameCodeAndName
)

func (t Trigger) fit(thrown Trigger) fit {
	named := func(name string) bool { return name != "" && (name == thrown.name || name == thrown.eventName) }
	byName := named(t.name) || named(t.eventName)
	byCode := t.code != "" && t.code == thrown.code || t.Declared != nil && t.Declared == thrown.Declared
	switch {
	case t.Trigger != thrown.Trigger || !t.isThrown():
		return noFit
	case byCode && byName:
		return sameCodeAndName
	case byCode:
		return sameCode
	case byName:
		return sameName
	case t.code != "":
		return noFit
	case t.name == "" && t.eventName == "":
		return catchesAllUnnamed
	}
	return catchesAll
}

// findCatcher takes the best fit in the innermost group that has one, and of equals the first.
func (m *Model) findCatcher(throw *Node) {
	best := noFit
	for handlers, from := range m.handlersAround(throw) {
		for _, h := range handlers {
			for _, awaited := range h.Triggers {
				for _, thrown := range throw.Triggers {
					if f := awaited.fit(thrown); m.Spend(1) && f > best && h.canCatchFrom(from) {
						best, throw.Catcher = f, h
					}
				}
			}
		}
		if best != noFit {
			throw.Catcher.Throws = append(throw.Catcher.Throws, throw)
			m.noteIf(best == sameName, noteByName, throw)
			return
		}
	}
}

// findUndrawnThrows lists a task with each catcher that it can throw to: those that
// no drawn throw goes to or, for a call, all of them, unless an inner one would
// catch the same first.
func (m *Model) findUndrawnThrows(task *Node) {
	isCall := task.Kind == diagram.CallActivity
	var inner []Trigger
	passes := func(awaited Trigger) bool {
		shadows := func(t Trigger) bool { return t.fit(awaited) != noFit }
		return awaited.isThrown() && m.Spend(len(inner)) && !slices.ContainsFunc(inner, shadows)
	}
	for handlers, from := range m.handlersAround(task) {
		for _, h := range handlers {
			if h.canCatchFrom(from) && !h.HasExternalTrigger() && (isCall || h.Throws == nil) && slices.ContainsFunc(h.Triggers, passes) {
				h.UndrawnThrows, task.ThrowsUndrawn = append(h.UndrawnThrows, task), true
				m.note(noteUndrawn, h)
			}
		}
		for _, h := range handlers {
			if h.canCatchFrom(from) || !isCall {
				inner = append(inner, h.Triggers...)
			}
		}
	}
}

// findShadowedCatchers marks, in the diagram, each catcher that nothing throws to because an inner one takes it all.
func (m *Model) findShadowedCatchers() {
	for _, n := range m.Nodes {
		if n.IsEventHandler() && !n.HasExternalTrigger() && n.Throws == nil && n.UndrawnThrows == nil {
			inner := m.shadowing(n, n.Covers())
			m.Diagram.Node(n.Drawn).ShadowedBy = inner
			if n.IsEventSubprocess && n.Body != nil { // another of its start events may let it run
				m.Diagram.Node(n.Body.startEvents()[0].Drawn).ShadowedBy = inner
			}
		}
	}
}

// shadowing returns a catcher in a scope, or deeper, that would take what an outer one awaits. It is zero if there is none.
func (m *Model) shadowing(outer *Node, s *Scope) nets.NodeID {
	competes := func(inner Trigger) bool {
		return slices.ContainsFunc(outer.Triggers, func(t Trigger) bool { return inner.fit(t) != noFit || t.fit(inner) != noFit })
	}
	for _, n := range s.Nodes {
		if !m.Spend(1+len(n.Triggers)*len(outer.Triggers)) || n == outer {
			continue
		}
		if n.IsEventHandler() && slices.ContainsFunc(n.Triggers, competes) {
			return n.Drawn
		}
		if n.Body != nil {
			if inner := m.shadowing(outer, n.Body); inner != 0 {
				return inner
			}
		}
	}
	return 0
}

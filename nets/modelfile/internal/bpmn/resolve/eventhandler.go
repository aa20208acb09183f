package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file holds what boundary events and event subprocesses have in common.

// IsEventHandler reports whether the node is a boundary event or an event subprocess, and not one for compensation.
func (n *Node) IsEventHandler() bool {
	return (n.Host != nil || n.IsEventSubprocess) && !n.OnlyCompensates
}

// IsNonInterrupting reports whether the node is an event handler that starts a further token.
func (n *Node) IsNonInterrupting() bool { return n.IsEventHandler() && !n.Interrupts }

// Covers returns the scope during which an event handler can be triggered, or nil if it is on a task.
func (n *Node) Covers() *Scope {
	if n.Host != nil {
		return n.Host.Body
	}
	return n.Scope
}

// HasExternalTrigger reports whether the node is an event handler that can fire
// at any moment, since no throw in the diagram decides when its trigger comes.
func (n *Node) HasExternalTrigger() bool {
	isExternal := func(t Trigger) bool { return !t.isThrown() }
	return n.IsEventHandler() && (n.Covers() == nil || len(n.Triggers) == 0 || slices.ContainsFunc(n.Triggers, isExternal))
}

// Subscribes reports whether a non-interrupting handler can fire without a drawn
// throw. It then needs a subscription, which limits how often that happens.
func (n *Node) Subscribes() bool {
	return n.IsNonInterrupting() && (n.HasExternalTrigger() || len(n.UndrawnThrows) > 0)
}

// Recurs reports whether a handler can fire several times on one subscription.
func (n *Node) Recurs() bool {
	return n.SerialPath != nil && slices.ContainsFunc(n.Triggers, Trigger.recurs)
}

// findSerialPaths decides which non-interrupting handlers have their instances wait for each
// other. Where the path meets no other, waiting changes the order of concurrent steps and no run.
func (m *Model) findSerialPaths() {
	for _, n := range Those(m.Nodes, (*Node).IsNonInterrupting) {
		if n.Scope.IsAdHoc() && n.Host != nil {
			n.SerialPath = []*Node{n} // the flows from here on never hold two tokens
		} else if path, alone := n.Path(); alone {
			n.SerialPath = path
		}
	}
}

// noteWaiting reports what may have to wait for an instance of a non-interrupting handler.
func (m *Model) noteWaiting() {
	for _, n := range Those(m.Nodes, (*Node).IsNonInterrupting) {
		m.noteIf(n.Subscribes() && !n.Recurs(), noteOnce, n)
		m.noteIf(n.Recurs() && n.Has(diagram.Timer), noteCycle, n)
		if n.SerialPath == nil {
			continue
		}
		m.noteIf(n.mayRepeat(n.Scope), noteSerial, n)
		for _, throw := range n.Throws {
			m.noteIf(throw.mayRepeat(n.Scope), noteThrowWaits, throw)
		}
	}
}

// findInterruptible marks, in the diagram, the activities that can start and never complete.
func (m *Model) findInterruptible() {
	if m.LabelsCompletion {
		return
	}
	mark := func(n *Node) {
		if n.IsActivity() && n.Drawn != 0 {
			m.Diagram.Node(n.Drawn).Interruptible = true
		}
	}
	// A stopped scope may be stopped during any of its activities. A cleared one is
	// emptied by one of its own tokens, which only activities with a duration can notice.
	stopped, cleared := map[*Scope]bool{}, map[*Scope]bool{}
	for _, n := range m.Nodes {
		if s := n.Covers(); n.IsEventHandler() && n.Interrupts {
			stopped[s] = stopped[s] || n.HasExternalTrigger()
			for _, task := range n.UndrawnThrows {
				cleared[s] = true
				for ; task.Scope != s; task = task.Scope.Owner {
					mark(task)
				}
				mark(task)
			}
			if n.Host != nil {
				mark(n.Host)
			}
		}
		if n.HoldsInstances && n.MayStopEarly {
			stopped[n.Body] = true
		}
		if s := n.Clears(); s != nil {
			cleared[s] = true
			for inner := n.Scope; inner != s; inner = inner.Owner.Scope {
				mark(inner.Owner)
			}
		}
	}
	var descend func(s *Scope, isStopped, isCleared bool)
	descend = func(s *Scope, isStopped, isCleared bool) {
		isStopped, isCleared = isStopped || stopped[s], isCleared || cleared[s]
		clearsOthers := isCleared && s.Forks()
		for _, n := range s.Nodes {
			isExposed := !(n.IsEventSubprocess && n.Interrupts)
			if isExposed && (isStopped || clearsOthers && n.HasDuration()) {
				mark(n)
			}
			if n.Body != nil {
				descend(n.Body, isExposed && isStopped, isExposed && isCleared && s.IsConcurrent)
			}
		}
	}
	for _, pool := range m.Pools {
		descend(pool, false, false)
	}
}

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// IsEnd reports whether a node is an end event, or a link that nothing catches.
func (n *Node) IsEnd() bool { return n.Kind == diagram.EndEvent || n.isUncaughtLink() }

// EndsPath reports whether a token ends at the node, and leaves all other tokens alone.
func (n *Node) EndsPath() bool {
	return n.Out == nil && n.Clears() == nil && (!n.Scope.IsAdHoc() || n.IsEventSubprocess || n.IsBackground)
}

// Clears returns the scope from which the node removes all tokens, or nil if it ends no more than its own path.
func (n *Node) Clears() *Scope {
	terminatesAll := func(t Trigger) bool { return t.TerminatesAll }
	switch {
	case n.Catcher != nil && n.Catcher.Interrupts:
		return n.Catcher.Covers()
	case n.Catcher != nil:
		return nil
	case n.mustBeCaught(), n.terminates() && slices.ContainsFunc(n.Triggers, terminatesAll):
		return n.Scope.Pool
	case n.terminates():
		return n.Scope
	}
	return nil
}

func (n *Node) terminates() bool { return n.Kind == diagram.EndEvent && n.Has(diagram.Terminate) }

// mustBeCaught reports whether the node is an error end or a cancel end.
func (n *Node) mustBeCaught() bool {
	return n.Kind == diagram.EndEvent && !n.terminates() && (n.Has(diagram.Error) || n.Has(diagram.Cancel))
}

// findEnds notes the ends that are not drawn as such, and finds the forks that must wait for an end.
func (m *Model) findEnds() {
	for _, n := range m.Nodes {
		m.noteIf(n.mustBeCaught() && n.Catcher == nil && n.Scope.Owner != nil, noteUncaught, n)
		canHaveFlows := !n.IsEventSubprocess && !n.OnlyCompensates && !n.IsInstance && !n.isMadeUp()
		m.noteIf(n.EndsPath() && !n.IsEnd() && canHaveFlows, noteImplicitEnd, n)
		m.findFlowsToEnds(n)
	}
}

// findFlowsToEnds finds the flows by which a fork in a loop sends a token straight to
// an end, each time round. The fork waits until the last such token has ended.
// That changes no run, and keeps tokens from piling up before the end.
func (m *Model) findFlowsToEnds(n *Node) {
	if n.IsExclusive() || len(n.Out) < 2 || n.Scope.IsAdHoc() {
		return
	}
	toEnds := Those(n.Out, func(f *Flow) bool { return f.To.IsEnd() && f.To.EndsPath() && f.To.Body == nil && f.To.Inbox == nil })
	if toEnds == nil || !slices.Contains(n.Scope.Reachable(n.successors(), (*Node).IsEventHandler), n) {
		return
	}
	n.FlowsToEnds = toEnds
	for _, f := range toEnds {
		m.note(noteForkWaits, f.To)
	}
}

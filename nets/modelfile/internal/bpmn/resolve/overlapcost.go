package resolve

import "slices"

// This file foresees where overlapping instances would exhaust the analysis.
//
// The analysis need not list the interleavings of concurrent work, unless that work can be cut short.
// There each combination of progress is a run of its own, and two instances square the number of
// combinations. Falling back finds that out too, but only after the whole budget has been spent in vain.

// maxOverlapStates is the most combinations that overlapping instances may bring about, as [Model.states] estimates them.
// A model with an estimate of 4,500 took a second, and one of 27,000 used up the default budget of memory.
const maxOverlapStates = 20_000

// isTooCostlyToOverlap reports whether a second instance of an activity would give too many states to a scope that can be cut short.
func (m *Model) isTooCostlyToOverlap(activity *Node) bool {
	var outermost *Scope
	for n := activity; n != nil && m.Spend(len(n.Scope.Nodes)); n = n.Scope.Owner {
		if slices.ContainsFunc(n.BoundaryEvents, interrupts) || slices.ContainsFunc(n.Scope.Nodes, (*Node).cutsScopeShort) {
			outermost = n.Scope
		}
	}
	return outermost != nil && m.states(outermost, activity) > maxOverlapStates
}

func interrupts(n *Node) bool { return n.Interrupts }

// cutsScopeShort reports whether a node can end the other tokens of its scope.
func (n *Node) cutsScopeShort() bool {
	return n.IsEventSubprocess && n.Interrupts || n.terminates() || n.mustBeCaught()
}

// states estimates the combinations of progress in a scope, were the instances of one more activity
// to overlap. It errs towards too few, as it takes the branches of a split to be alternatives.
func (m *Model) states(s *Scope, overlapping *Node) float64 {
	inSequence, beside := 0.0, 1.0
	for _, n := range s.Nodes {
		own := 1.0
		if n.Body != nil && m.Spend(len(n.Body.Nodes)) {
			own += m.states(n.Body, overlapping)
		}
		switch {
		case n == overlapping:
			inSequence += own * own
		case n.IsInstance, n.IsEventSubprocess && n.IsNonInterrupting():
			beside *= 1 + own
		case n.IsNonInterrupting():
			beside *= 2
		default:
			inSequence += own
		}
	}
	return max(inSequence, 1) * beside
}

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file tells from the structure where a token can go, and whether two can come to one node.

func (n *Node) successors() []*Node {
	next := make([]*Node, len(n.Out))
	for i, f := range n.Out {
		next[i] = f.To
	}
	return next
}

// Reachable returns the given nodes of the scope, and those that a token can get
// to from them by flows and by the boundary events that pass a test.
func (s *Scope) Reachable(from []*Node, passes func(boundaryEvent *Node) bool) []*Node {
	var found []*Node
	seen := map[*Node]bool{}
	for stack := slices.Clone(from); len(stack) > 0 && s.budget.Spend(1); {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !seen[n] {
			seen[n], found = true, append(found, n)
			stack = append(append(stack, Those(n.BoundaryEvents, passes)...), n.successors()...)
		}
	}
	return found
}

func anyNode(*Node) bool { return true }

// Path returns the nodes that an event leads to, itself first, and whether no other flow meets them before an end.
func (n *Node) Path() (path []*Node, alone bool) {
	path = n.Scope.Reachable([]*Node{n}, anyNode)
	on := Set(path)
	joins := func(f *Flow) bool { return !on[f.From] }
	isMet := func(m *Node) bool { return !m.IsEnd() && slices.ContainsFunc(m.In, joins) }
	return path, !on[n.Host] && !slices.ContainsFunc(path, isMet)
}

// The origins of a node are the ways in which it may get several tokens.
type origins struct {
	// forked says that the flow of one token may split, and come together here without a join.
	forked bool
	// producers are the nodes upstream that add tokens of their own to the scope, such as non-interrupting handlers.
	producers []*Node
}

// origins walks back from nodes or flows along every incoming flow, but along only
// one of an AND-join, which passes on no more tokens than any one flow brings.
//
// The tokens on the walked flows can grow in number only where a node puts tokens on
// two of them, where two of them start marked, or at a producer. If there is no such
// spot, at most one token ever comes. If there is, two may, and the analysis of the
// net finds out. A walk is linear in the size of the scope.
func (s *Scope) origins(nodes []*Node, flows []*Flow) origins {
	var found origins
	seen, feeds, sources := map[*Node]bool{}, map[*Node]bool{}, 0
	for len(nodes)+len(flows) > 0 && s.budget.Spend(1) {
		for _, f := range flows {
			if !f.From.IsExclusive() && f.Kind != Default {
				found.forked, feeds[f.From] = found.forked || feeds[f.From], true
			}
			found.forked = found.forked || f.From.TokensOut > 1
			nodes = append(nodes, f.From)
		}
		n := nodes[len(nodes)-1]
		nodes, flows = nodes[:len(nodes)-1], nil
		if seen[n] {
			continue
		}
		seen[n], flows = true, n.In
		switch {
		case n.IsNonInterrupting(), n.IsBackground, n.IsInstance:
			found.producers = append(found.producers, n)
		case n.Host != nil:
			nodes = append(nodes, n.Host)
		case flows == nil && !n.IsEventHandler() && s.Starts == nil:
			sources++
		case len(flows) > 1 && n.Kind == diagram.ParallelGateway:
			flows = flows[:1]
		}
	}
	found.forked = found.forked || sources > 1
	return found
}

func (n *Node) origins() origins { return n.Scope.origins([]*Node{n}, nil) }

// MayLackJoin reports whether two tokens of one split may come to the node.
func (n *Node) MayLackJoin() bool { return n.origins().forked }

// MayLackJoin reports whether two tokens of one split may come along the flow.
func (f *Flow) MayLackJoin() bool { return f.From.Scope.origins(nil, []*Flow{f}).forked }

// MayGetSeveralTokens reports whether different tokens may come to the node in one instance of its scope.
func (n *Node) MayGetSeveralTokens() bool {
	found := n.origins()
	return found.forked || found.producers != nil
}

// MayOverlap reports whether a second token may enter the node before the first has left.
func (n *Node) MayOverlap() bool {
	if !n.Scope.IsConcurrent || n.IsInstance || n.Scope.IsAdHoc() && !n.IsEventSubprocess {
		return false
	}
	found := n.origins()
	return found.forked || len(found.producers) > 1 || len(found.producers) == 1 && found.producers[0].SerialPath == nil
}

// mayRepeat reports whether a node may occur twice in one instance of a scope around it or, with none, in a run.
func (n *Node) mayRepeat(within *Scope) bool {
	for ; !n.mayRepeatInScope(); n = n.Scope.Owner {
		switch s := n.Scope; {
		case s == within:
			return false
		case s.Owner == nil:
			return s.StartsOnMessage
		case s.Owner.Repeats:
			return true
		}
	}
	return true
}

func (n *Node) mayRepeatInScope() bool {
	next := append(n.successors(), n.BoundaryEvents...)
	if n.IsInstance || n.Scope.IsAdHoc() && !n.IsEventSubprocess || slices.Contains(n.Scope.Reachable(next, (*Node).IsEventHandler), n) {
		return true
	}
	found := n.origins()
	if found.forked || len(found.producers) != 1 {
		return found.forked || len(found.producers) > 1
	}
	h := found.producers[0]
	meetsOthers := h.SerialPath == nil || n.IsEnd() && len(n.In) > 1
	return meetsOthers || h.Recurs() || h.Throws != nil || h.Host != nil && h.Host.mayRepeatInScope()
}

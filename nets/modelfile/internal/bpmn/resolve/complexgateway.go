package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// IsComplexJoin reports whether the node is a complex gateway with several incoming flows. It fires after any
// of them, swallows the tokens that an inclusive gateway would have waited for, and is then reset.
func (n *Node) IsComplexJoin() bool { return n.Kind == diagram.ComplexGateway && len(n.In) > 1 }

// findComplexJoins makes the next round of a loop wait until a complex join in it has been
// reset. Tokens do not say which round they are of, so the join could swallow those of the next.
// The round waits at the splits: the nodes that lead to all of the join's flows, by a flow that does not.
func (m *Model) findComplexJoins() {
	for _, join := range Those(m.Nodes, (*Node).IsComplexJoin) {
		m.note(noteComplexJoin, join)
		leadsTo := m.countFlowsReached(join)
		leadsToSome := func(n *Node) bool { return n == join || 0 < leadsTo[n] && leadsTo[n] < len(join.In) }
		for _, n := range join.Scope.Reachable(join.successors(), (*Node).IsEventHandler) {
			if leadsTo[n] == len(join.In) && n.Host == nil && slices.ContainsFunc(append(n.successors(), n.BoundaryEvents...), leadsToSome) {
				n.AwaitsReset = append(n.AwaitsReset, join)
				m.note(noteComplexJoinInLoop, join)
			}
		}
	}
}

// countFlowsReached returns, for each node, how many of the flows into a join it leads to without passing the join.
func (m *Model) countFlowsReached(join *Node) map[*Node]int {
	counts := map[*Node]int{}
	for _, f := range join.In {
		seen := map[*Node]bool{join: true, nil: true}
		for queue := []*Node{f.From}; len(queue) > 0 && m.Spend(1); queue = queue[1:] {
			n := queue[0]
			if seen[n] {
				continue
			}
			seen[n] = true
			counts[n]++
			if n.IsEventHandler() {
				queue = append(queue, n.Host)
			}
			for _, in := range n.In {
				queue = append(queue, in.From)
			}
		}
	}
	return counts
}

package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file tells from the structure whether two tokens can come to one node.
//
// It walks back from the node along every incoming flow, but along only one of
// an AND-join, which passes on no more tokens than any one flow brings. The
// tokens on the walked flows can grow in number only where a node puts tokens
// on two of them, where two of them start marked, or where a watcher spawns.
// If there is no such spot, at most one token ever comes. If there is, two may,
// and the analysis of the net finds out. A walk is linear in the size of the scope.

// The origins of a node are the ways in which it may get several tokens.
type origins struct {
	forked bool
	// spawners are the non-interrupting watchers, and the runners of compensations, that the walk came to.
	spawners []*node
}

func (t *translation) originsOf(n *node) origins { return t.walkBack([]*node{n}, nil) }

// originsOn returns the origins of the tokens on one flow.
func (t *translation) originsOn(e flow.EdgeID) origins { return t.walkBack(nil, []flow.EdgeID{e}) }

func (t *translation) walkBack(nodes []*node, edges []flow.EdgeID) origins {
	var found origins
	seen, feeds, sources := map[*node]bool{}, map[*node]bool{}, 0
	for len(nodes)+len(edges) > 0 && t.graph.Spend(1) {
		for _, e := range edges {
			from := t.source(e)
			if !from.chooses() && !slices.Contains(from.fallback, e) {
				found.forked, feeds[from] = found.forked || feeds[from], true
			}
			found.forked = found.forked || from.completionQuantity > 1
			nodes = append(nodes, from)
		}
		n := nodes[len(nodes)-1]
		if nodes, edges = nodes[:len(nodes)-1], nil; seen[n] {
			continue
		}
		seen[n], edges = true, t.graph.In(n.id)
		switch {
		case n.spawns(), n.isDetached:
			found.spawners = append(found.spawners, n)
		case n.host != nil:
			nodes = append(nodes, n.host)
		case len(edges) == 0 && !n.isWatcher() && len(n.scope.starts) == 0:
			sources++
		case len(edges) > 1 && n.shape == nets.AndGateway:
			edges = edges[:1]
		}
	}
	found.forked = found.forked || sources > 1
	return found
}

// mayOverlap reports whether a second token may enter a node before the first has left.
func (t *translation) mayOverlap(n *node) bool {
	if !n.scope.concurrent || n.scope.isAdHoc() && !n.handles {
		return false
	}
	found := t.originsOf(n)
	return found.forked || len(found.spawners) > 1 || len(found.spawners) == 1 && found.spawners[0].serial == nil
}

// mayRepeat reports whether a node may occur twice in one instance of a scope
// around it or, with none, in a run. It errs towards yes.
func (t *translation) mayRepeat(n *node, within *scope) bool {
	for ; !t.mayRepeatInScope(n); n = n.scope.owner {
		switch s := n.scope; {
		case s == within:
			return false
		case s.owner == nil:
			return s.onDemand
		case s.owner.repeats:
			return true
		}
	}
	return true
}

func (t *translation) mayRepeatInScope(n *node) bool {
	next := slices.Clone(n.boundaries)
	for _, e := range t.graph.Out(n.id) {
		next = append(next, t.target(e))
	}
	if n.scope.isAdHoc() && !n.handles || slices.Contains(t.reachable(next, (*node).isWatcher), n) {
		return true
	}
	found := t.originsOf(n)
	if found.forked || len(found.spawners) != 1 {
		return found.forked || len(found.spawners) > 1
	}
	w := found.spawners[0]
	meetsOthers := w.serial == nil || t.isEnd(n) && len(t.graph.In(n.id)) > 1
	return meetsOthers || w.comesAgain() || w.isThrownAt() || w.host != nil && t.mayRepeatInScope(w.host)
}

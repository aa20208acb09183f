package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file finds missing joins, which show as a second token along one flow
// into an end. Such a process is unsound, and yet its runs count as completed.
// So the second token has a choice. It can end like the first, or end and leave
// two tokens on a sink, which the analysis reports as it would for any net.

// A tally follows the tokens that come to an end along one flow.
type tally struct {
	// flows has that flow, or none for the way out of a node that is no end event.
	flows []flow.EdgeID
	// unused is a flag that the first token lowers, and twice the sink of a second.
	unused, twice int32
	// excuses are the watchers that, once they have come, may have started a second token.
	excuses []*node
}

func (t *translation) newTally(n *node, flows ...flow.EdgeID) tally {
	y := tally{flows: flows, unused: t.addFlag(n.scope, "not yet at", n)[0], twice: t.graph.AddSink("at "+t.graph.Title(n.id), n.id)}
	n.scope.raised, n.scope.renewed = append(n.scope.raised, y.unused), append(n.scope.renewed, y.unused)
	return y
}

// findTallies finds the flows into ends where a join may be missing.
func (t *translation) findTallies(s *scope) {
	if !s.forks() || s.isAdHoc() {
		return
	}
	interrupts := func(n *node) bool { return n.interrupts }
	origins := slices.Concat(s.starts, s.sources, slices.DeleteFunc(slices.Clone(s.handlers), (*node).spawns))
	ordinary := setOf(t.reachable(origins, interrupts))
	tallied := false
	for _, n := range s.nodes {
		switch {
		case !t.rests(n):
		case t.isEnd(n):
			for _, e := range t.graph.In(n.id) {
				if ordinary[t.source(e)] && t.originsOn(e).forked {
					n.tallies = append(n.tallies, t.newTally(n, e))
					t.graph.Separate(n.id)
				}
			}
		case ordinary[n] && t.originsOf(n).forked:
			n.tallies = []tally{t.newTally(n)}
		}
		tallied = tallied || len(n.tallies) > 0
	}
	for _, w := range s.nodes {
		if tallied && w.spawns() && w.serial == nil {
			t.excuse(w)
		}
	}
}

// excuse lists a watcher with the tallies that its tokens can get to.
func (t *translation) excuse(w *node) {
	path, _ := t.path(w)
	on := setOf(path)
	for _, n := range path {
		for i := range n.tallies {
			if y := &n.tallies[i]; len(y.flows) == 0 || on[t.source(y.flows[0])] {
				if y.excuses = append(y.excuses, w); w.came == nil {
					w.came = t.addFlag(w.scope, "after", w)
				}
			}
		}
	}
}

// tallying returns the ways for a token to come to an end, given those that know of no tally.
func (t *translation) tallying(n *node, takes []flow.Take) []flow.Take {
	if n.tallies == nil {
		return takes
	}
	var all []flow.Take
	for _, take := range takes {
		i := slices.IndexFunc(n.tallies, func(y tally) bool { return len(y.flows) == 0 || t.graph.Places(y.flows)[0] == take.Places[0] })
		if i < 0 || !t.graph.Spend(i) {
			all = append(all, take)
			continue
		}
		y := n.tallies[i]
		second := effect{marks: []int32{y.twice, y.twice}, inhibitors: []int32{y.unused, y.twice}}
		for _, w := range y.excuses {
			second.inhibitors = append(second.inhibitors, w.came...)
		}
		all = append(all, effect{resets: []int32{y.unused}}.on([]flow.Take{take})[0], second.on([]flow.Take{take})[0])
	}
	return all
}

// findSpills finds the flows by which a fork in a loop sends a token straight to
// an end, each time round. The fork waits until the last such token has ended.
// That changes no run, and keeps tokens from piling up before the end.
func (t *translation) findSpills(n *node) {
	if n.chooses() || len(t.graph.Out(n.id)) < 2 || n.scope.isAdHoc() {
		return
	}
	var spills []flow.EdgeID
	var next []*node
	for _, e := range t.graph.Out(n.id) {
		end := t.target(e)
		if next = append(next, end); t.isEnd(end) && t.rests(end) && end.body == nil && end.inbox == nil {
			spills = append(spills, e)
		}
	}
	if spills == nil || !slices.Contains(t.reachable(next, (*node).isWatcher), n) {
		return
	}
	n.spills = spills
	for _, e := range spills {
		t.graph.Separate(t.graph.Target(e))
		t.note(noteSpill, t.target(e))
	}
}

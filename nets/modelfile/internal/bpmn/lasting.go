package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// addLasting translates a node that takes time, such as a subprocess, a loop, or
// a task with boundary events. Its label marks either its start or its completion.
func (t *translation) addLasting(n *node) error {
	g := t.graph
	start, completion := t.occurrence(n), t.helper("the end of", n)
	if t.isLabelledLast(n) {
		start, completion = t.helper("the start of", n), start
		start.Node = n.id // a node that starts is not dead, even if it never completes
	}
	begin, round, armed := flow.PutOne(n.done), effect{}, n.armedBoundaries()
	if n.body != nil {
		begin, round = []flow.Put{{Places: n.body.first}}, n.body.opening()
	}
	g.Add(start, round.and(effect{marks: armed, inhibitors: t.occupied(n)}).on(t.entries(n)), begin)
	finish := []flow.Take{n.finish()}
	if n.repeats {
		g.Add(t.occurrence(n), round.on(finish), begin)
	}
	return t.leave(n, completion, t.completing(n, disarming(n.boundaries).on(finish)))
}

// isLabelledLast reports whether the label of a lasting node marks its completion.
// A boundary event lasts if it cancels a transaction, which is compensated first.
func (t *translation) isLabelledLast(n *node) bool {
	return t.Completed && n.isActivity() || n.shape == nets.BoundaryEvent
}

// finish returns the way to take the token of a node that has run.
func (n *node) finish() flow.Take {
	if n.body == nil || !n.body.gathers() {
		return flow.Take{Places: []int32{n.done}}
	}
	return flow.Take{Places: []int32{n.done, n.body.alive}}
}

// occupied returns the places that keep a second token out of a node. Tokens do
// not say which instance they are of, so where that matters a second instance
// waits for the first. An inhibitor is no cause: the two stay concurrent.
func (t *translation) occupied(n *node) []int32 {
	if len(n.armedBoundaries()) == 0 && (n.body == nil || !n.body.concurrent) || !t.mayOverlap(n) {
		return nil
	}
	t.note(noteOverlap, n)
	switch {
	case n.body == nil:
		return []int32{n.done}
	case n.body.gathers():
		return []int32{n.body.alive}
	}
	return slices.Concat([]int32{n.done}, n.body.active)
}

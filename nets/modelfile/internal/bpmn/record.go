package bpmn

import "github.com/pqlc/pqlc/nets/modelfile/internal/flow"

// This file lets a compensation see which activities have completed when it is thrown.
//
// One transition cannot do that without a variant for each set of them. So the
// throw gives each handler a token, and a silent step takes the activity's record
// or finds none. Whatever else would touch that record waits for the step, which
// is always enabled. So the waiting loses no trace, and an inhibitor is no cause.

// asked returns the places that show a compensation about to look at the record of an activity.
func (n *node) asked() []int32 {
	var places []int32
	for _, handler := range n.undoers {
		places = append(places, handler.asking...)
	}
	return places
}

// recording returns the effect of an activity's completion on its record.
func (n *node) recording() effect { return raising(n.record).and(effect{inhibitors: n.asked()}) }

// opening returns the effect of a new instance of a scope on records. It forgets
// those of its own activities, and asks for others after any earlier compensation.
func (s *scope) opening() effect {
	var e effect
	for _, n := range s.nodes {
		e.resets, e.inhibitors = append(e.resets, n.record...), append(e.inhibitors, n.asked()...)
		if n.undoes != nil {
			e.inhibitors = append(e.inhibitors, n.undoes.asked()...)
		}
	}
	return e
}

// addAsking lets a handler start if its activity has completed, and its token end if not.
func (t *translation) addAsking(n *node) {
	g, ask := t.graph, flow.TakeOne(n.asking...)
	g.Add(t.helper("the call of", n), t.needing(n.undoes.record, ask), flow.PutOne(g.Inputs(n.id)...))
	g.Add(t.helper("passing over", n), t.merging(n.scope, n.end, effect{inhibitors: n.undoes.record}.on(ask)), flow.PutOne(n.end...))
}

// detaching returns the effect of a compensation that does not wait. In a loop
// its handlers would pile up, so it does wait for those that it started before.
func (t *translation) detaching(throw *node) effect {
	runner := throw.detached
	if runner == nil {
		return effect{}
	}
	return runner.body.opening().and(effect{marks: runner.body.first, inhibitors: t.graph.Held(runner.id)})
}

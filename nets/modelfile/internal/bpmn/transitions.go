package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

func (t *translation) addTransitions() error {
	for _, n := range t.nodes {
		if err := t.graph.Err(); err != nil {
			return err
		}
		if err := t.addNode(n); err != nil {
			return err
		}
	}
	for _, s := range t.scopes {
		if s.isAdHoc() {
			t.addAdHocEnd(s)
		}
		t.addSignsOfLife(s)
		t.addGathering(s)
	}
	t.addDiscards()
	return nil
}

func (t *translation) addNode(n *node) error {
	if n.isDetached { // its throw starts it
		return t.leave(n, t.helper("the end of", n), []flow.Take{n.finish()})
	}
	if n.undoes != nil {
		t.addAsking(n)
	}
	if n.isWatcher() {
		t.addTriggers(n)
	}
	if n.clears() != nil {
		t.noteIf(n.fails() && n.catcher == nil && n.scope.owner != nil, noteUncaught, n)
		t.addClearing(n)
		return nil
	}
	t.noteIf(t.rests(n) && !t.isEnd(n) && !n.handles && !n.compensates, noteImplicitEnd, n)
	if n.startQuantity > 1 {
		// Flows from the same node have a place each, and the quantity counts the tokens of all.
		inputs := t.graph.Inputs(n.id)
		t.graph.Add(t.helper("a token for", n), flow.TakeOne(inputs[1:]...), flow.PutOne(inputs[0]))
	}
	if n.undoes == nil && n.skippable && n.ready == nil {
		if err := t.addPassingOver(n); err != nil {
			return err
		}
	}
	switch {
	case n.lasts():
		return t.addLasting(n)
	case n.shape == nets.EventGateway && n.chooses() && t.hasOutgoing(n):
		t.addRace(n, t.completing(n, t.entries(n)))
		return nil
	}
	return t.leave(n, t.occurrence(n), t.completing(n, t.entries(n)))
}

// occurrence returns the transition, still without arcs, that has a node's label.
func (t *translation) occurrence(n *node) nets.Transition {
	occurrence := nets.Transition{Name: t.graph.Title(n.id), Node: n.id}
	if !n.isGateway() {
		occurrence.Label = t.graph.Node(n.id).Name
	}
	return occurrence
}

// helper returns a silent transition at which no node occurs.
func (t *translation) helper(what string, n *node) nets.Transition {
	return nets.Transition{Name: what + " " + t.graph.Title(n.id)}
}

// takes returns the ways for a node to get the tokens in front of it.
func (t *translation) takes(n *node) []flow.Take {
	switch s := n.scope; {
	case n.isStart && s.onDemand:
		// No token waits for the message, so the pool need not start, and can start again.
		take := flow.Take{Inhibitors: s.active, Resets: s.flags}
		if s.gathers() {
			take.Inhibitors, take.Marks = []int32{s.alive, s.done}, []int32{s.alive}
		}
		return []flow.Take{take}
	case n.isStart:
		return flow.TakeOne(s.first[0])
	case !n.hasInput():
		return nil
	case n.startQuantity == 1:
		return t.graph.Join(n.id)
	}
	return []flow.Take{{Places: slices.Repeat(t.graph.Inputs(n.id)[:1], n.startQuantity)}}
}

// starting returns the effect of a start on the flags of its scope.
func (t *translation) starting(n *node) effect {
	if !n.isStart {
		return effect{}
	}
	return effect{marks: n.scope.raised}
}

// entries returns the ways for a node to start.
func (t *translation) entries(n *node) []flow.Take {
	takes := t.takes(n)
	if t.isEnd(n) {
		takes = t.tallying(n, takes)
	}
	if n.isWatcher() {
		takes = append(t.inTurn(n, takes), t.spontaneously(n)...)
	}
	takes = t.atWill(n, takes)
	if !n.isWatcher() && !n.receivesLast() {
		takes = t.receiving(n.inbox, takes)
	}
	e := t.starting(n).and(raising(n.came)).and(t.detaching(n))
	if n.catcher != nil {
		e = e.and(t.throwing(n))
	}
	if n.sendsFirst() {
		e = e.and(n.sending())
	}
	return e.on(takes)
}

// completing adds to the ways of a node's last transition what its normal completion does.
func (t *translation) completing(n *node, takes []flow.Take) []flow.Take {
	if n.receivesLast() {
		takes = t.receiving(n.inbox, takes)
	}
	e := n.readying().and(n.recording())
	if !n.sendsFirst() {
		e = e.and(n.sending())
	}
	return e.on(takes)
}

// addPassingOver lets the token of an activity leave without it.
func (t *translation) addPassingOver(n *node) error {
	helper, takes := t.helper("passing over", n), t.starting(n).on(t.takes(n))
	if n.isStart {
		takes = t.receiving(n.inbox, takes)
	}
	return t.leave(n, helper, takes)
}

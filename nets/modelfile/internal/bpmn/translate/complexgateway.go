package translate

import "github.com/pqlc/pqlc/nets/modelfile/internal/flow"

// This file translates a complex gateway that joins. One that only splits is an inclusive gateway.
//
// The tokens stay on the incoming flows when the gateway fires. Its reset is then the
// ordinary OR-join, which takes them and the latecomers, and passes nothing on.

func (p *places) addComplexJoinPlaces(n *node) {
	if !n.IsComplexJoin() {
		return
	}
	at := p.at(n)
	at.isActivated, at.awaitsReset = optional{p.graph.AddPlace("activating", n.ID)}, optional{p.graph.AddPlace("waiting for the reset of", n.ID)}
	if isFollowed(n.Scope) {
		p.mergingPlace(n.Scope, true)
	}
}

// addActivationAndReset adds the silent steps before and after the firing of a complex join.
// Each token on an incoming flow may join the activation, and so become a cause of the firing.
func (t transitions) addActivationAndReset(n *node) {
	if !n.IsComplexJoin() {
		return
	}
	at, end := t.at(n), t.in(n.Scope).allEnded
	for _, input := range t.graph.Inputs(n.ID) {
		take := flow.TakeOne(input)
		first := effect{inhibitors: []int32{at.isActivated[0], at.awaitsReset[0]}}.on(take)
		t.graph.Add(helper("a token for", n), append(first, t.needing(at.isActivated, take)...), []flow.Put{{Places: []int32{input, at.isActivated[0]}}})
	}
	reset := t.tokenEnding(nil, n.Scope).on(t.needing(at.awaitsReset, t.graph.Join(n.ID)))
	t.graph.Add(helper("the reset of", n), t.needing(end, reset), []flow.Put{{Places: end}})
}

// afterReset returns the effect that keeps a split in a loop waiting until the complex joins after it have been reset.
func (t transitions) afterReset(split *node) effect {
	var e effect
	for _, join := range split.AwaitsReset {
		e.inhibitors = append(e.inhibitors, t.at(join).awaitsReset...)
	}
	return e
}

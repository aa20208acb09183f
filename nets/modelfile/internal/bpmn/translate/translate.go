// Package translate is the last stage of reading BPMN: it makes the net of a resolved model.
//
// A token on a flow is a token on a place in front of the flow's target, and a node
// is a transition for each way to take tokens and each way to put them. Whatever
// else a construct must remember is a further place, listed in places.go.
//
// The causal predicates follow tokens. So where a step must only wait for a
// state, and not be caused by what brought it about, it looks at a flag through an
// inhibitor arc. An inhibitor tests for no token, which is why many flags show the
// opposite of what is waited for.
package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

type (
	node  = resolve.Node
	scope = resolve.Scope
)

// Net returns the net of a model, and those of its transitions that drop a message which no pool has received.
func Net(m *resolve.Model) (net *nets.Net, discards []int, err error) {
	t := transitions{newPlaces(m)}
	for _, n := range m.Nodes {
		if err := t.graph.Err(); err != nil {
			return nil, nil, err
		}
		if err := t.addNode(n); err != nil {
			return nil, nil, err
		}
	}
	for _, s := range m.Scopes {
		t.addAdHocCompletion(s)
		t.addInstanceSteps(s)
		t.addLiveTokenChecks(s)
		t.addScopeCompletion(s)
	}
	discards = t.addDiscards()
	if net, err = t.graph.Net(); err != nil {
		return nil, nil, err
	}
	var marked []int32
	for _, s := range m.Pools {
		marked = append(marked, t.in(s).first...)
	}
	if len(marked) == 0 {
		return nil, nil, reading.Refuse(nets.Unsound, "no start: every pool waits for a message from another")
	}
	net.Initial = flow.Arcs(slices.Concat(marked, t.graph.Guards()))
	return net, discards, nil
}

// transitions adds transitions between places that are all known.
type transitions struct{ *places }

func (t transitions) addNode(n *node) error {
	if n.IsBackground { // its throw starts it
		return t.addLeaving(n, helper("the end of", n), []flow.Take{t.finish(n)})
	}
	t.addCompletionCheck(n)
	t.addCompletionCount(n)
	t.addTriggers(n)
	t.addActivationAndReset(n)
	if n.Clears() != nil {
		t.addClearing(n)
		return nil
	}
	t.addQuantityCount(n)
	if err := t.addPassingOver(n); err != nil {
		return err
	}
	switch {
	case t.at(n).hasTwoSteps:
		return t.addStartAndCompletion(n)
	case n.Kind == diagram.EventBasedGateway && n.IsExclusive() && n.Out != nil:
		t.addEventBasedGateway(n, t.completing(n, t.starting(n)))
		return nil
	}
	return t.addLeaving(n, occurrence(n), t.completing(n, t.starting(n)))
}

// occurrence returns the transition, still without arcs, that has a node's label.
func occurrence(n *node) nets.Transition {
	if n.IsSilent {
		return nets.Transition{Name: n.Title, Routing: routing(n)}
	}
	occurrence := nets.Transition{Name: n.Title, Node: n.ID, Routing: routing(n)}
	if !n.IsGateway() {
		occurrence.Label = n.Name
	}
	return occurrence
}

// helper returns a silent transition at which no node occurs.
func helper(what string, n *node) nets.Transition {
	return nets.Transition{Name: what + " " + n.Title}
}

// takes returns the ways for a node to get the tokens in front of it.
func (t transitions) takes(n *node) []flow.Take {
	var takes []flow.Take
	switch {
	case n.IsStart:
		takes = t.startTakes(n.Scope)
	case !hasInput(n):
	case n.IsComplexJoin():
		takes = []flow.Take{{Places: t.at(n).isActivated, Marks: t.at(n).awaitsReset}}
	case n.TokensIn > 1:
		takes = []flow.Take{{Places: slices.Repeat(t.graph.Inputs(n.ID)[:1], n.TokensIn)}}
	default:
		takes = t.asInstance(n, t.graph.Join(n.ID))
	}
	return t.afterReset(n).on(takes)
}

// starting returns the ways for a node to start, with all that its start does.
func (t transitions) starting(n *node) []flow.Take {
	takes := t.takes(n)
	if n.IsEnd() {
		takes = t.checkingJoins(n, takes)
	}
	if n.IsEventHandler() {
		takes = append(t.inTurn(n, takes), t.whileInstancesRun(n).on(t.triggeredExternally(n))...)
	}
	takes = t.adHocStarts(n, takes)
	if !n.IsEventHandler() && !n.ReceivesLast() {
		takes = t.receiving(n, takes)
	}
	e := t.initialising(n).and(setting(t.at(n).hasOccurred), t.startingBackground(n), t.escalating(n))
	if n.SendsFirst() {
		e = e.and(t.sending(n))
	}
	return e.on(takes)
}

// completing adds to the ways of a node's last transition what its normal completion does.
func (t transitions) completing(n *node, takes []flow.Take) []flow.Take {
	if n.ReceivesLast() {
		takes = t.receiving(n, takes)
	}
	e := t.readyAgain(n).and(t.recordingCompletion(n))
	if !n.SendsFirst() {
		e = e.and(t.sending(n))
	}
	return e.on(takes)
}

package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

func (p *places) addActivityPlaces(n *node) {
	at := p.at(n)
	at.hasTwoSteps = n.HasDrawnDuration() || n.ThrowsUndrawn && !p.runsOnOutgoingFlow(n)
	if at.hasTwoSteps {
		at.mayComplete = p.graph.AddPlace("in", n.ID)
	}
	if n.Repeats && n.Count > 1 {
		at.roundsLeft = optional{p.graph.AddPlace("before a further round of", n.ID)}
	}
}

// addStartAndCompletion translates a node that takes time, such as a subprocess, a loop,
// or a task with boundary events. Its label marks either its start or its completion.
func (t transitions) addStartAndCompletion(n *node) error {
	start, completion := occurrence(n), helper("the end of", n)
	if t.isLabelledLast(n) {
		start, completion = helper("the start of", n), start
		start.Routing = completion.Routing
		start.Node = completion.Node // a node that starts is not dead, even if it never completes
	}
	begin, newInstance := flow.PutOne(t.at(n).mayComplete), effect{}
	if n.Body != nil {
		begin, newInstance = []flow.Put{{Places: t.in(n.Body).first}}, t.forgettingCompletions(n.Body)
	}
	t.graph.Add(start, newInstance.and(t.subscribing(n), t.firstRound(n), effect{inhibitors: t.occupied(n)}).on(t.starting(n)), begin)
	t.addRepeat(n, newInstance, begin)
	finish := t.unsubscribing(n.BoundaryEvents).and(t.lastRound(n)).on([]flow.Take{t.finish(n)})
	return t.addLeaving(n, completion, t.completing(n, finish))
}

// isLabelledLast reports whether the label of a node with two steps marks its completion.
// A boundary event has two if it cancels a transaction, which is compensated first.
func (p *places) isLabelledLast(n *node) bool {
	return p.model.LabelsCompletion && n.IsActivity() || n.Kind == diagram.BoundaryEvent
}

// finish returns the way to take the token of a node that has run.
func (t transitions) finish(n *node) flow.Take {
	if n.Body == nil || !hasCompletionStep(n.Body) {
		return flow.Take{Places: []int32{t.at(n).mayComplete}}
	}
	return flow.Take{Places: []int32{t.at(n).mayComplete, t.in(n.Body).exists}}
}

// occupied returns the places that keep a second token out of a node, if that takes one at a time.
func (t transitions) occupied(n *node) []int32 {
	switch {
	case !n.OneAtATime:
		return nil
	case n.Body == nil:
		return []int32{t.at(n).mayComplete}
	case hasCompletionStep(n.Body):
		return []int32{t.in(n.Body).exists}
	}
	return slices.Concat([]int32{t.at(n).mayComplete}, t.in(n.Body).active)
}

// addPassingOver lets the token of an optional activity leave without it.
func (t transitions) addPassingOver(n *node) error {
	if !n.IsOptional || n.Compensates != nil || t.at(n).ready != nil {
		return nil
	}
	takes := t.initialising(n).on(t.takes(n))
	if n.IsStart {
		takes = t.receiving(n, takes)
	}
	return t.addLeaving(n, helper("passing over", n), takes)
}

// addQuantityCount brings all tokens for a start quantity to one place. Flows from the same node have a place each.
func (t transitions) addQuantityCount(n *node) {
	if n.TokensIn > 1 {
		inputs := t.graph.Inputs(n.ID)
		t.graph.Add(helper("a token for", n), flow.TakeOne(inputs[1:]...), flow.PutOne(inputs[0]))
	}
}

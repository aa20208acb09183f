package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates errors and escalations. A drawn throw that interrupts is
// like a terminate end, so it is in [transitions.addClearing].

// undrawnThrows returns the ways for a running task to trigger a catcher, though no throw is drawn.
func (t transitions) undrawnThrows(catcher *node) []flow.Take {
	var running []int32
	for _, task := range catcher.UndrawnThrows {
		if t.at(task).hasTwoSteps {
			running = append(running, t.at(task).mayComplete)
		} else {
			running = append(running, t.on(task.Out[0])...)
		}
	}
	if catcher.Interrupts {
		return t.interrupting(catcher, running)
	}
	var takes []flow.Take
	busy := slices.Concat(t.lastInstance(catcher), t.unreceived(catcher))
	for _, place := range running {
		takes = append(takes, flow.Take{Places: []int32{place, t.at(catcher).subscribed[0]}, Inhibitors: busy, Marks: []int32{place}})
	}
	return takes
}

// runsOnOutgoingFlow reports whether a task's token on its outgoing flow can stand for
// the running task, which spares a place and many states. The label must mark the
// start, completing must do nothing else, and the token must never be kept waiting there.
func (p *places) runsOnOutgoingFlow(task *node) bool {
	if p.model.LabelsCompletion || len(task.Out) != 1 || task.IsOptional || task.CompensatedBy != nil || task.Sends != nil ||
		task.TokensOut > 1 || task.Scope.IsAdHoc() {
		return false
	}
	next := task.Out[0].To
	mayWait := next.Inbox != nil || next.Kind == diagram.EventBasedGateway || next.TokensIn > 1 || next.AwaitsReset != nil ||
		next.Catcher != nil && !next.Catcher.Interrupts || next.MayOverlap()
	return len(next.In) == 1 && !mayWait
}

// hasQueues reports whether what is thrown to a catcher waits in front of it for the instance before.
func hasQueues(catcher *node) bool { return catcher.SerialPath != nil && catcher.Throws != nil }

// addQueues gives a catcher an input for each throw, after one for all that are not drawn.
func (p *places) addQueues(catcher *node) {
	if catcher.UndrawnThrows != nil {
		p.graph.AddInput(catcher.ID)
	}
	for _, throw := range catcher.Throws {
		p.at(throw).thrown = optional{p.graph.AddInput(catcher.ID)}
	}
}

// escalating returns the effect of a throw that does not interrupt. It leaves a token for the catcher and
// goes on. In a loop it would fill its queue without bound, so it waits until its own last token has been taken.
func (t transitions) escalating(throw *node) effect {
	switch thrown := t.at(throw).thrown; {
	case thrown != nil:
		return effect{marks: thrown, inhibitors: thrown}
	case throw.Catcher != nil:
		return effect{marks: t.graph.Inputs(throw.Catcher.ID)}
	}
	return effect{}
}

// inTurn returns the same ways for a catcher to take what was thrown, once its last instance is over.
func (t transitions) inTurn(catcher *node, takes []flow.Take) []flow.Take {
	if !hasQueues(catcher) {
		return takes
	}
	return effect{inhibitors: without(t.lastInstance(catcher), t.graph.Inputs(catcher.ID))}.on(takes)
}

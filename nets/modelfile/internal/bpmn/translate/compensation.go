package translate

import "github.com/pqlc/pqlc/nets/modelfile/internal/flow"

// This file lets a compensation see which activities have completed when it is thrown.
//
// One transition cannot do that without a variant for each set of them. So the throw puts
// a token on each handler's place `toCheck`, and a silent step takes the activity's token
// from `hasCompleted` or finds none. Whatever else would touch that place waits for the
// step, which is always enabled. So the waiting loses no trace.

func (p *places) addCompensationPlaces(n *node) {
	at, pool := p.at(n), p.in(n.Scope.Pool)
	if n.CompensatedBy != nil {
		at.hasCompleted = optional{p.graph.AddSink("showing that "+n.Title+" has completed", n.ID)}
		pool.completions = append(pool.completions, at.hasCompleted...)
	}
	if n.Compensates != nil {
		at.toCheck = optional{p.graph.AddPlace("before", n.ID)}
	}
}

// checksOf returns the places that show a compensation about to look whether an activity has completed.
func (t transitions) checksOf(activity *node) []int32 {
	var places []int32
	for _, handler := range activity.CompensatedBy {
		places = append(places, t.at(handler).toCheck...)
	}
	return places
}

// recordingCompletion returns the effect of an activity's completion on what compensations will find.
func (t transitions) recordingCompletion(n *node) effect {
	return setting(t.at(n).hasCompleted).and(effect{inhibitors: t.checksOf(n)})
}

// forgettingCompletions returns the effect of a new instance of a scope. It forgets that its own
// activities have completed and, if it runs handlers, waits for any earlier check of the same activities.
func (t transitions) forgettingCompletions(s *scope) effect {
	var e effect
	for _, n := range s.Nodes {
		e.resets, e.inhibitors = append(e.resets, t.at(n).hasCompleted...), append(e.inhibitors, t.checksOf(n)...)
		if n.Compensates != nil {
			e.inhibitors = append(e.inhibitors, t.checksOf(n.Compensates)...)
		}
	}
	return e
}

// addCompletionCheck lets a compensation handler start if its activity has completed, and its token end if not.
func (t transitions) addCompletionCheck(handler *node) {
	if handler.Compensates == nil {
		return
	}
	at, hasCompleted := t.at(handler), t.at(handler.Compensates).hasCompleted
	check := flow.TakeOne(at.toCheck...)
	t.graph.Add(helper("the call of", handler), t.needing(hasCompleted, check), flow.PutOne(t.graph.Inputs(handler.ID)...))
	t.graph.Add(helper("passing over", handler), t.merging(handler.Scope, at.ended, effect{inhibitors: hasCompleted}.on(check)), flow.PutOne(at.ended...))
}

// startingBackground returns the effect of a compensation that does not wait. In a loop
// its handlers would pile up, so it does wait for those that it started before.
func (t transitions) startingBackground(throw *node) effect {
	background := throw.Background
	if background == nil {
		return effect{}
	}
	return t.forgettingCompletions(background.Body).and(effect{marks: t.in(background.Body).first, inhibitors: t.graph.Held(background.ID)})
}

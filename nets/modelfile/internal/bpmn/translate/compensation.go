package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file lets a compensation see which activities have completed when it is thrown.
//
// One transition cannot do that without a variant for each set of them. So the throw puts
// a token on each handler's place `toCheck`, and a silent step takes the activity's token
// from `hasCompleted` or finds none. Whatever else would touch that place waits for the
// step, which is always enabled. So the waiting loses no trace.
//
// An activity that may complete several times has a second handler, which looks at
// `hasCompletedAgain`. Silent steps do the counting, so that one completion does not cause the next.

func (p *places) addCompensationPlaces(n *node) {
	at, pool := p.at(n), p.in(n.Scope.Pool)
	add := func(meaning string) optional {
		pool.completions = append(pool.completions, p.graph.AddSink("showing that "+n.Title+" "+meaning, n.ID))
		return optional{pool.completions[len(pool.completions)-1]}
	}
	if n.CompensatedBy != nil {
		at.hasCompleted = add("has completed")
	}
	if slices.ContainsFunc(n.CompensatedBy, func(handler *node) bool { return handler.IsForLaterCompletions }) {
		at.hasCompletedAgain, at.hasJustCompleted = add("has completed several times"), add("has just completed")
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

// recordingCompletion returns the effect on what compensations will find of a node's completion, or of that of one round.
func (t transitions) recordingCompletion(n *node) effect {
	activity := n.CountsAs()
	if activity == nil {
		return effect{}
	}
	at, waiting := t.at(activity), effect{inhibitors: t.checksOf(activity)}
	if at.hasJustCompleted == nil {
		return waiting.and(setting(at.hasCompleted))
	}
	return waiting.and(effect{marks: at.hasJustCompleted, inhibitors: at.hasJustCompleted})
}

// addCompletionCount counts a completion of an activity as its first, or as a later one.
func (t transitions) addCompletionCount(activity *node) {
	at := t.at(activity)
	completion := flow.TakeOne(at.hasJustCompleted...)
	first, later := effect{inhibitors: at.hasCompleted}.on(completion), setting(at.hasCompletedAgain).on(t.needing(at.hasCompleted, completion))
	t.graph.Add(helper("counting a completion of", activity), append(first, later...), flow.PutOne(at.hasCompleted...))
}

// forgettingCompletions returns the effect of a new instance of a scope. It forgets the completions that
// compensations in the last instance could see. If it runs handlers, it waits for any earlier check of the same activities.
func (t transitions) forgettingCompletions(s *scope) effect {
	var e effect
	for _, activity := range s.Compensable {
		at := t.at(activity)
		e.resets = append(append(append(e.resets, at.hasCompleted...), at.hasCompletedAgain...), at.hasJustCompleted...)
		e.inhibitors = append(e.inhibitors, t.checksOf(activity)...)
	}
	for _, n := range s.Nodes {
		if n.Compensates != nil && !n.IsForLaterCompletions {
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
	at, activity := t.at(handler), t.at(handler.Compensates)
	sought := activity.hasCompleted
	if handler.IsForLaterCompletions {
		sought = activity.hasCompletedAgain
	}
	check := effect{inhibitors: activity.hasJustCompleted}.on(flow.TakeOne(at.toCheck...))
	t.graph.Add(helper("the call of", handler), t.needing(sought, check), flow.PutOne(t.graph.Inputs(handler.ID)...))
	t.graph.Add(helper("passing over", handler), t.merging(handler.Scope, at.ended, effect{inhibitors: sought}.on(check)), flow.PutOne(at.ended...))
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

package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates how often an activity runs: standard loops, and sequential and parallel instances.
//
// A loop counts its rounds by the tokens on `roundsLeft`. Parallel instances are the nodes of a
// scope. A silent step moves a token from `instancesLeft` to one of them that is free. Being free
// is tested by inhibitors, so no instance is a cause of the next, though it may have to wait for it.

// addRepeat lets a loop that has completed a round begin the next.
func (t transitions) addRepeat(n *node, newInstance effect, begin []flow.Put) {
	if n.Repeats {
		takes := t.needing(t.at(n).roundsLeft, []flow.Take{t.finish(n)})
		t.graph.Add(occurrence(n), newInstance.and(t.recordingCompletion(n)).on(takes), begin)
	}
}

// firstRound returns the effect of the start of a loop on its count.
func (t transitions) firstRound(n *node) effect {
	return effect{marks: slices.Repeat(t.at(n).roundsLeft, max(n.Count-1, 0))}
}

// lastRound returns the effect of the completion of a loop on its count.
func (t transitions) lastRound(n *node) effect {
	if n.MayStopEarly {
		return effect{resets: t.at(n).roundsLeft}
	}
	return effect{inhibitors: t.at(n).roundsLeft}
}

func (p *places) addMultiInstancePlaces(s *scope) {
	in, owner := p.in(s), s.Owner
	in.instancesLeft = optional{p.graph.AddPlace("before an instance of", owner.ID)}
	in.ownTokens, in.active = slices.Clone(in.instancesLeft), slices.Clone(in.instancesLeft)
	first := p.graph.Inputs(s.Nodes[0].ID)[:1]
	if slices.ContainsFunc(owner.BoundaryEvents, (*node).IsEventHandler) {
		in.beforeFirstInstance = optional{p.graph.AddInput(s.Nodes[0].ID)}
		first = in.beforeFirstInstance
	}
	in.first = slices.Concat(first, slices.Repeat(in.instancesLeft, max(owner.Count-1, 1)))
	if owner.MayStopEarly {
		in.isCutOff = optional{p.graph.AddPlace("cutting off the other instances of", owner.ID)}
		in.active = append(in.active, in.isCutOff...)
	}
}

// addInstanceSteps adds the silent steps that start a further instance, do without one, and cut off the rest.
func (t transitions) addInstanceSteps(s *scope) {
	if !s.HoldsInstances() {
		return
	}
	g, in, owner := t.graph, t.in(s), s.Owner
	left := flow.TakeOne(in.instancesLeft...)
	for _, instance := range s.Nodes {
		e := effect{inhibitors: slices.Concat(g.Held(instance.ID), in.justEnded, in.isCutOff)}
		if instance != s.Nodes[0] {
			e.inhibitors = append(e.inhibitors, in.beforeFirstInstance...)
		}
		if owner.Count == 0 {
			e.marks = in.instancesLeft
		}
		g.Add(helper("a further instance of", owner), e.on(left), flow.PutOne(g.Inputs(instance.ID)[0]))
	}
	if owner.Count == 0 {
		g.Add(helper("no further instance of", owner), t.tokenEnding(nil, s).on(left), nowhere)
	}
	if in.isCutOff != nil {
		g.Add(helper("the completion condition of", owner), []flow.Take{t.sweep(s, in.isCutOff)}, flow.PutOne(in.isOver))
	}
}

// addCuttingOff lets an instance meet the completion condition as it completes, given the ways for it to complete.
func (t transitions) addCuttingOff(instance *node, as nets.Transition, takes []flow.Take) {
	if isCutOff := t.in(instance.Scope).isCutOff; isCutOff != nil {
		t.graph.Add(as, effect{inhibitors: isCutOff}.on(takes), flow.PutOne(isCutOff...))
	}
}

// asInstance returns the same ways for a node to start, which differ if it is a parallel instance. None starts
// after the rest have been cut off. The first becomes a cause of the non-interrupting boundary events, by
// taking their subscriptions and giving them back.
func (t transitions) asInstance(n *node, takes []flow.Take) []flow.Take {
	if !n.IsInstance {
		return takes
	}
	in, subscriptions := t.in(n.Scope), t.subscribing(n.Scope.Owner)
	for i := range takes {
		if slices.Equal(takes[i].Places, in.beforeFirstInstance) {
			takes[i] = subscriptions.on(t.needing(subscriptions.marks, takes[i:i+1]))[0]
		}
	}
	return effect{inhibitors: in.isCutOff}.on(takes)
}

// whileInstancesRun returns the effect that keeps a boundary event on parallel instances
// from firing before the first has started, or after one has met the completion condition.
func (t transitions) whileInstancesRun(handler *node) effect {
	if handler.Host == nil || handler.Host.Body == nil {
		return effect{}
	}
	in := t.in(handler.Host.Body)
	return effect{inhibitors: slices.Concat(in.beforeFirstInstance, in.isCutOff)}
}

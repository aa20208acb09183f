package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates how tokens and scopes end.
//
// An end may be reached any number of times, and a net completes with at most
// one token on a sink. So where several tokens can come, a pool drops them, and
// a scope that something follows merges them into one, which keeps them as causes.

// rests reports whether the token of a node stays where the node is.
func (t *translation) rests(n *node) bool {
	return !t.hasOutgoing(n) && n.clears() == nil && (!n.scope.isAdHoc() || n.handles || n.isDetached)
}

// addEndPlaces chooses the place where the token of a node without outgoing flows stays.
func (t *translation) addEndPlaces(n *node) {
	s := n.scope
	cleared := n.clears()
	if cleared != nil && n.catcher == nil {
		s = cleared
	} else if !t.rests(n) && n.undoes == nil {
		return
	}
	switch {
	case cleared != nil && s.gathers(), s.endsAtOnce():
		n.end = []int32{s.done}
	case !s.isFollowed() && (s.gathers() || s.onDemand):
	case cleared == nil && t.isReachedAgain(n):
		if s.isFollowed() {
			n.end = t.mergingPlace(s, t.endsSilently(n))
		}
	default:
		n.end = []int32{t.graph.AddPlaceIn(s.holder(), "at "+t.graph.Title(n.id), n.id)}
		s.sinks = append(s.sinks, n.end...)
	}
}

func (t *translation) isReachedAgain(n *node) bool {
	if !n.scope.concurrent {
		return false
	}
	found := t.originsOf(n)
	return found.forked || len(found.spawners) > 0
}

// endsSilently reports whether nothing visible depends on the step by which a node's token ends.
func (t *translation) endsSilently(n *node) bool {
	if !n.lasts() {
		return t.occurrence(n).Label == "" && n.isThrow() && n.catcher == nil && len(n.outboxes) == 0
	}
	return (t.occurrence(n).Label == "" || !t.isLabelledLast(n)) && len(n.outboxes) == 0 && !n.isRecorded()
}

// mergingPlace returns the place for a token that a scope merges with others. The
// sink merged has one token from the start, which each merging step takes and gives
// back. A visible step must not, or one end would cause another, so its token waits on arriving.
func (t *translation) mergingPlace(s *scope, silently bool) []int32 {
	if s.merged == nil {
		s.merged = []int32{t.graph.AddPlaceIn(s.holder(), "at an end", s.holder())}
		s.sinks, s.raised, s.renewed = append(s.sinks, s.merged...), append(s.raised, s.merged...), append(s.renewed, s.merged...)
	}
	if silently {
		return s.merged
	}
	if s.arriving == nil {
		s.arriving = []int32{t.graph.AddPlaceIn(s.holder(), "coming to an end", s.holder())}
	}
	return s.arriving
}

// merging returns the same ways to come to an end, which take the token of the sink merged if they put one there.
func (t *translation) merging(s *scope, end []int32, takes []flow.Take) []flow.Take {
	if !slices.Equal(end, s.merged) {
		return takes
	}
	return t.needing(s.merged, takes)
}

// addClearing translates an event that empties a scope: a terminate end, or a throw that interrupts.
func (t *translation) addClearing(n *node) {
	s, next := n.clears(), effect{marks: n.end}
	var takes []flow.Take
	for _, take := range t.takes(n) {
		switch {
		case n.catcher != nil:
			takes = append(takes, t.stop(n.catcher, take.Places)...)
		case !s.concurrent:
			takes = append(takes, take)
		case s.owner == nil:
			// Nothing follows, so the other tokens need not be causes.
			take.Resets = slices.Concat(s.tokens(), s.flags, s.records, s.expiring())
			takes = append(takes, take)
		default:
			takes = append(takes, t.sweep(s, take.Places))
		}
		if !t.graph.Spend(len(s.active)) {
			return
		}
	}
	if n.catcher != nil {
		next.marks = t.graph.Inputs(n.catcher.id)
	}
	takes = t.receiving(n.inbox, takes)
	t.graph.Add(t.occurrence(n), next.and(n.sending()).on(takes), nowhere)
}

// sweep returns the way to empty a scope that gathers, when one of the triggers is marked.
func (t *translation) sweep(s *scope, triggers []int32) flow.Take {
	isTrigger := setOf(triggers)
	take := t.graph.Sweep(s.alive, triggers, slices.DeleteFunc(s.tokens(), func(place int32) bool { return isTrigger[place] }))
	take.Resets = slices.Concat(take.Resets, s.flags)
	return take
}

// addGathering ends an instance of a concurrent scope once all of its tokens
// have reached an end. It takes one from each sink, so that they are all causes.
func (t *translation) addGathering(s *scope) {
	g := t.graph
	if !s.gathers() || s.endsAtOnce() {
		return
	}
	helper := func(what string) nets.Transition {
		if s.owner == nil {
			return nets.Transition{Name: what + " the process"}
		}
		return t.helper(what, s.owner)
	}
	if s.arriving != nil {
		g.Add(helper("an end of"), t.needing(s.merged, flow.TakeOne(s.arriving...)), flow.PutOne(s.merged...))
	}
	take := flow.Take{Places: s.sinks, Inhibitors: slices.Concat(s.active, s.arriving), Resets: slices.Concat(s.flags, s.records, s.expiring())}
	switch {
	case !s.isFollowed():
		take.Places = []int32{s.alive}
	case len(s.sinks) > 1:
		take.Upstream = make([][]int32, len(s.sinks)) // an OR-join that waits for nothing
	}
	if len(take.Places) > 0 {
		g.Add(helper("the completion of"), disarming(s.handlers).on([]flow.Take{take}), flow.PutOne(s.done))
	}
	if s.onDemand {
		g.Add(helper("the end of"), flow.TakeOne(s.done), nowhere)
	}
}

// expiring returns the place alive of a pool, which goes as the pool ends. That of a subprocess goes as the token leaves.
func (s *scope) expiring() []int32 {
	if s.owner != nil || !s.gathers() {
		return nil
	}
	return []int32{s.alive}
}

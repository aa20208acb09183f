package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates how an instance of a scope completes: that of a subprocess, a followed call or a pool.

// hasCompletionStep reports whether a scope has several tokens that must be taken away together, at its
// end or before. A scope that is not concurrent needs none of the extensions of a plain net.
func hasCompletionStep(s *scope) bool {
	return s.IsConcurrent && (s.Owner != nil || s.EventSubprocesses != nil || s.HasCompensation)
}

// isOverAtFirstEnd reports whether a subprocess is over when a token ends, as it has no other outside its own subprocesses.
func isOverAtFirstEnd(s *scope) bool { return s.Owner != nil && !s.HasBranches }

// isFollowed reports whether anything can come after a scope's tokens, and so needs them as causes.
func isFollowed(s *scope) bool {
	return s.Owner != nil || slices.ContainsFunc(s.EventSubprocesses, interrupts)
}

func interrupts(n *node) bool { return n.Interrupts }

func (p *places) addInstancePlaces(s *scope) {
	switch in := p.in(s); {
	case s.Owner != nil:
		in.isOver = p.at(s.Owner).mayComplete
		if hasCompletionStep(s) {
			in.exists = p.graph.AddPlaceIn(s.Owner.ID, "showing that "+s.Owner.Title+" runs", s.Owner.ID)
		}
	case hasCompletionStep(s):
		in.isOver, in.exists = p.graph.AddSink("at the end of the process", 0), p.graph.AddSink("showing that the process runs", 0)
	}
}

// tokens returns the places of a scope but for its flags.
func (s *scopePlaces) tokens() []int32 { return slices.Concat(s.active, s.sinks, s.justEnded) }

// state returns the places that are emptied when an instance is over. The place
// `exists` of a subprocess is not among them, since its token goes as the subprocess is left.
func (p *places) state(s *scope) []int32 {
	in := p.in(s)
	if s.Owner != nil || !hasCompletionStep(s) {
		return in.flags
	}
	return slices.Concat(in.flags, in.completions, []int32{in.exists})
}

// sweep returns the way to empty a scope that has a completion step, when one of the triggers is marked.
func (t transitions) sweep(s *scope, triggers []int32) flow.Take {
	in := t.in(s)
	take := t.graph.Sweep(in.exists, triggers, without(in.tokens(), triggers))
	take.Resets = slices.Concat(take.Resets, in.flags)
	return take
}

// addScopeCompletion ends an instance of a concurrent scope once all of its tokens
// have reached an end. It takes one from each sink, so that they are all causes.
func (t transitions) addScopeCompletion(s *scope) {
	if !hasCompletionStep(s) || isOverAtFirstEnd(s) {
		return
	}
	g, in := t.graph, t.in(s)
	step := func(what string) nets.Transition {
		if s.Owner == nil {
			return nets.Transition{Name: what + " the process"}
		}
		return helper(what, s.Owner)
	}
	if in.justEnded != nil {
		g.Add(step("an end of"), t.needing(in.allEnded, flow.TakeOne(in.justEnded...)), flow.PutOne(in.allEnded...))
	}
	take := flow.Take{Places: in.sinks, Inhibitors: slices.Concat(in.active, in.justEnded), Resets: t.state(s)}
	switch {
	case !isFollowed(s):
		take.Places = []int32{in.exists}
	case len(in.sinks) > 1:
		take.Upstream = make([][]int32, len(in.sinks)) // an OR-join that waits for nothing
	}
	if len(take.Places) > 0 {
		g.Add(step("the completion of"), t.unsubscribing(s.EventSubprocesses).on([]flow.Take{take}), flow.PutOne(in.isOver))
	}
	if s.StartsOnMessage {
		g.Add(step("the end of"), flow.TakeOne(in.isOver), nowhere)
	}
}

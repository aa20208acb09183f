package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates how tokens end.
//
// An end may be reached any number of times, and a net completes with at most
// one token on a sink. So where several tokens can come, a pool drops them, and
// a scope that something follows merges them into one, which keeps them as causes.

// separateFlowsIntoEnds gives each flow into an end a place of its own, where something waits for one of them to be empty.
func (p *places) separateFlowsIntoEnds() {
	for _, n := range p.model.Nodes {
		for _, end := range resolve.Those(n.SerialPath, (*node).IsEnd) {
			p.graph.Separate(end.ID)
		}
		for _, f := range n.FlowsToEnds {
			p.graph.Separate(f.To.ID)
		}
	}
}

// addEndPlaces chooses the place where the token of a node without outgoing flows stays.
func (p *places) addEndPlaces(n *node) {
	s, at, cleared := n.Scope, p.at(n), n.Clears()
	if cleared != nil && n.Catcher == nil {
		s = cleared
	} else if !n.EndsPath() && n.Compensates == nil {
		return
	}
	switch {
	case cleared != nil && hasCompletionStep(s), isOverAtFirstEnd(s):
		at.ended = optional{p.in(s).isOver}
	case !isFollowed(s) && (hasCompletionStep(s) || s.StartsOnMessage):
	case cleared == nil && s.IsConcurrent && n.MayGetSeveralTokens():
		if isFollowed(s) {
			at.ended = p.mergingPlace(s, p.endsSilently(n))
		}
	default:
		at.ended = optional{p.graph.AddPlaceIn(holder(s), "at "+n.Title, n.ID)}
		p.in(s).sinks = append(p.in(s).sinks, at.ended...)
	}
}

// endsSilently reports whether nothing visible depends on the step by which a node's token ends.
func (p *places) endsSilently(n *node) bool {
	isUnnamed := occurrence(n).Label == ""
	if !p.at(n).hasTwoSteps {
		return isUnnamed && n.IsThrow() && n.Catcher == nil && n.Sends == nil
	}
	return (isUnnamed || !p.isLabelledLast(n)) && n.Sends == nil && n.CountsAs() == nil
}

// mergingPlace returns the place for a token that a scope merges with others. The sink
// `allEnded` has one token from the start, which each merging step takes and gives back.
// A visible step must not do that, or one end would cause another. So its token waits on `justEnded`.
func (p *places) mergingPlace(s *scope, silently bool) optional {
	in := p.in(s)
	if in.allEnded == nil {
		in.allEnded = optional{p.graph.AddPlaceIn(holder(s), "at an end", holder(s))}
		in.sinks = append(in.sinks, in.allEnded...)
		in.setFromStart(in.allEnded...)
	}
	if silently {
		return in.allEnded
	}
	if in.justEnded == nil {
		in.justEnded = optional{p.graph.AddPlaceIn(holder(s), "coming to an end", holder(s))}
	}
	return in.justEnded
}

// merging returns the same ways to come to an end. If they put a token on `allEnded`, they take the one that is there.
func (t transitions) merging(s *scope, end optional, takes []flow.Take) []flow.Take {
	if !slices.Equal(end, t.in(s).allEnded) {
		return takes
	}
	return t.needing(end, takes)
}

// addClearing translates an event that empties a scope: a terminate end, or a throw that interrupts.
func (t transitions) addClearing(n *node) {
	s, next := n.Clears(), effect{marks: t.at(n).ended}
	var takes []flow.Take
	for _, take := range t.takes(n) {
		switch {
		case n.Catcher != nil:
			takes = append(takes, t.interrupting(n.Catcher, take.Places)...)
		case !s.IsConcurrent:
			takes = append(takes, take)
		case s.Owner == nil:
			// Nothing follows, so the other tokens need not be causes.
			take.Resets = slices.Concat(t.in(s).tokens(), t.state(s))
			takes = append(takes, take)
		default:
			takes = append(takes, t.sweep(s, take.Places))
		}
		if !t.graph.Spend(len(t.in(s).active)) {
			return
		}
	}
	if n.Catcher != nil {
		next.marks = t.graph.Inputs(n.Catcher.ID)
	}
	t.graph.Add(occurrence(n), next.and(t.sending(n)).on(t.receiving(n, takes)), nowhere)
}

package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates ad-hoc subprocesses. Each node has a token on `ready` that it
// takes when it starts and gives back when it completes, so it can run any number
// of times and each run causes the next. A flow holds at most one token, and an
// activity leaves it there: once the flow has been taken, the activity may run.
// The subprocess can end whenever nothing runs, by taking all the tokens from `ready`.

func (p *places) addReadyPlaces(s *scope) {
	in := p.in(s)
	var shared optional // by the activities of a sequential subprocess
	for _, n := range s.Nodes {
		switch at := p.at(n); {
		case n.IsEventSubprocess, n.OnlyCompensates && n.In == nil, n.Clears() != nil, n.IsEventHandler() && n.Interrupts:
		case n.IsActivity() && shared != nil:
			at.ready = shared
		default:
			// The scope holds it, so that no OR-join waits for it.
			at.ready = optional{p.graph.AddPlaceIn(holder(s), "ready for "+n.Title, n.ID)}
			in.ownTokens = append(in.ownTokens, at.ready...)
			if n.IsActivity() && s.Owner.IsSequential {
				shared = at.ready
			}
		}
	}
	if in.ownTokens == nil {
		in.ownTokens = []int32{p.graph.AddPlace("ready in", holder(s))}
	}
	in.first, in.active = slices.Clone(in.ownTokens), slices.Clone(in.ownTokens)
	p.mergingPlace(s, true)
}

// adHocStarts returns the ways into a node, given those by its flows. They differ only in an ad-hoc subprocess.
func (t transitions) adHocStarts(n *node, takes []flow.Take) []flow.Take {
	switch {
	case t.at(n).ready == nil:
	case n.In == nil && n.Kind != diagram.BoundaryEvent:
		takes = []flow.Take{{}}
	case n.IsActivity():
		for i := range takes {
			takes[i].Marks = takes[i].Places
		}
	}
	return t.needing(t.at(n).ready, takes)
}

// readyAgain returns the effect of a node's completion on the places `ready`.
func (t transitions) readyAgain(n *node) effect {
	if n.IsEventHandler() && n.Interrupts && n.Host != nil {
		n = n.Host
	}
	return effect{marks: t.at(n).ready}
}

// addAdHocCompletion lets an ad-hoc subprocess end whenever none of its nodes runs.
func (t transitions) addAdHocCompletion(s *scope) {
	if !s.IsAdHoc() {
		return
	}
	in := t.in(s)
	take := flow.Take{Places: in.ownTokens}
	for _, n := range s.Nodes {
		if !n.IsEventSubprocess && hasInput(n) {
			take.Resets = append(take.Resets, slices.Concat(t.graph.Inputs(n.ID), t.at(n).isActivated, t.at(n).awaitsReset)...)
		}
	}
	t.graph.Add(helper("the last step of", s.Owner), t.tokenEnding(nil, s).on(t.needing(in.allEnded, []flow.Take{take})), flow.PutOne(in.allEnded...))
}

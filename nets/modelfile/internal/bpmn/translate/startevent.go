package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// addFirstPlaces lists the places where the tokens of a new instance lie.
func (p *places) addFirstPlaces(s *scope) {
	switch in := p.in(s); {
	case s.IsAdHoc():
		p.addReadyPlaces(s)
	case s.HoldsInstances():
		p.addMultiInstancePlaces(s)
	case s.Starts != nil && !s.StartsOnMessage:
		in.first = slices.Clone(p.graph.Inputs(s.Starts[0].ID))
	default:
		for _, n := range s.Sources {
			if n.Compensates != nil {
				in.first = append(in.first, p.at(n).toCheck...)
			} else {
				in.first = append(in.first, p.graph.Inputs(n.ID)...)
			}
		}
	}
}

// startTakes returns the way for one of the alternative starts of a scope to occur.
func (t transitions) startTakes(s *scope) []flow.Take {
	in := t.in(s)
	if !s.StartsOnMessage {
		return flow.TakeOne(in.first[0])
	}
	// No token waits for the message, so the pool need not start, and can start again.
	take := flow.Take{Inhibitors: in.active, Resets: in.flags}
	if hasCompletionStep(s) {
		take.Inhibitors, take.Marks = []int32{in.exists, in.isOver}, []int32{in.exists}
	}
	return []flow.Take{take}
}

// initialising returns the effect of a start on the flags of its scope.
func (t transitions) initialising(n *node) effect {
	if !n.IsStart {
		return effect{}
	}
	return effect{marks: t.in(n.Scope).setAtStart}
}

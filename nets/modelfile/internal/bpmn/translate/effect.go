package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// An effect is what a transition does, or waits for, besides moving a node's own token.
type effect struct{ marks, resets, inhibitors []int32 }

// setting returns the effect that leaves exactly one token on each of the flags.
func setting(flags []int32) effect { return effect{marks: flags, resets: flags} }

func (e effect) and(others ...effect) effect {
	for _, other := range others {
		e = effect{slices.Concat(e.marks, other.marks), slices.Concat(e.resets, other.resets), slices.Concat(e.inhibitors, other.inhibitors)}
	}
	return e
}

// on returns the same ways to take tokens, each with the effect.
func (e effect) on(takes []flow.Take) []flow.Take {
	if len(e.marks)+len(e.resets)+len(e.inhibitors) == 0 {
		return takes
	}
	takes = slices.Clone(takes)
	for i := range takes {
		take := &takes[i]
		all := effect{take.Marks, take.Resets, take.Inhibitors}.and(e)
		take.Marks, take.Resets, take.Inhibitors = all.marks, all.resets, all.inhibitors
	}
	return takes
}

// needing returns the same ways to take tokens, each of which takes one from each of the places too.
func (t transitions) needing(places []int32, takes []flow.Take) []flow.Take {
	for _, place := range places {
		takes = slices.Clone(takes)
		for i := range takes {
			takes[i] = t.graph.Needing(takes[i], place)
		}
	}
	return takes
}

// nowhere is the way to put no token.
var nowhere = []flow.Put{{}}

// without returns the places that are not among some others.
func without(places, others []int32) []int32 {
	isOther := resolve.Set(others)
	return resolve.Those(places, func(place int32) bool { return !isOther[place] })
}

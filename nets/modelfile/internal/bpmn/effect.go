package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// An effect is what a transition does, or waits for, besides moving a node's own token.
type effect struct{ marks, resets, inhibitors []int32 }

// raising returns the effect that leaves exactly one token on each of the flags.
func raising(flags []int32) effect { return effect{marks: flags, resets: flags} }

func (e effect) and(other effect) effect {
	return effect{slices.Concat(e.marks, other.marks), slices.Concat(e.resets, other.resets), slices.Concat(e.inhibitors, other.inhibitors)}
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

// needing returns the same ways to take tokens, each of which needs the places too.
func (t *translation) needing(places []int32, takes []flow.Take) []flow.Take {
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

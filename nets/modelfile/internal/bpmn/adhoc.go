package bpmn

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates ad-hoc subprocesses. Each node has a ready token that it
// takes when it starts and gives back when it completes, so it can run any number
// of times and each run causes the next. A flow holds at most one token, and an
// activity leaves it there: once the flow has been taken, the activity may run.
// The subprocess can end whenever nothing runs, by taking all ready tokens.

func (t *translation) addReadyPlaces(s *scope) {
	sequential := strings.EqualFold(s.owner.element.Attr("ordering"), "sequential")
	var shared []int32
	for _, n := range s.nodes {
		switch {
		case n.handles, n.compensates && !t.hasIncoming(n), n.clears() != nil, n.isWatcher() && n.interrupts:
			continue
		case n.isActivity() && shared != nil:
			n.ready = shared
			continue
		}
		// The scope holds it, so that no OR-join waits for it.
		n.ready = []int32{t.graph.AddPlaceIn(s.holder(), "ready for "+t.graph.Title(n.id), n.id)}
		s.first, s.active = append(s.first, n.ready...), append(s.active, n.ready...)
		if n.isActivity() && sequential {
			shared = n.ready
		}
	}
	if len(s.first) == 0 {
		s.first = []int32{t.graph.AddPlace("ready in", s.holder())}
		s.active = slices.Clone(s.first)
	}
	s.ready = slices.Clone(s.first)
	t.mergingPlace(s, true)
}

// atWill returns the ways into a node of an ad-hoc subprocess, given those by its flows.
func (t *translation) atWill(n *node, takes []flow.Take) []flow.Take {
	switch {
	case n.ready == nil:
	case !t.hasIncoming(n) && n.shape != nets.BoundaryEvent:
		takes = []flow.Take{{}}
	case n.isActivity():
		for i := range takes {
			takes[i].Marks = takes[i].Places
		}
	}
	return t.needing(n.ready, takes)
}

// readying returns the effect of a node's completion on the ready tokens.
func (n *node) readying() effect {
	if n.isWatcher() && n.interrupts && n.host != nil {
		return effect{marks: n.host.ready}
	}
	return effect{marks: n.ready}
}

// addAdHocEnd lets an ad-hoc subprocess end whenever none of its nodes runs.
func (t *translation) addAdHocEnd(s *scope) {
	take := flow.Take{Places: s.ready}
	for _, n := range s.nodes {
		if !n.handles && n.hasInput() {
			take.Resets = append(take.Resets, t.graph.Inputs(n.id)...)
		}
	}
	t.graph.Add(t.helper("the last step of", s.owner), t.ending(nil, s).on(t.needing(s.merged, []flow.Take{take})), flow.PutOne(s.merged...))
}

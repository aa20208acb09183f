package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file lets a non-interrupting watcher fire only while its scope has a token that has not ended.
//
// To take that token and put it back would make the watcher a cause of what the
// token does next. Inhibitors and resets are no causes, so the test is made with
// a flag that shows the opposite: each token raises ended as it ends. Where there
// may be several, any that is still under way can silently lower it again, and
// the flag going keeps that step from repeating.
//
// A side handler runs beside its scope and is triggered from outside. It does not
// keep the scope open for further event subprocesses, which could otherwise start
// each other long after the process has ended. It does keep a subprocess running
// for the boundary events on that, which can look at its flag idle instead.

func isOpenSpawner(n *node) bool { return n.spawns() && n.isSpontaneous() }

func (n *node) isSideHandler() bool {
	return n.handles && isOpenSpawner(n) && !n.isThrownAt() && len(n.boundaries) == 0
}

func (t *translation) addWatchFlags(s *scope) {
	if !s.gathers() || s.endsAtOnce() {
		return
	}
	if i := slices.IndexFunc(s.handlers, func(h *node) bool { return h.interrupts }); i >= 0 {
		s.interrupted = t.addFlag(s, "interrupted by", s.handlers[i])
	}
	watchers := slices.Clone(s.handlers)
	if s.owner != nil && !s.owner.lingers() {
		watchers = append(watchers, s.owner.boundaries...)
	}
	if watchers = slices.DeleteFunc(watchers, func(w *node) bool { return !isOpenSpawner(w) }); len(watchers) == 0 {
		return
	}
	s.ended = t.addFlag(s, "too late for", watchers[0])
	if s.forks() || slices.ContainsFunc(s.handlers, func(h *node) bool { return h.spawns() && !h.isSideHandler() }) {
		s.going = t.addFlag(s, "in time for", watchers[0])
		s.raised = append(s.raised, s.going...)
	}
	for _, h := range s.handlers {
		if h.isSideHandler() && !watchers[len(watchers)-1].handles {
			h.idle = t.addFlag(s, "outside", h)
			s.raised, s.renewed = append(s.raised, h.idle...), append(s.renewed, h.idle...)
		}
	}
}

// whileUnderWay returns the ways for a watcher to fire, given one that does not look at its scope.
func (t *translation) whileUnderWay(watcher *node, take flow.Take) []flow.Take {
	s := watcher.watched()
	var takes []flow.Take
	unless := func(flag []int32) {
		takes = append(takes, effect{inhibitors: flag}.on([]flow.Take{take})...)
	}
	if !watcher.handles { // a handler's armed token goes with the scope
		take.Inhibitors = append(slices.Clip(take.Inhibitors), s.done)
	}
	unless(s.ended)
	for _, h := range s.handlers {
		if h.idle != nil && !watcher.handles && t.graph.Spend(len(take.Inhibitors)) {
			unless(h.idle)
		}
	}
	return takes
}

// ending returns the effect on a scope's flags of a token that ends at a node.
// An event subprocess that has been triggered gets to its start event first.
func (t *translation) ending(n *node, s *scope) effect {
	if s.ended == nil {
		return effect{}
	}
	if n != nil && n.isSideHandler() {
		return effect{marks: n.idle}
	}
	e := effect{marks: s.ended}
	if s.going != nil {
		e.resets = slices.Concat(s.ended, s.going)
	} else {
		e.inhibitors = disarming(s.handlers).inhibitors // this is the last token
	}
	for _, h := range s.handlers {
		stopsIt := n != nil && n.host == h && n.interrupts
		if isOpenSpawner(h) && h.body != nil && len(h.body.starts) > 0 && !stopsIt {
			e.inhibitors = append(e.inhibitors, h.body.first[0])
		}
	}
	return e
}

// addSignsOfLife lets each token that is under way lower the flag ended.
func (t *translation) addSignsOfLife(s *scope) {
	if s.going == nil {
		return
	}
	places := slices.Clone(s.ready)
	for _, n := range s.nodes {
		if !n.isSideHandler() {
			places = append(places, t.graph.Held(n.id)...)
		}
	}
	for _, place := range places {
		take := flow.Take{Places: []int32{place}, Inhibitors: s.going, Resets: s.ended, Marks: s.going}
		t.graph.Add(nets.Transition{Name: "a token that has not ended"}, []flow.Take{take}, flow.PutOne(place))
	}
}

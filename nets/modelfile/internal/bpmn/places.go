package bpmn

import "slices"

// addPlaces makes every place. They come before any transition, since
// OR-joins and interruptions list the places of whole regions.
func (t *translation) addPlaces() {
	g := t.graph
	for _, s := range t.scopes {
		t.findTallies(s)
	}
	for _, n := range t.nodes {
		for _, m := range n.serial {
			if t.isEnd(m) {
				g.Separate(m.id) // to tell the watcher's own token there from others
			}
		}
	}
	for _, n := range t.nodes {
		t.findSpills(n)
	}
	g.Wire()
	for _, m := range t.mailboxes {
		t.addMailboxPlaces(m)
	}
	for _, n := range t.nodes {
		t.addNodePlaces(n)
	}
	for _, s := range t.scopes {
		t.addScopePlaces(s)
	}
	for _, n := range t.nodes {
		t.addEndPlaces(n)
	}
	for _, s := range t.scopes {
		t.listPlaces(s)
	}
}

func (t *translation) addNodePlaces(n *node) {
	g := t.graph
	if n.host != nil && n.isWatcher() {
		// Once the activity runs, it is the armed place that an OR-join waits for.
		g.Feed(n.host.id, n.id, n.isArmed() && !n.isThrownAt())
	}
	switch {
	case n.isArmed() && n.handles:
		n.armed = t.addFlag(n.scope, "waiting for", n)
		n.scope.raised = append(n.scope.raised, n.armed...)
	case n.isArmed():
		n.armed = []int32{g.AddPlace("waiting for", n.id)}
	}
	if n.comesAgain() && n.body == nil && !t.hasOutgoing(n) && n.came == nil {
		n.came = t.addFlag(n.scope, "after", n) // or it would mark only its armed place, and have no path to an end
	}
	if n.lasts() {
		n.done = g.AddPlace("in", n.id)
	}
	if n.isRecorded() {
		n.record = []int32{g.AddSink("to compensate "+g.Title(n.id), n.id)}
		n.scope.pool.records = append(n.scope.pool.records, n.record...)
	}
	if n.undoes != nil {
		n.asking = []int32{g.AddPlace("before", n.id)}
	}
	if n.queues() {
		t.addQueues(n)
	} else if n.hasInput() {
		g.Inputs(n.id)
	}
}

// hasInput reports whether tokens come to a node through places in front of it.
func (n *node) hasInput() bool {
	if n.isWatcher() {
		return !n.isSpontaneous() || n.isThrownAt() || n.handles && n.interrupts
	}
	return !n.isStart && !n.isDetached
}

func (t *translation) addScopePlaces(s *scope) {
	g := t.graph
	switch {
	case s.owner != nil:
		if s.done = s.owner.done; s.gathers() {
			s.alive = g.AddPlace("keeping open", s.owner.id)
		}
	case s.gathers():
		s.done, s.alive = g.AddSink("at the end of the process", 0), g.AddSink("keeping the process open", 0)
	}
	switch {
	case s.isAdHoc():
		t.addReadyPlaces(s)
	case len(s.starts) > 0 && !s.onDemand:
		s.first = slices.Clone(g.Inputs(s.starts[0].id))
	default:
		for _, n := range s.sources {
			if n.undoes != nil {
				s.first = append(s.first, n.asking...)
			} else {
				s.first = append(s.first, g.Inputs(n.id)...)
			}
		}
	}
	t.addWatchFlags(s)
}

// addFlag adds a place that holds some state of a scope's instance, and goes with it.
func (t *translation) addFlag(s *scope, words string, n *node) []int32 {
	place := t.graph.AddPlaceIn(s.holder(), words+" "+t.graph.Title(n.id), n.id)
	s.flags = append(s.flags, place)
	return []int32{place}
}

// listPlaces completes the lists of a scope, once all places are there.
func (t *translation) listPlaces(s *scope) {
	for _, n := range s.nodes {
		s.active = append(s.active, t.graph.Held(n.id)...)
	}
	if s.onDemand {
		return
	}
	if len(s.starts) == 0 {
		s.first = append(s.first, s.raised...)
	}
	if s.gathers() {
		s.first = append(s.first, s.alive)
	}
}

package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// addPlaces makes every place. They come before any transition, since
// OR-joins and interruptions list the places of whole regions.
func (p *process) addPlaces() {
	p.graph.Wire()
	for _, s := range slices.Backward(p.scopes) {
		p.findStarts(s)
		p.findConcurrency(s)
	}
	for _, n := range p.nodes {
		if n.host != nil {
			// Once the activity runs, it is the armed place that an OR-join waits for.
			p.graph.Feed(n.host.id, n.id, n.isArmed() && !n.thrownAt)
		}
		if n.isArmed() {
			n.armed = p.graph.AddPlace("waiting for", n.id)
		}
		if n.lasts() {
			n.done = p.graph.AddPlace("in", n.id)
		}
		if n.body != nil {
			n.body.done = n.done
			if n.body.gathers() {
				n.body.alive = p.graph.AddPlace("keeping open", n.id)
			}
		}
		if n.hasInput() {
			p.graph.Inputs(n.id)
		}
	}
	if p.root.gathers() {
		p.root.done = p.graph.AddSink("at the end of the process", 0)
		p.root.alive = p.graph.AddSink("keeping the process open", 0)
	}
	for _, n := range p.nodes {
		p.addEnd(n)
	}
	for _, s := range p.scopes {
		p.sortPlaces(s)
	}
}

// hasInput reports whether tokens come to a node through places in front of it.
func (n *node) hasInput() bool {
	switch {
	case n.shape == nets.BoundaryEvent:
		return n.thrownAt || n.host == nil
	case n.isHandler():
		return n.thrownAt || n.interrupts
	}
	return !n.isStart()
}

func (p *process) findStarts(s *scope) {
	for _, n := range s.nodes {
		if n.isStart() && len(p.graph.In(n.id)) == 0 {
			s.starts = append(s.starts, n)
		}
	}
	if len(s.starts) > 0 {
		s.first = slices.Clone(p.graph.Inputs(s.starts[0].id))
		return
	}
	for _, n := range s.nodes {
		if len(p.graph.In(n.id)) == 0 && n.shape != nets.BoundaryEvent && !n.isHandler() && n.link() == nil {
			s.first = append(s.first, p.graph.Inputs(n.id)...)
		}
	}
}

// findConcurrency decides from the diagram's structure where several tokens
// may be about. It errs towards yes, which costs time and never exactness.
func (p *process) findConcurrency(s *scope) {
	s.concurrent = len(s.first) > 1 || len(s.handlers) > 0
	var forks []*node
	for _, n := range s.nodes {
		if n.forks() || len(s.first) > 1 {
			forks = append(forks, n)
		}
		s.concurrent = s.concurrent || n.forks() || p.graph.Synchronises(n.id) || n.body != nil && n.body.concurrent
	}
	// Two tokens get onto one path where it merges after a fork, or where an
	// escalation is thrown twice.
	var merges []*node
	for _, n := range p.reachable(forks) {
		if len(p.graph.In(n.id)) > 1 && n.shape != nets.AndGateway {
			merges = append(merges, n)
		}
	}
	for _, n := range s.nodes {
		if n.thrownAt && !n.interrupts {
			merges = append(merges, n)
		}
	}
	for _, n := range p.reachable(merges) {
		n.mayOverlap = true
	}
}

// reachable returns the given nodes, and those that a token can get to from them.
func (p *process) reachable(from []*node) []*node {
	var found []*node
	seen := map[*node]bool{}
	for len(from) > 0 {
		n := from[len(from)-1]
		if from = from[:len(from)-1]; seen[n] {
			continue
		}
		seen[n], found = true, append(found, n)
		from = append(from, n.boundaries...)
		for _, e := range p.graph.Out(n.id) {
			from = append(from, p.nodes[p.graph.Target(e)-1])
		}
	}
	return found
}

// addEnd chooses the place where the token of a node without outgoing flows stays.
func (p *process) addEnd(n *node) {
	if len(p.graph.Out(n.id)) > 0 || n.catcher != nil && n.catcher.interrupts {
		return
	}
	s := n.scope
	if n.fails() {
		s = p.root
	}
	switch {
	case s.gathers() && !n.ends():
		n.end = p.graph.AddPlace("at", n.id)
		s.sinks = append(s.sinks, n.end)
	case s.owner != nil || s.gathers():
		n.end = s.done
	default:
		n.end = p.graph.AddSink("at "+p.graph.Title(n.id), n.id)
		s.sinks = append(s.sinks, n.end)
	}
}

// sortPlaces finds the places of a scope that are neither sinks nor armed.
func (p *process) sortPlaces(s *scope) {
	for _, n := range s.nodes {
		isSink := len(p.graph.Out(n.id)) == 0 && s.gathers() && !n.ends()
		for _, place := range p.graph.Held(n.id) {
			switch {
			case isSink && place == n.end:
			case n.isHandler() && n.isArmed() && place == n.armed:
				s.armed = append(s.armed, place)
			default:
				s.active = append(s.active, place)
			}
		}
	}
	if len(s.starts) == 0 && len(s.first) > 0 {
		s.first = append(s.first, s.armed...)
	}
	if s.gathers() && len(s.first) > 0 {
		s.first = append(s.first, s.alive)
	}
}

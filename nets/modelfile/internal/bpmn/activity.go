package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// addActivity translates an activity that takes time: a subprocess, a loop, or
// one with boundary events. Its label marks its start, and a helper its end.
func (p *process) addActivity(n *node, puts []flow.Put) {
	g := p.graph
	begin, armed := flow.PutOne(n.done), n.armedBoundaries()
	finish := n.finish()
	if n.body != nil {
		begin = []flow.Put{{Places: n.body.first}}
	}
	if n.isHandler() && n.isSpontaneous() && n.interrupts {
		p.addHandlerInterruption(n)
	}

	g.Add(p.occurrence(n), p.entries(n), with(begin, armed))
	if n.repeats {
		g.Add(p.occurrence(n), []flow.Take{finish}, begin)
	}
	if n.skippable {
		g.Add(p.helper("passing over", n), p.takes(n), puts)
	}
	finish.Resets = armed
	g.Add(p.helper("the end of", n), []flow.Take{finish}, puts)
}

// finish returns the way to take the token of an activity that has run.
func (n *node) finish() flow.Take {
	if n.body == nil || !n.body.gathers() {
		return flow.Take{Places: []int32{n.done}}
	}
	// A token that is still on a sink has reached its end event twice.
	return flow.Take{Places: []int32{n.done, n.body.alive}, Inhibitors: n.body.sinks}
}

// entries returns the ways into an activity. Tokens do not say which instance
// they are of, so where that matters a second instance waits for the first.
// An inhibitor is no cause: the two stay concurrent.
func (p *process) entries(n *node) []flow.Take {
	takes := p.takes(n)
	if !n.mayOverlap || len(n.armedBoundaries()) == 0 && (n.body == nil || !n.body.concurrent) {
		return takes
	}
	p.note(noteOverlap, n)
	busy := []int32{n.done}
	switch {
	case n.body == nil:
	case n.body.gathers():
		busy = append(busy, n.body.alive)
	default:
		busy = append(busy, n.body.active...)
	}
	for i := range takes {
		takes[i].Inhibitors = busy
	}
	return takes
}

func (n *node) armedBoundaries() []int32 {
	var armed []int32
	for _, b := range n.boundaries {
		if b.isArmed() {
			armed = append(armed, b.armed)
		}
	}
	return armed
}

// interrupt returns the ways to stop a running activity. All that has happened
// in it is a cause of what follows.
func (p *process) interrupt(n *node) []flow.Take {
	var takes []flow.Take
	if s := n.body; s != nil && s.gathers() {
		sweep := p.graph.Sweep(s.alive, s.active, slices.Concat(s.sinks, s.armed))
		sweep.Resets = slices.Concat(sweep.Resets, []int32{s.alive})
		takes = append(takes, sweep)
	} else if s != nil {
		takes = flow.TakeOne(s.active...)
	}
	switch {
	case n.body == nil:
		takes = flow.TakeOne(n.done)
	case n.repeats:
		takes = append(takes, n.finish())
	}
	armed := n.armedBoundaries()
	for i := range takes {
		takes[i].Resets = slices.Concat(takes[i].Resets, armed)
	}
	return takes
}

// addHandlerInterruption lets an event subprocess stop its scope, at any moment
// between the scope's start and its end, unless one has done so already.
func (p *process) addHandlerInterruption(n *node) {
	s := n.scope
	var handling []int32
	for _, h := range s.handlers {
		if h.interrupts {
			handling = append(handling, p.graph.Held(h.id)...)
		}
	}
	if len(s.starts) > 0 {
		handling = append(handling, s.first[0])
	}
	slices.Sort(handling)
	isHandling := func(place int32) bool {
		_, found := slices.BinarySearch(handling, place)
		return found
	}
	running := slices.DeleteFunc(slices.Clone(s.active), isHandling)
	if len(running) == 0 {
		return
	}
	take := p.graph.Sweep(s.alive, running, slices.DeleteFunc(slices.Concat(s.sinks, s.armed), isHandling))
	take.Inhibitors = handling
	p.graph.Add(p.helper("the trigger of", n), []flow.Take{take}, flow.PutOne(p.graph.Inputs(n.id)...))
}

// addGathering ends an instance of a concurrent scope once all of its tokens
// have reached an end. It takes one from each, so that they are all causes.
func (p *process) addGathering(s *scope) {
	if !s.gathers() || len(s.sinks) == 0 {
		return
	}
	take := flow.Take{Places: s.sinks, Inhibitors: slices.Concat(s.active, []int32{s.done}), Resets: s.armed}
	if len(s.sinks) > 1 {
		take.Upstream = make([][]int32, len(s.sinks)) // an OR-join that waits for nothing
	}
	t := nets.Transition{Name: "the completion of the process"}
	if s.owner != nil {
		t = p.helper("the completion of", s.owner)
	}
	p.graph.Add(t, []flow.Take{take}, flow.PutOne(s.done))
}

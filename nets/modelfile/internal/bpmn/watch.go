package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates how boundary events and event subprocesses fire.

// spontaneously returns the ways in which a watcher can fire by itself.
func (t *translation) spontaneously(n *node) []flow.Take {
	switch {
	case !n.isSpontaneous() || n.handles && n.interrupts: // see addTriggers
		return nil
	case n.interrupts:
		return t.receiving(n.inbox, t.interrupt(n))
	}
	take := flow.Take{Places: n.armed, Inhibitors: slices.Concat(t.busy(n), n.unreceived()), Resets: n.idle}
	if n.comesAgain() {
		take.Marks = n.armed
	}
	if n.handles || n.host.body != nil && !n.host.lingers() {
		return t.receiving(n.inbox, t.whileUnderWay(n, take))
	}
	return t.receiving(n.inbox, []flow.Take{take})
}

// interrupt returns the ways for a boundary event to stop its activity at any moment.
func (t *translation) interrupt(n *node) []flow.Take {
	var takes []flow.Take
	host := n.host
	if host.body != nil {
		takes = t.stop(n, host.body.active)
	}
	if host.body == nil || host.lingers() {
		takes = append(takes, disarming(host.boundaries).on([]flow.Take{host.finish()})...)
	}
	return takes
}

// stop returns the ways for a watcher to empty its scope when one of the
// triggers is marked. All that has happened in the scope is a cause of what follows.
func (t *translation) stop(watcher *node, triggers []int32) []flow.Take {
	s := watcher.watched()
	e := effect{marks: slices.Concat(s.interrupted, s.renewed)}
	if !watcher.handles {
		e = disarming(watcher.host.boundaries)
	}
	if !s.gathers() {
		return e.on(flow.TakeOne(triggers...))
	}
	if len(triggers) == 0 {
		return nil
	}
	if !watcher.handles {
		e.resets = append(e.resets, s.alive)
	}
	return e.on([]flow.Take{t.sweep(s, triggers)})
}

func (n *node) armedBoundaries() []int32 {
	var armed []int32
	for _, b := range n.boundaries {
		armed = append(armed, b.armed...)
	}
	return armed
}

// maxResetWatchers is the most one-off watchers of a node whose armed places its
// completion resets. Each set of them that has come is a marking of its own.
const maxResetWatchers = 4

// findLapsing lets one-off watchers lapse by a silent step, where there are many. What
// they watch then ends only when each has come or lapsed, which the analysis
// decides for one at a time. No OR-join waits for a serial watcher, so no trace changes.
func findLapsing(watchers []*node) {
	oneOff := slices.DeleteFunc(slices.Clone(watchers), func(w *node) bool { return !w.isArmed() || w.serial == nil || w.comesAgain() })
	for _, w := range oneOff {
		w.lapses = len(oneOff) > maxResetWatchers
	}
}

// disarming returns the effect on watchers of the end of what they watch.
func disarming(watchers []*node) effect {
	var e effect
	for _, w := range watchers {
		if w.lapses {
			e.inhibitors = append(e.inhibitors, w.armed...)
		} else {
			e.resets = append(e.resets, w.armed...)
		}
	}
	return e
}

// addTriggers adds the silent steps that put a token in front of a watcher: a
// throw that is not drawn, or the trigger of an interrupting event subprocess.
func (t *translation) addTriggers(n *node) {
	if n.lapses {
		t.graph.Add(t.helper("the lapse of", n), flow.TakeOne(n.armed...), nowhere)
	}
	s := n.watched()
	var takes []flow.Take
	var running []int32
	for _, task := range n.failing {
		running = append(running, t.running(task))
	}
	switch {
	case n.handles && n.interrupts && n.isSpontaneous():
		running = s.active
		if len(s.starts) > 0 && !s.onDemand {
			running = slices.DeleteFunc(slices.Clone(running), func(place int32) bool { return place == s.first[0] })
		}
		takes = t.receiving(n.inbox, t.stop(n, running))
	case len(running) == 0:
		return
	case n.interrupts:
		takes = t.stop(n, running)
	default:
		busy := slices.Concat(t.busy(n), n.unreceived())
		for _, place := range running {
			takes = append(takes, flow.Take{Places: []int32{place, n.armed[0]}, Inhibitors: busy, Marks: []int32{place}})
		}
	}
	if n.handles {
		takes = effect{inhibitors: s.interrupted}.on(takes)
	}
	t.graph.Add(t.helper("the trigger of", n), takes, flow.PutOne(t.graph.Inputs(n.id)[0]))
}

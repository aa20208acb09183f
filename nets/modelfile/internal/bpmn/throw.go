package bpmn

import (
	"iter"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// pairThrows finds the catcher of each error, escalation and cancellation that
// is drawn, and then the activities that can throw one that is not.
func (t *translation) pairThrows() {
	catches := func(n *node) bool {
		return n.isWatcher() && n.watched() != nil && slices.ContainsFunc(n.triggers, func(t trigger) bool { return t.kind.isThrown() })
	}
	if !slices.ContainsFunc(t.nodes, catches) {
		return
	}
	for _, n := range t.nodes {
		if n.isThrow() {
			t.findCatcher(n)
		}
	}
	for _, n := range t.nodes {
		if n.isActivity() && n.body == nil {
			t.findFailures(n)
		}
	}
}

// failsOnFlow reports whether a task's token on its outgoing flow can stand for
// the running task, which spares a place and many states. The label must mark the
// start, completing must do nothing else, and the token must never be kept waiting there.
func (t *translation) failsOnFlow(task *node) bool {
	out := t.graph.Out(task.id)
	if t.Completed || len(out) != 1 || task.skippable || task.isRecorded() || task.outboxes != nil || task.completionQuantity > 1 || task.scope.isAdHoc() {
		return false
	}
	next := t.target(out[0])
	mayWait := next.inbox != nil || next.shape == nets.EventGateway || next.startQuantity > 1 ||
		next.catcher != nil && !next.catcher.interrupts || t.mayOverlap(next)
	return len(t.graph.In(next.id)) == 1 && !mayWait
}

// running returns the place that is marked while a task can fail.
func (t *translation) running(task *node) int32 {
	if task.lasts() {
		return task.done
	}
	return t.graph.Places(t.graph.Out(task.id))[0]
}

// watchersAround yields the watchers that a throw from a node passes, in groups
// from the inside out: a node's boundary events, then the event subprocesses
// beside it, and so on. With each group comes the node that the throw is leaving.
func (t *translation) watchersAround(n *node) iter.Seq2[[]*node, *node] {
	return func(yield func([]*node, *node) bool) {
		for ; n != nil && t.graph.Spend(1+len(n.boundaries)+len(n.scope.handlers)); n = n.scope.owner {
			if !yield(n.boundaries, n) || !yield(n.scope.handlers, n) {
				return
			}
		}
	}
}

// hears reports whether a watcher can catch what comes out of a node. An event
// subprocess cannot catch its own throws, nor any from one that has stopped their scope.
func (n *node) hears(from *node) bool {
	return n.isWatcher() && !(n.handles && from.handles && (from == n || from.interrupts))
}

// A fit is how well a catcher's trigger fits a thrown one.
type fit uint8

const (
	noFit fit = iota
	// catchesAll has no code. catchesAllUnnamed has no name either, so it is meant for the rest.
	catchesAll
	catchesAllUnnamed
	sameName
	sameCode
	sameCodeAndName
)

func (t trigger) fit(thrown trigger) fit {
	named := func(name string) bool { return name != "" && (name == thrown.name || name == thrown.eventName) }
	byName := named(t.name) || named(t.eventName)
	byCode := t.code != "" && t.code == thrown.code || t.declared != nil && t.declared == thrown.declared
	switch {
	case t.kind != thrown.kind || !t.kind.isThrown():
		return noFit
	case byCode && byName:
		return sameCodeAndName
	case byCode:
		return sameCode
	case byName:
		return sameName
	case t.code != "":
		return noFit
	case t.name == "" && t.eventName == "":
		return catchesAllUnnamed
	}
	return catchesAll
}

// findCatcher takes the best fit in the innermost group that has one, and of equals the first.
func (t *translation) findCatcher(throw *node) {
	best := noFit
	for watchers, from := range t.watchersAround(throw) {
		for _, w := range watchers {
			for _, awaited := range w.triggers {
				for _, thrown := range throw.triggers {
					if f := awaited.fit(thrown); t.graph.Spend(1) && f > best && w.hears(from) {
						best, throw.catcher = f, w
					}
				}
			}
		}
		if best != noFit {
			throw.catcher.throws = append(throw.catcher.throws, throw)
			t.noteIf(best == sameName, noteByName, throw)
			return
		}
	}
}

// findFailures lists a task with each catcher that it can throw to: those that
// no drawn throw goes to or, for a call, all of them, unless an inner one would
// catch the same first.
func (t *translation) findFailures(task *node) {
	isCall := task.element.Name == "callActivity"
	var inner []trigger
	passes := func(awaited trigger) bool {
		shadows := func(t trigger) bool { return t.fit(awaited) != noFit }
		return awaited.kind.isThrown() && t.graph.Spend(len(inner)) && !slices.ContainsFunc(inner, shadows)
	}
	for watchers, from := range t.watchersAround(task) {
		for _, w := range watchers {
			if w.hears(from) && !w.isSpontaneous() && (isCall || !w.isThrownAt()) && slices.ContainsFunc(w.triggers, passes) {
				w.failing, task.mayFail = append(w.failing, task), true
				t.note(noteUndrawn, w)
			}
		}
		for _, w := range watchers {
			if w.hears(from) || !isCall {
				inner = append(inner, w.triggers...)
			}
		}
	}
}

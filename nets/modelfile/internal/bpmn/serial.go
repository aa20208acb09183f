package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file makes the instances of a non-interrupting watcher run one after the other.
//
// A trigger from outside comes only when the last instance is over. A drawn throw
// does not wait for that: it leaves a token in a queue of its own and goes on. A
// throw in a loop would fill its queue without bound, so it waits until its own
// last token has been taken. All waiting is by inhibitors, which are no causes.

// findSerial decides whether the instances that a watcher spawns wait for each other.
// Where their path meets no other, waiting changes the order of concurrent steps and no run.
func (t *translation) findSerial(n *node) {
	if n.scope.isAdHoc() && n.host != nil {
		n.serial = []*node{n} // the flows from here on never hold two tokens
	} else if path, alone := t.path(n); alone {
		n.serial = path
	}
}

// noteWaiting reports what may have to wait for an instance of a watcher.
func (t *translation) noteWaiting(watcher *node) {
	t.noteIf(watcher.isArmed() && !watcher.comesAgain(), noteOnce, watcher)
	if watcher.serial == nil {
		return
	}
	t.noteIf(t.mayRepeat(watcher, watcher.scope), noteSerial, watcher)
	for _, throw := range watcher.throws {
		t.noteIf(t.mayRepeat(throw, watcher.scope), noteThrowWaits, throw)
	}
}

// addQueues gives a watcher an input for each throw, after one for all that are not drawn.
func (t *translation) addQueues(watcher *node) {
	if len(watcher.failing) > 0 {
		t.graph.AddInput(watcher.id)
	}
	for _, throw := range watcher.throws {
		throw.queue = []int32{t.graph.AddInput(watcher.id)}
	}
}

// throwing returns the effect of a throw that does not interrupt.
func (t *translation) throwing(throw *node) effect {
	if throw.queue == nil {
		return effect{marks: t.graph.Inputs(throw.catcher.id)}
	}
	return effect{marks: throw.queue, inhibitors: throw.queue}
}

// inTurn returns the same ways for a watcher to take what was thrown, once its last instance is over.
func (t *translation) inTurn(watcher *node, takes []flow.Take) []flow.Take {
	if !watcher.queues() {
		return takes
	}
	isQueue := setOf(t.graph.Inputs(watcher.id))
	return effect{inhibitors: slices.DeleteFunc(t.busy(watcher), func(place int32) bool { return isQueue[place] })}.on(takes)
}

// busy returns the places that show an instance of a serial watcher under way, or waiting for its turn.
func (t *translation) busy(watcher *node) []int32 {
	if watcher.serial == nil || !t.graph.Spend(len(watcher.serial)) {
		return nil
	}
	on := setOf(watcher.serial)
	places := slices.Clone(watcher.scope.arriving)
	for _, n := range watcher.serial {
		foreign := slices.Clone(watcher.armed)
		for _, e := range t.graph.In(n.id) {
			if !on[t.source(e)] {
				foreign = append(foreign, t.graph.Places([]flow.EdgeID{e})...)
			}
		}
		isForeign := setOf(foreign)
		for _, place := range t.graph.Held(n.id) {
			if !isForeign[place] {
				places = append(places, place)
			}
		}
	}
	return places
}

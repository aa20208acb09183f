package bpmn

import "slices"

// This file keeps the messages of a reminder from piling up. A reminder is a serial
// watcher that needs no message to come, and so can come any number of times.
//
// No bounded net counts its messages, so one of two sets of runs is left out. If
// a reminder's only dealing with other pools is one message, that replaces the one
// before, and the reminder never waits. The state is then that of a run without
// the earlier reminder, so nothing gets stuck that otherwise would not. That fails
// where another pool can tell that a message is missing: by a further message, or
// by an instance that does not start. There the reminder waits for their receipt.

func (t *translation) boundReminders() {
	startsPool := setOf(t.startingMailboxes())
	for _, w := range t.nodes {
		if len(t.mailboxes) == 0 || !w.isArmed() || w.serial == nil || w.inbox.isAwaited() {
			continue
		}
		sent, receives := t.messagesOf(w.serial)
		if len(sent) == 0 {
			continue
		}
		for _, c := range sent {
			c.apart = true
		}
		repeats := t.mayRepeat(w, nil) || slices.ContainsFunc(sent, func(c *channel) bool { return t.mayRepeat(c.from, nil) })
		if len(sent) == 1 && !receives && !startsPool[sent[0].to] {
			sent[0].replaces = true
			t.noteIf(repeats, noteReplaces, w)
		} else {
			w.pacedBy = sent
			t.noteIf(repeats, notePaced, w)
		}
	}
}

// messagesOf returns the channels that lead from the nodes or from inside them, and whether any leads there.
func (t *translation) messagesOf(nodes []*node) (sent []*channel, receives bool) {
	for _, n := range nodes {
		sent, receives = append(sent, n.outboxes...), receives || n.inbox != nil
		if n.isActivity() && n.body != nil && t.graph.Spend(len(n.body.nodes)) {
			inner, innerReceives := t.messagesOf(n.body.nodes)
			sent, receives = append(sent, inner...), receives || innerReceives
		}
	}
	return sent, receives
}

// unreceived returns the places of the messages that a reminder waits to be received.
func (n *node) unreceived() []int32 {
	var places []int32
	for _, c := range n.pacedBy {
		places = append(places, c.place)
	}
	return places
}

package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file joins pools. Messages are asynchronous and unordered, and a node waits for
// one from any of its flows. So one place holds all that were sent to a node, but for
// those of reminders, which must be told apart. The messages that are left are dropped once
// no pool can move. To drop one earlier would let it get lost on its way.

func (p *places) addMailboxPlaces(m *resolve.Mailbox) {
	var shared optional
	for _, f := range m.Flows {
		isShared := !f.IsOfReminder && !f.Replaces
		if shared != nil && isShared {
			p.inTransit[f] = shared[0]
			continue
		}
		p.inTransit[f] = p.graph.AddSink("on its way to "+m.Receiver.Title, m.Receiver.ID)
		p.mailboxes[m] = append(p.mailboxes[m], p.inTransit[f])
		if isShared {
			shared = optional{p.inTransit[f]}
		}
	}
}

// sending returns the effect of a node's messages.
func (t transitions) sending(n *node) effect {
	var e effect
	for _, f := range n.Sends {
		e.marks = append(e.marks, t.inTransit[f])
		if f.Replaces {
			e.resets = append(e.resets, t.inTransit[f])
		}
	}
	return e
}

// receiving returns the same ways to take tokens, each with a message for the node if that awaits one.
func (t transitions) receiving(n *node, takes []flow.Take) []flow.Take {
	var ways []flow.Take
	if !n.Inbox.IsAwaited() {
		ways = slices.Clip(takes)
	}
	for _, place := range t.mailboxes[n.Inbox] {
		var kept effect
		if n.Inbox.Keeps {
			kept.marks = []int32{place}
		}
		ways = append(ways, kept.on(t.needing([]int32{place}, takes))...)
	}
	return ways
}

// unreceived returns the places of the messages that must be received before a reminder comes again.
func (t transitions) unreceived(reminder *node) []int32 {
	var places []int32
	for _, f := range reminder.PacedBy {
		places = append(places, t.inTransit[f])
	}
	return places
}

// addDiscards drops the messages that are left when no pool runs, and none is about to start. It returns the transitions.
func (t transitions) addDiscards() (discards []int) {
	var busy []int32
	for _, s := range t.model.Pools {
		busy = append(busy, t.in(s).active...)
	}
	starting := t.model.StartingMailboxes()
	for _, m := range starting {
		busy = append(busy, t.mailboxes[m]...)
	}
	isStarting := resolve.Set(starting)
	for _, m := range t.model.Mailboxes {
		if isStarting[m] {
			continue
		}
		// Nobody need be listening for a signal, so one that is left over is not worth a note.
		hasMessages := slices.ContainsFunc(m.Flows, func(f *resolve.MessageFlow) bool { return f.Signal == "" })
		for _, take := range (effect{inhibitors: busy}).on(flow.TakeOne(t.mailboxes[m]...)) {
			if hasMessages {
				discards = append(discards, t.graph.Transitions())
			}
			t.graph.Add(helper("dropping a message for", m.Receiver), []flow.Take{take}, nowhere)
		}
	}
	return discards
}

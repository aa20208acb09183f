package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// This file joins pools. Messages are asynchronous and unordered, and a node
// waits for one from any of its flows, so one place holds all that were sent to
// a node, but for those of reminders (see reminder.go). Those that are left are
// dropped once no pool can move, and not before, which would let a message get
// lost on its way.

// A mailbox holds the messages for one node.
type mailbox struct {
	receiver *node
	channels []*channel
	// places are the distinct places of the channels.
	places []int32
	// optional says that the node need not wait, as it has another trigger or a sender that always sends.
	optional bool
}

// A channel is a message flow between two pools.
type channel struct {
	from  *node
	to    *mailbox
	place int32
	// apart says that no other channel has the place, and replaces that a message takes that of the one before.
	apart, replaces bool
}

func (m *mailbox) isAwaited() bool { return m != nil && !m.optional }

// connectMessages gives nodes the mailboxes of the message flows between them.
func (t *translation) connectMessages(f *file, pools []*process) {
	if !t.EndToEnd {
		return
	}
	nodes := map[*xmltree.Element]*node{}
	for _, p := range pools {
		for _, n := range p.own {
			nodes[n.element] = n
		}
	}
	var served []*node
	for _, m := range f.messages {
		if !t.graph.Spend(1) {
			return
		}
		from, to := nodes[m.ends[0]], nodes[m.ends[1]]
		for side, n := range [...]*node{from, to} {
			if n != nil {
				t.noteIf(m.docked[side], noteDocked, n)
				// A node at the other end is missing here if its pool is read apart.
				other := m.ends[1-side]
				drawn := other != nil && isFlowNode(other)
				t.noteIf(!drawn, noteOutside, n)
				t.noteIf(drawn && (from == nil || to == nil || from.scope.pool == to.scope.pool), noteMessage, n)
			}
		}
		if to == nil {
			continue
		}
		if owner := to.scope.owner; to.shape == nets.StartEvent && owner != nil && owner.handles {
			to = owner // the message is what triggers the event subprocess
		}
		if from == nil || from.scope.pool == to.scope.pool {
			served = append(served, to)
			continue
		}
		if to.inbox == nil {
			other := func(t trigger) bool { return t.kind != messageEvent }
			to.inbox = &mailbox{receiver: to, optional: len(to.triggers) > 1 && slices.ContainsFunc(to.triggers, other)}
			t.mailboxes = append(t.mailboxes, to.inbox)
		}
		c := &channel{from: from, to: to.inbox}
		from.outboxes, to.inbox.channels = append(from.outboxes, c), append(to.inbox.channels, c)
	}
	for _, n := range served {
		if n.inbox != nil {
			n.inbox.optional = true
		}
	}
}

func (t *translation) addMailboxPlaces(m *mailbox) {
	add := func() int32 {
		m.places = append(m.places, t.graph.AddSink("on its way to "+t.graph.Title(m.receiver.id), m.receiver.id))
		return m.places[len(m.places)-1]
	}
	var first *channel
	for _, c := range m.channels {
		switch {
		case c.apart:
			c.place = add()
		case first == nil:
			first, c.place = c, add()
		default:
			c.place = first.place
		}
	}
}

// receivesLast reports whether a node starts without its message, and waits for it
// to complete. That is so if it may be interrupted or reminded meanwhile, or may
// have to ask for the message. A node that a message starts cannot do so.
func (n *node) receivesLast() bool {
	if n.inbox == nil || n.isGateway() || n.isStart || n.shape == nets.BoundaryEvent || n.handles || n.clears() != nil {
		return false
	}
	return n.isWatched() || n.holds(func(m *node) bool { return len(m.outboxes) > 0 })
}

// sendsFirst reports whether a node sends as it starts, since it may have to wait for an answer.
// A message that is sent as early as possible allows every order that a later one would.
func (n *node) sendsFirst() bool {
	receives := func(m *node) bool { return m.inbox != nil && (m != n || n.receivesLast()) }
	return len(n.outboxes) > 0 && n.holds(receives)
}

// holds reports whether the node, one of its boundary events, or anything inside it passes a test.
func (n *node) holds(test func(*node) bool) bool {
	inner := func(m *node) bool { return m.holds(test) }
	return test(n) || slices.ContainsFunc(n.boundaries, test) || n.body != nil && slices.ContainsFunc(n.body.nodes, inner)
}

// sending returns the effect of a node's messages.
func (n *node) sending() effect {
	var e effect
	for _, c := range n.outboxes {
		if e.marks = append(e.marks, c.place); c.replaces {
			e.resets = append(e.resets, c.place)
		}
	}
	return e
}

// receiving returns the same ways to take tokens, each with a message.
func (t *translation) receiving(m *mailbox, takes []flow.Take) []flow.Take {
	if m == nil {
		return takes
	}
	var ways []flow.Take
	if m.optional {
		ways = slices.Clone(takes)
	}
	for _, place := range m.places {
		ways = append(ways, t.needing([]int32{place}, takes)...)
	}
	return ways
}

// awaited returns the mailboxes of which a start needs one, or nil if it can do without.
func (t *translation) awaited(start *node) []*mailbox {
	if start.inbox.isAwaited() {
		return []*mailbox{start.inbox}
	}
	if start.shape != nets.EventGateway || !start.chooses() {
		return nil
	}
	var mailboxes []*mailbox
	for _, e := range t.graph.Out(start.id) {
		if !t.target(e).inbox.isAwaited() {
			return nil
		}
		mailboxes = append(mailboxes, t.target(e).inbox)
	}
	return mailboxes
}

// addRace translates an event-based gateway. It takes a branch only if the
// message is there, and leaves the message for the node that receives it.
func (t *translation) addRace(n *node, takes []flow.Take) {
	for _, e := range t.graph.Out(n.id) {
		branch := takes
		if m := t.target(e).inbox; m.isAwaited() {
			branch = nil
			for _, place := range m.places {
				branch = append(branch, effect{marks: []int32{place}}.on(t.needing([]int32{place}, takes))...)
			}
		}
		t.graph.Add(t.occurrence(n), branch, []flow.Put{{Places: t.graph.Places([]flow.EdgeID{e}), Replaces: n.scope.isAdHoc()}})
	}
}

// startingMailboxes returns the mailboxes in which each message starts an instance of a pool.
func (t *translation) startingMailboxes() []*mailbox {
	var mailboxes []*mailbox
	for _, s := range t.pools {
		for _, start := range s.starts {
			if s.onDemand {
				mailboxes = append(mailboxes, t.awaited(start)...)
			}
		}
	}
	return mailboxes
}

// addDiscards drops the messages that are left when no pool runs, and none is about to start.
func (t *translation) addDiscards() {
	var busy []int32
	for _, s := range t.pools {
		busy = append(busy, s.active...)
	}
	starting := t.startingMailboxes()
	for _, m := range starting {
		busy = append(busy, m.places...)
	}
	isStarting := setOf(starting)
	for _, m := range t.mailboxes {
		if isStarting[m] {
			continue
		}
		for _, take := range (effect{inhibitors: busy}).on(flow.TakeOne(m.places...)) {
			t.discards = append(t.discards, t.graph.Transitions())
			t.graph.Add(t.helper("dropping a message for", m.receiver), []flow.Take{take}, nowhere)
		}
	}
}

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// A Mailbox holds the messages for one node. The node waits for one from any of its flows.
type Mailbox struct {
	Receiver *Node
	Flows    []*MessageFlow
	// IsOptional says that the node need not wait, as it has another trigger or a sender that always sends.
	IsOptional bool
	// Keeps says that a signal stays when it has been caught, for the other parallel instances that it reaches too.
	Keeps bool
}

// A MessageFlow leads from a node to a node of another pool, or from the throw of a signal to one of its catchers.
type MessageFlow struct {
	From *Node
	To   *Mailbox
	// Signal is empty for a message.
	Signal string
	// IsOfReminder says that a reminder sends the messages, and Replaces that each takes the place of the one before.
	IsOfReminder, Replaces bool
}

// IsAwaited reports whether there is a mailbox, and its node cannot do without a message.
func (m *Mailbox) IsAwaited() bool { return m != nil && !m.IsOptional }

// connectMessageFlows gives the nodes of pools the mailboxes of the message flows between them.
func (m *Model) connectMessageFlows(f *File, own []*Node) {
	nodes := map[*diagram.Node]*Node{}
	for _, n := range own {
		nodes[n.Node] = n
	}
	var served []*Node
	for _, ends := range f.messageFlows {
		if !m.Spend(1) {
			return
		}
		// A node that is drawn is missing here if its pool is read apart.
		from, to := nodes[ends[0].node], nodes[ends[1].node]
		joinsPools := from != nil && to != nil && from.Scope.Pool != to.Scope.Pool
		for side, n := range [...]*Node{from, to} {
			if n != nil {
				m.noteIf(ends[side].isDocked, noteDocked, n)
				m.noteIf(ends[1-side].node == nil, noteOutside, n)
				m.noteIf(ends[1-side].node != nil && !joinsPools, noteMessage, n)
			}
		}
		if to == nil {
			continue
		}
		if owner := to.Scope.Owner; to.Kind == diagram.StartEvent && owner != nil && owner.IsEventSubprocess && !owner.hasSeveralStarts() {
			to = owner // the message is what triggers the event subprocess
		}
		if joinsPools {
			m.addMessageFlow(from, to)
		} else {
			served = append(served, to)
		}
	}
	for _, n := range served {
		if n.Inbox != nil {
			n.Inbox.IsOptional = true
		}
	}
}

func (m *Model) addMessageFlow(from, to *Node) {
	if to.Inbox == nil {
		isOther := func(t Trigger) bool { return t.Trigger != diagram.Message }
		to.Inbox = &Mailbox{Receiver: to, IsOptional: len(to.Triggers) > 1 && slices.ContainsFunc(to.Triggers, isOther)}
		m.Mailboxes = append(m.Mailboxes, to.Inbox)
	}
	f := &MessageFlow{From: from, To: to.Inbox}
	from.Sends, to.Inbox.Flows = append(from.Sends, f), append(to.Inbox.Flows, f)
}

// ReceivesLast reports whether a node starts without its message, and waits for it
// to complete. That is so if it may be interrupted or reminded meanwhile, or may
// have to ask for the message. A node that a message starts cannot do so.
func (n *Node) ReceivesLast() bool {
	if n.Inbox == nil || n.IsGateway() || n.IsStart || n.Kind == diagram.BoundaryEvent || n.IsEventSubprocess || n.Clears() != nil {
		return false
	}
	return n.hasBoundaryHandler() || n.holds(func(m *Node) bool { return m.Sends != nil })
}

// SendsFirst reports whether a node sends as it starts, since it may have to wait for an answer.
// A message that is sent as early as possible allows every order that a later one would.
func (n *Node) SendsFirst() bool {
	return n.Sends != nil && n.holds(func(m *Node) bool { return m.Inbox != nil && (m != n || n.ReceivesLast()) })
}

// holds reports whether the node, one of its boundary events, or anything inside it passes a test.
func (n *Node) holds(test func(*Node) bool) bool {
	inner := func(m *Node) bool { return m.holds(test) }
	return test(n) || slices.ContainsFunc(n.BoundaryEvents, test) || n.Body != nil && slices.ContainsFunc(n.Body.Nodes, inner)
}

// awaited returns the mailboxes of which a start needs one to have a message, or nil if it can do without.
func (n *Node) awaited() []*Mailbox {
	if n.Inbox.IsAwaited() {
		return []*Mailbox{n.Inbox}
	}
	if n.Kind != diagram.EventBasedGateway || !n.IsExclusive() {
		return nil
	}
	var mailboxes []*Mailbox
	for _, f := range n.Out {
		if !f.To.Inbox.IsAwaited() {
			return nil
		}
		mailboxes = append(mailboxes, f.To.Inbox)
	}
	return mailboxes
}

// StartingMailboxes returns the mailboxes in which each message starts an instance of a pool.
func (m *Model) StartingMailboxes() []*Mailbox {
	var mailboxes []*Mailbox
	for _, s := range m.Pools {
		for _, start := range s.Starts {
			if s.StartsOnMessage {
				mailboxes = append(mailboxes, start.awaited()...)
			}
		}
	}
	return mailboxes
}

// boundReminders keeps the messages of reminders from piling up. A reminder is a
// non-interrupting handler with a serial path that needs no message to come, and so
// can come any number of times.
//
// No bounded net counts its messages, so one of two sets of runs is left out. If
// a reminder's only dealing with other pools is one message, that replaces the one
// before, and the reminder never waits. The state is then that of a run without
// the earlier reminder, so nothing gets stuck that otherwise would not. That fails
// where another pool can tell that a message is missing: by a further message, or
// by an instance that does not start. There the reminder waits for their receipt.
func (m *Model) boundReminders() {
	startsPool := Set(m.StartingMailboxes())
	for _, h := range m.Nodes {
		if m.Mailboxes == nil || !h.Subscribes() || h.SerialPath == nil || h.Inbox.IsAwaited() {
			continue
		}
		sent, receives := m.messagesOf(h.SerialPath)
		if sent == nil {
			continue
		}
		for _, f := range sent {
			f.IsOfReminder = true
		}
		repeats := h.mayRepeat(nil) || slices.ContainsFunc(sent, func(f *MessageFlow) bool { return f.From.mayRepeat(nil) })
		if len(sent) == 1 && !receives && !startsPool[sent[0].To] {
			sent[0].Replaces = true
			m.noteIf(repeats, noteReplaces, h)
		} else {
			h.PacedBy = sent
			m.noteIf(repeats, notePaced, h)
		}
	}
}

// messagesOf returns the message flows that lead from the nodes or from inside them, and whether any leads there.
func (m *Model) messagesOf(nodes []*Node) (sent []*MessageFlow, receives bool) {
	for _, n := range nodes {
		sent = append(sent, Those(n.Sends, func(f *MessageFlow) bool { return f.Signal == "" })...)
		receives = receives || n.Inbox != nil
		if n.IsActivity() && n.Body != nil && m.Spend(len(n.Body.Nodes)) {
			inner, innerReceives := m.messagesOf(n.Body.Nodes)
			// The copies of a node have the same flows.
			sent, receives = append(sent, Those(inner, func(f *MessageFlow) bool { return !slices.Contains(sent, f) })...), receives || innerReceives
		}
	}
	return sent, receives
}

package resolve

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// This file makes the catchers of a signal wait for its throws. A signal is a broadcast that
// is not lost, so it is a message flow from each throw to each catcher.

// signalKey tells signals apart. Where an event does not say which it means, as in most drawn diagrams, its own name does.
func signalKey(d *diagram.EventDefinition, declared *diagram.Declaration, event *diagram.Node) string {
	if d.Trigger != diagram.Signal {
		return ""
	}
	return nets.Normalize(cmp.Or(referenceName(declared, d.Ref), event.Name))
}

func (n *Node) signals() (keys []string) {
	for _, t := range n.Triggers {
		keys = append(keys, signalKey(t.EventDefinition, t.Declared, n.Node))
	}
	return distinct(keys)
}

// signalReceiver returns the node that waits for the signal of a catching event, or nil if none does.
func (n *Node) signalReceiver() *Node {
	switch owner := n.Scope.Owner; {
	case n.IsThrow():
		return nil
	case n.Kind != diagram.StartEvent || owner == nil:
		return n
	case owner.IsEventSubprocess:
		return owner
	}
	return nil // a call or a flow has started the scope
}

// connectSignals gives each catcher a mailbox for the throws of its signal, under EndToEnd. Otherwise it notes that the catcher does not wait.
func (r *resolver) connectSignals() {
	throws := map[string][]*Node{}
	events := Those(r.Nodes, func(n *Node) bool { return n.Triggers != nil && !n.IsActivity() && !n.IsSilent && !n.isRemoved })
	for _, n := range events {
		if n.IsThrow() {
			for _, key := range n.signals() {
				throws[key] = append(throws[key], n)
			}
		}
	}
	for _, catcher := range events {
		if catcher.signalReceiver() == nil {
			continue
		}
		awaited, isThrown := 0, false
		for _, key := range catcher.signals() {
			isThrown = isThrown || throws[key] != nil
			if r.Spend(len(throws[key])) && r.connectSignal(key, throws[key], catcher) {
				awaited++
			}
		}
		if awaited > 0 && awaited < len(catcher.Triggers) && !r.awaitsMessageToo(catcher, awaited) {
			catcher.signalReceiver().Inbox.IsOptional = true
		}
		isUnknown := catcher.Has(diagram.Timer) || catcher.Has(diagram.Conditional) || catcher.Has(diagram.Signal) && !isThrown
		r.noteIf(isUnknown && (catcher.Kind != diagram.StartEvent || catcher.Scope.Owner != nil), noteTrigger, catcher)
	}
}

// awaitsMessageToo reports whether the triggers of an event that are no awaited signals are all messages that it awaits.
func (r *resolver) awaitsMessageToo(catcher *Node, signals int) bool {
	messages := Those(catcher.Triggers, func(t Trigger) bool { return t.Trigger == diagram.Message })
	hasFlow := slices.ContainsFunc(catcher.signalReceiver().Inbox.Flows, func(f *MessageFlow) bool { return f.Signal == "" })
	return hasFlow && signals+len(messages) == len(catcher.Triggers)
}

// connectSignal reports whether the catcher now waits for the throws.
func (r *resolver) connectSignal(key string, throws []*Node, catcher *Node) bool {
	isOwn := func(throw *Node) bool { return throw.Scope.Pool == catcher.Scope.Pool }
	if catcher.Kind == diagram.StartEvent && catcher.Scope.Owner == nil {
		// A process that throws its own start signal starts another run, and not this one.
		throws = Those(throws, func(throw *Node) bool { return !isOwn(throw) })
	}
	// Signals between pools are given up only with the joining of the pools.
	joinsPools := slices.ContainsFunc(throws, func(throw *Node) bool { return !isOwn(throw) })
	switch {
	case throws == nil:
		return false
	case !r.options.EndToEnd:
		r.links.Joinable = true
		r.noteTouching(noteSignal, catcher, throws)
		return false
	case !joinsPools && !r.details.Keeps(reading.AwaitedSignal, key):
		r.noteTouching(noteSignalGivenUp, catcher, throws)
		return false
	}
	receiver := catcher.signalReceiver()
	if receiver.Inbox == nil {
		receiver.Inbox = &Mailbox{Receiver: receiver}
		r.Mailboxes = append(r.Mailboxes, receiver.Inbox)
	}
	isDrawn := func(f *MessageFlow) bool { return f.To == receiver.Inbox && f.Signal == "" }
	for _, throw := range throws {
		if slices.ContainsFunc(throw.Sends, isDrawn) {
			continue // the modeller has drawn the signal's way as a message flow, and it comes only once
		}
		f := &MessageFlow{From: throw, To: receiver.Inbox, Signal: key}
		throw.Sends, receiver.Inbox.Flows = append(slices.Clip(throw.Sends), f), append(receiver.Inbox.Flows, f)
	}
	return true
}

// boundSignals lets a signal that is thrown again take the place of the last, where the throws cannot be counted.
// It also lets one throw serve all parallel instances of a catcher.
func (r *resolver) boundSignals() {
	for _, mailbox := range r.Mailboxes {
		receiver := mailbox.Receiver
		hasMessages := slices.ContainsFunc(mailbox.Flows, func(f *MessageFlow) bool { return f.Signal == "" })
		if instance := receiver.Instance(); instance != nil && !hasMessages {
			mailbox.Keeps = !receiver.IsNonInterrupting() && !receiver.mayRepeat(instance.Body)
		}
		for _, f := range mailbox.Flows {
			if f.Signal != "" && f.From.mayRepeat(nil) && !r.details.Keeps(reading.CountedSignal, f.Signal) {
				f.Replaces = true
				r.note(noteSignalReplaces, mailbox.Receiver)
			}
		}
	}
}

// A signalEnd is an event of a file that throws or catches a signal, with the process that runs it.
type signalEnd struct {
	messageEnd
	key string
}

// findSignalFlows lists each throw of a signal with each of its catchers in another process of the file. A process
// that has no pool and that another calls is a part of its caller, and only its start events stand for itself.
func (f *File) findSignalFlows() {
	own, callees, isCalled := map[*diagram.Process][]signalEnd{}, map[*diagram.Process][]*diagram.Process{}, map[*diagram.Process]bool{}
	for _, p := range f.Processes {
		p.Walk(func(n *diagram.Node) {
			for _, d := range n.Definitions {
				d = f.Definition(d)
				if key := signalKey(d, f.Declarations[d.Ref], n); key != "" {
					own[p] = append(own[p], signalEnd{messageEnd{node: n, process: p}, key})
				}
			}
			if callee := f.ownCallee(n); callee != nil && callee != p {
				callees[p], isCalled[callee] = append(callees[p], callee), true
			}
		})
	}
	if len(own) < 2 {
		return
	}
	var throws, catchers []signalEnd
	for _, p := range f.Processes {
		_, hasPool := f.poolNames[p.Key()]
		isPart := isCalled[p] && !hasPool
		for inlined, i := []*diagram.Process{p}, 0; i < len(inlined) && len(throws)+len(catchers) < maxSignalEnds; i++ {
			for _, end := range own[inlined[i]] {
				isStart := end.node.Kind == diagram.StartEvent && slices.Contains(inlined[i].Nodes, end.node)
				end.process = p
				switch {
				case isStart && i > 0, isPart && !isStart:
				case end.node.IsThrow():
					throws = append(throws, end)
				default:
					catchers = append(catchers, end)
				}
			}
			inlined = append(inlined, Those(callees[inlined[i]], func(q *diagram.Process) bool { return !slices.Contains(inlined, q) })...)
		}
	}
	for _, throw := range throws {
		for _, catcher := range catchers {
			if throw.key == catcher.key && throw.process != catcher.process {
				f.signalFlows = append(f.signalFlows, messageEnds{throw.messageEnd, catcher.messageEnd})
			}
		}
	}
}

// maxSignalEnds bounds the signal events of a file that join its pools, as each throw is paired with each catcher.
const maxSignalEnds = 2000

// ownCallee returns the one process of the file that a node calls, or nil.
func (f *File) ownCallee(n *diagram.Node) *diagram.Process {
	if n.Kind != diagram.CallActivity {
		return nil
	}
	for _, key := range calleeKeys(n) {
		switch found := f.processes[key]; {
		case len(found) == 1:
			return found[0]
		case found != nil:
			return nil
		}
	}
	return nil
}

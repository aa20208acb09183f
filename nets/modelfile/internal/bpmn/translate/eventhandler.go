package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file translates what boundary events and event subprocesses have in common.

func (p *places) addHandlerPlaces(n *node) {
	at := p.at(n)
	p.chooseExpiring(n.BoundaryEvents)
	if n.Host != nil && n.IsEventHandler() {
		// Once the activity runs, it is the subscription that an OR-join waits for.
		p.graph.Feed(n.Host.ID, n.ID, n.Subscribes() && n.Throws == nil)
	}
	switch {
	case n.Subscribes() && n.IsEventSubprocess:
		at.subscribed = p.addFlag(n.Scope, "%s may start", n)
		p.in(n.Scope).setAtStart = append(p.in(n.Scope).setAtStart, at.subscribed...)
	case n.Subscribes():
		at.subscribed = optional{p.graph.AddPlace("waiting for", n.ID)}
	}
	if n.Recurs() && n.Body == nil && n.Out == nil {
		p.addOccurrenceFlag(n) // or it would mark only its subscription, and have no path to an end
	}
}

func (p *places) addOccurrenceFlag(handler *node) {
	if at := p.at(handler); at.hasOccurred == nil {
		at.hasOccurred = p.addFlag(handler.Scope, "%s has occurred", handler)
	}
}

// maxResetSubscriptions is the most subscriptions for a single firing that the end of an
// activity or scope resets. Each set of the handlers that have fired is a marking of its own.
const maxResetSubscriptions = 4

// chooseExpiring lets the subscriptions of handlers expire by a silent step, where there are
// many. What they cover then ends only when each has fired or expired, which the analysis
// decides for one at a time. No OR-join waits for a serial path, so no trace changes.
func (p *places) chooseExpiring(handlers []*node) {
	firesOnce := resolve.Those(handlers, func(h *node) bool { return h.Subscribes() && h.SerialPath != nil && !h.Recurs() })
	for _, h := range firesOnce {
		p.at(h).expires = len(firesOnce) > maxResetSubscriptions
	}
}

// unsubscribing returns the effect on handlers of the end of what they cover.
func (t transitions) unsubscribing(handlers []*node) effect {
	var e effect
	for _, h := range handlers {
		if at := t.at(h); at.expires {
			e.inhibitors = append(e.inhibitors, at.subscribed...)
		} else {
			e.resets = append(e.resets, at.subscribed...)
		}
	}
	return e
}

// triggeredExternally returns the ways in which a handler can occur without a token in front of it.
func (t transitions) triggeredExternally(n *node) []flow.Take {
	switch {
	case !n.HasExternalTrigger() || n.IsEventSubprocess && n.Interrupts: // see addTriggers
		return nil
	case n.Interrupts:
		return t.receiving(n, t.interruptingActivity(n))
	}
	at := t.at(n)
	take := flow.Take{Places: at.subscribed, Inhibitors: slices.Concat(t.lastInstance(n), t.unreceived(n)), Resets: at.notRunning}
	if n.Recurs() {
		take.Marks = at.subscribed
	}
	if n.IsEventSubprocess || n.Host.Body != nil && !n.Host.OutlivesContent() {
		return t.receiving(n, t.whileScopeIsLive(n, take))
	}
	return t.receiving(n, []flow.Take{take})
}

// interrupting returns the ways for a handler to empty the scope that it covers, when one of
// the triggers is marked. All that has happened in the scope is a cause of what follows.
func (t transitions) interrupting(handler *node, triggers []int32) []flow.Take {
	s := handler.Covers()
	e := effect{marks: slices.Concat(t.in(s).isInterrupted, t.in(s).setAtInterruption)}
	if handler.Host != nil {
		e = t.abandoning(handler.Host)
	}
	switch {
	case !hasCompletionStep(s):
		return e.on(flow.TakeOne(triggers...))
	case len(triggers) == 0:
		return nil
	case handler.Host != nil:
		e.resets = append(e.resets, t.in(s).exists)
	}
	return e.on([]flow.Take{t.sweep(s, triggers)})
}

// addTriggers adds the silent steps that put a token in front of a handler: a throw
// that is not drawn, or the external trigger of an interrupting event subprocess.
func (t transitions) addTriggers(n *node) {
	if t.at(n).expires {
		t.graph.Add(helper("the lapse of", n), t.whileInstancesRun(n).on(flow.TakeOne(t.at(n).subscribed...)), nowhere)
	}
	var takes []flow.Take
	switch {
	case n.IsEventSubprocess && n.Interrupts && n.HasExternalTrigger():
		takes = t.receiving(n, t.interrupting(n, t.started(n.Scope)))
	case n.UndrawnThrows != nil:
		takes = t.undrawnThrows(n)
	default:
		return
	}
	if n.IsEventSubprocess {
		takes = effect{inhibitors: t.in(n.Scope).isInterrupted}.on(takes)
	}
	t.graph.Add(helper("the trigger of", n), takes, flow.PutOne(t.graph.Inputs(n.ID)[0]))
}

// lastInstance returns the places that show an instance on a handler's serial path, or one that waits for its turn.
func (t transitions) lastInstance(handler *node) []int32 {
	if handler.SerialPath == nil || !t.graph.Spend(len(handler.SerialPath)) {
		return nil
	}
	on := resolve.Set(handler.SerialPath)
	places := slices.Clone(t.in(handler.Scope).justEnded)
	for _, n := range handler.SerialPath {
		fromOthers := resolve.Those(n.In, func(f *resolve.Flow) bool { return !on[f.From] })
		places = append(places, without(t.graph.Held(n.ID), append(t.on(fromOthers...), t.at(handler).subscribed...))...)
	}
	return places
}

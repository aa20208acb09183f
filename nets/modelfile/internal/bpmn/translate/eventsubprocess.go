package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file lets an event subprocess start only while its scope has a live token: one that has
// not ended. The same goes for a non-interrupting boundary event on a subprocess.
//
// To take that token and put it back would make the handler a cause of what the token does
// next. So the handler is inhibited by the flag `mayBeOver`, which each token marks as it
// ends. Where there may be several tokens, any live one can silently remove that mark.
// The flag `hasLiveToken` keeps that step from repeating.
//
// A side subprocess is a non-interrupting event subprocess with an external trigger. Its token
// does not count as live for other event subprocesses, which could otherwise start each
// other long after the process has ended. It does count for the boundary events on the
// scope, which look at its flag `notRunning`.

func startsBeside(n *node) bool { return n.IsNonInterrupting() && n.HasExternalTrigger() }

func isSideSubprocess(n *node) bool {
	return n.IsEventSubprocess && startsBeside(n) && n.Throws == nil && n.BoundaryEvents == nil
}

func (p *places) addEventSubprocessFlags(s *scope) {
	p.chooseExpiring(s.EventSubprocesses)
	if !hasCompletionStep(s) || isOverAtFirstEnd(s) {
		return
	}
	in := p.in(s)
	if i := slices.IndexFunc(s.EventSubprocesses, interrupts); i >= 0 {
		in.isInterrupted = p.addFlag(s, "an event subprocess such as %s has interrupted", s.EventSubprocesses[i])
	}
	var boundaryEvents []*node
	if s.Owner != nil && !s.Owner.OutlivesContent() {
		boundaryEvents = resolve.Those(s.Owner.BoundaryEvents, startsBeside)
	}
	handlers := append(resolve.Those(s.EventSubprocesses, startsBeside), boundaryEvents...)
	if handlers == nil {
		return
	}
	in.mayBeOver = p.addFlag(s, "it may be too late for %s", handlers[0])
	if s.Forks() || slices.ContainsFunc(s.EventSubprocesses, func(h *node) bool { return h.IsNonInterrupting() && !isSideSubprocess(h) }) {
		in.hasLiveToken = p.addFlag(s, "there is still time for %s", handlers[0])
		in.setAtStart = append(in.setAtStart, in.hasLiveToken...)
	}
	for _, h := range s.EventSubprocesses {
		if isSideSubprocess(h) && boundaryEvents != nil {
			p.at(h).notRunning = p.addFlag(s, "%s does not run", h)
			in.setFromStart(p.at(h).notRunning...)
		}
	}
}

// started returns the places whose tokens show that a scope has passed its start event, and is not over.
func (t transitions) started(s *scope) []int32 {
	if s.Starts == nil || s.StartsOnMessage {
		return t.in(s).active
	}
	return without(t.in(s).active, t.in(s).first[:1])
}

// whileScopeIsLive returns the ways for a handler to fire, given one that does not look at the scope that it covers.
func (t transitions) whileScopeIsLive(handler *node, take flow.Take) []flow.Take {
	s := handler.Covers()
	unless := func(flag optional) []flow.Take { return effect{inhibitors: flag}.on([]flow.Take{take}) }
	if handler.IsEventSubprocess { // its subscription goes with the scope
		return unless(t.in(s).mayBeOver)
	}
	take.Inhibitors = append(slices.Clip(take.Inhibitors), t.in(s).isOver)
	takes := unless(t.in(s).mayBeOver)
	for _, h := range s.EventSubprocesses {
		if notRunning := t.at(h).notRunning; notRunning != nil && t.graph.Spend(len(take.Inhibitors)) {
			takes = append(takes, unless(notRunning)...)
		}
	}
	return takes
}

// tokenEnding returns the effect on a scope's flags of a token that ends, at a node unless that
// is nil. It waits until an event subprocess that has been triggered has shown its start event.
func (t transitions) tokenEnding(n *node, s *scope) effect {
	in := t.in(s)
	if in.mayBeOver == nil {
		return effect{}
	}
	if n != nil && isSideSubprocess(n) {
		return effect{marks: t.at(n).notRunning}
	}
	e := effect{marks: in.mayBeOver}
	if in.hasLiveToken != nil {
		e.resets = slices.Concat(in.mayBeOver, in.hasLiveToken)
	} else {
		e.inhibitors = t.unsubscribing(s.EventSubprocesses).inhibitors // this is the last token
	}
	for _, h := range s.EventSubprocesses {
		stopsIt := n != nil && n.Host == h && n.Interrupts
		if startsBeside(h) && h.Body != nil && h.Body.Starts != nil && !stopsIt {
			e.inhibitors = append(e.inhibitors, t.in(h.Body).first[0])
		}
	}
	return e
}

// addLiveTokenChecks lets each live token of a scope remove the mark from `mayBeOver`.
func (t transitions) addLiveTokenChecks(s *scope) {
	in := t.in(s)
	if in.hasLiveToken == nil {
		return
	}
	live := slices.Clone(in.ownTokens)
	for _, n := range s.Nodes {
		if !isSideSubprocess(n) {
			live = append(live, t.graph.Held(n.ID)...)
		}
	}
	for _, place := range live {
		take := flow.Take{Places: []int32{place}, Inhibitors: in.hasLiveToken, Resets: in.mayBeOver, Marks: in.hasLiveToken}
		t.graph.Add(nets.Transition{Name: "a token that has not ended"}, []flow.Take{take}, flow.PutOne(place))
	}
}

package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// This file turns each compensation into a subprocess. Its body has a copy of the
// handler of each activity in reach, which runs only if that activity has
// completed. A copy runs where the compensation is thrown, so whatever interrupts
// the throw or waits for it does the same to the handlers. The originals get no
// token; they occur through their copies.

// connectCompensationHandlers leads each compensation boundary event to the activity that it is associated with.
func (p *process) connectCompensationHandlers() {
	for _, n := range p.boundaryEvents {
		if !n.OnlyCompensates || n.Out != nil {
			continue
		}
		for _, association := range p.file.associations[n.Key()] {
			for _, id := range association.Ends {
				if h := p.byID[id]; h != nil && h.IsActivity() && !h.IsEventSubprocess && h.Scope == n.Scope && h != n.Host {
					p.connect(&Flow{From: n, To: h})
				}
			}
		}
	}
}

// markCompensationHandlers says in the diagram which nodes belong to a handler, and so need not run.
// What those nodes hold inherits the mark in [Model.noteCompensations], once all calls are followed.
func (p *process) markCompensationHandlers() {
	for _, n := range p.nodes {
		switch owner := n.Scope.Owner; {
		case n.Kind == diagram.StartEvent && n.Has(diagram.Compensation) && owner != nil && owner.IsEventSubprocess:
			p.Diagram.Node(owner.Drawn).Compensation = n.Drawn
		case n.OnlyCompensates && n.In == nil:
			path, alone := n.Path()
			on := Set(path)
			for _, m := range path {
				if m == n || alone && !slices.ContainsFunc(m.In, func(f *Flow) bool { return !on[f.From] }) {
					p.Diagram.Node(m.Drawn).Compensation = n.Drawn
				}
			}
		}
	}
}

// expandCompensations gives a body to each compensation that has something to do.
func (m *Model) expandCompensations() error {
	for i := 0; i < len(m.Nodes); i++ { // copies may throw too
		if n := m.Nodes[i]; !n.isRemoved {
			if err := m.compensate(n, m.inReach(n)); err != nil {
				return err
			}
		}
	}
	return m.err()
}

// inReach returns the nodes that a node asks to be compensated, if any.
func (m *Model) inReach(n *Node) []*Node {
	if n.Has(diagram.Cancel) && n.Host != nil && n.Host.hasOwnContent() {
		return n.Host.Body.Nodes
	}
	definition := n.trigger(diagram.Compensation)
	if definition == nil || !n.IsThrow() || n.terminates() || n.mustBeCaught() {
		return nil
	}
	reach := n.Scope.Nodes
	if owner := n.Scope.Owner; owner != nil && owner.IsEventSubprocess {
		reach = slices.Concat(reach, Those(owner.drawnIn.Nodes, func(other *Node) bool { return other != owner }))
	}
	if definition.ActivityRef != "" {
		return m.activitiesWithID(definition.ActivityRef, reach)
	}
	return reach
}

// hasOwnContent reports whether a compensation can look inside an activity. It does not reach into a called process.
func (n *Node) hasOwnContent() bool { return n.Body != nil && n.Kind != diagram.CallActivity }

// activitiesWithID looks among some nodes and inside them.
func (m *Model) activitiesWithID(id string, nodes []*Node) []*Node {
	var found []*Node
	for _, n := range nodes {
		switch {
		case !m.Spend(1) || !n.IsActivity() || n.OnlyCompensates:
		case n.Key() == id:
			found = append(found, n)
		case n.hasOwnContent() && !n.IsEventSubprocess:
			found = append(found, m.activitiesWithID(id, n.Body.Nodes)...)
		}
	}
	return found
}

// compensate adds to a throw the handler of each of the activities. In place of a
// subprocess without a handler of its own, it takes the activities inside.
func (m *Model) compensate(throw *Node, activities []*Node) (err error) {
	for _, a := range activities {
		switch handler := a.compensationHandler(); {
		case !m.Spend(1) || !a.IsActivity() || a.OnlyCompensates:
		case handler != nil:
			err = m.addHandler(throw, a, handler)
		case a.hasOwnContent():
			err = m.compensate(throw, a.Body.Nodes)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// addHandler adds to a throw a copy of an activity's handler. If the activity may complete several
// times, it adds another in a silent loop, so that the handler then runs twice or more.
func (m *Model) addHandler(throw, activity, handler *Node) error {
	path, alone := handler.Path()
	if err := m.err(); err != nil {
		return err
	}
	if !alone {
		return reading.Refuse(nets.Unsupported, "a compensation that meets the normal flow: %s", handler.Title)
	}
	handlers, within := m.handlersOf(throw), compensatedWithin(throw, activity)
	copyPath := func(s *Scope) *Node {
		first := m.copyInto(s, path)
		first.beginsHandler, first.drawnIn = true, handler.drawnIn
		return first
	}
	copies := []*Node{copyPath(handlers)}
	if activity.Repeats || activity.HoldsInstances || activity.mayRepeat(within) {
		loop := m.addHolder(handlers, handler.Drawn, handler.Title)
		loop.Repeats, loop.OnlyCompensates, loop.beginsHandler, loop.IsForLaterCompletions = true, true, true, true
		copyPath(loop.Body)
		copies = append(copies, loop)
		m.note(noteSeveralCompletions, activity)
	}
	for _, c := range copies {
		c.Compensates = activity
	}
	activity.CompensatedBy, within.Pool.HasCompensation = append(activity.CompensatedBy, copies...), true
	if m.Spend(len(within.Compensable)) && !slices.Contains(within.Compensable, activity) {
		within.Compensable = append(within.Compensable, activity)
	}
	return nil
}

// compensatedWithin returns the scope in one instance of which a throw sees the completions
// of an activity: the innermost that holds both, or the transaction that is cancelled.
func compensatedWithin(throw, activity *Node) *Scope {
	s := throw.Scope
	if throw.Host != nil {
		s = throw.Host.Body
	}
	for s.Owner != nil && !s.holds(activity) {
		s = s.Owner.Scope
	}
	return s
}

// holds reports whether a node is in the scope, however deep.
func (s *Scope) holds(n *Node) bool { return n != nil && (n.Scope == s || s.holds(n.Scope.Owner)) }

// CountsAs returns the activity that a compensation takes to have completed when the node
// does, or nil if none asks. Each of an activity's parallel instances counts, and their holder does not.
func (n *Node) CountsAs() *Node {
	switch {
	case n.IsInstance && n.Scope.Owner.CompensatedBy != nil:
		return n.Scope.Owner
	case n.HoldsInstances || n.CompensatedBy == nil:
		return nil
	}
	return n
}

// handlersOf returns the scope where a compensation runs its handlers. If it does
// not wait for them, that is the body of a node beside it, whose token then ends.
func (m *Model) handlersOf(throw *Node) *Scope {
	holder := throw
	doesNotWait := func(t Trigger) bool { return t.Trigger == diagram.Compensation && t.DoesNotWait }
	if throw.IsThrow() && !throw.IsEnd() && slices.ContainsFunc(throw.Triggers, doesNotWait) {
		if throw.Background == nil {
			declared := Declared{Node: throw.Node, Drawn: throw.Drawn, Title: throw.Title, OnlyCompensates: true, TokensIn: 1, TokensOut: 1}
			throw.Background = &Node{Declared: declared, Scope: throw.Scope, IsBackground: true}
			m.add(throw.Background)
		}
		holder = throw.Background
	}
	if holder.Body == nil {
		m.newScope(holder)
	}
	return holder.Body
}

// compensationHandler returns the boundary event or the event subprocess that compensates an activity, or nil.
func (n *Node) compensationHandler() *Node {
	for _, b := range n.BoundaryEvents {
		if b.OnlyCompensates {
			return b
		}
	}
	if n.hasOwnContent() {
		for _, h := range n.Body.Nodes {
			if h.IsEventSubprocess && h.OnlyCompensates {
				return h
			}
		}
	}
	return nil
}

func (m *Model) noteCompensations() {
	for i := range m.Diagram.Nodes { // each comes after its parent
		if n := &m.Diagram.Nodes[i]; n.Compensation == 0 && n.Parent != 0 {
			n.Compensation = m.Diagram.Node(n.Parent).Compensation
		}
	}
	for _, s := range m.Scopes {
		for _, activity := range s.Compensable {
			for outer := s; outer.Owner != nil; outer = outer.Owner.Scope {
				around := outer.Owner.Scope
				isSeenOutside := m.Spend(len(around.Compensable)) && slices.Contains(around.Compensable, activity)
				m.noteIf(isSeenOutside && (s.Owner.Repeats || s.Owner.mayRepeat(around)), noteLastRoundOnly, activity)
			}
		}
	}
	for _, n := range m.Nodes {
		m.noteIf(n.IsThrow() && n.Has(diagram.Compensation) && n.Body == nil && n.Background == nil, noteNoHandler, n)
		m.noteIf(!n.IsActivity() && !n.IsBackground && n.Body != nil, noteCompensate, n)
		m.noteIf(n.Background != nil, noteBackground, n)
		m.noteIf(n.Background != nil && n.mayRepeat(n.Scope), noteBackgroundAgain, n)
		m.noteIf(n.CountsAs() != nil && !n.HasDuration() && !m.LabelsCompletion && n.Scope.allowsOthersMeanwhile(), noteCompletesAtOnce, n)
	}
}

// allowsOthersMeanwhile reports whether another token or an event handler may move while a task of the scope runs.
func (s *Scope) allowsOthersMeanwhile() bool {
	return s.HasBranches ||
		s.Owner != nil && (slices.ContainsFunc(s.Owner.BoundaryEvents, (*Node).HasExternalTrigger) || s.Owner.Scope.allowsOthersMeanwhile())
}

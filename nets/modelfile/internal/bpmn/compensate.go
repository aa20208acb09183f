package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// This file turns each compensation into a subprocess. Its body has a copy of
// the handler of each activity in reach, which is passed over unless a record
// shows that the activity has completed. A copy runs where the compensation is
// thrown, so whatever interrupts the throw or waits for it does the same to the
// handlers. The originals get no token; they occur through their copies.

// associateCompensations leads each compensation boundary event to its handler.
func (p *process) associateCompensations() {
	for _, n := range p.own {
		if !n.compensates || n.shape != nets.BoundaryEvent || p.hasOutgoing(n) {
			continue
		}
		for _, e := range p.file.associations[localID(n.element.Attr("id"))] {
			for _, side := range sides {
				handler := p.byID[localID(e.Attr(side+"Ref"))]
				if handler != nil && handler.isActivity() && !handler.handles && handler.scope == n.scope && handler != n.host {
					n.always = append(n.always, p.graph.AddJump(n.id, handler.id))
				}
			}
		}
	}
}

// expandCompensations gives a body to each compensation that has something to do.
func (t *translation) expandCompensations() error {
	for i := 0; i < len(t.nodes); i++ { // copies may throw too
		n := t.nodes[i]
		if err := t.graph.Err(); err != nil {
			return err
		}
		if err := t.undo(n, t.inReach(n)); err != nil {
			return err
		}
		t.noteIf(n.isThrow() && n.has(compensateEvent) && n.body == nil && n.detached == nil, noteNoHandler, n)
		t.noteIf(!n.isActivity() && !n.isDetached && n.body != nil, noteCompensate, n)
		t.noteIf(n.detached != nil, noteDetached, n)
	}
	return nil
}

// inReach returns the nodes that a node asks to be compensated, if any.
func (t *translation) inReach(n *node) []*node {
	if n.has(cancelEvent) && n.host != nil && n.host.body != nil {
		return n.host.body.nodes
	}
	i := slices.IndexFunc(n.triggers, func(t trigger) bool { return t.kind == compensateEvent })
	if i < 0 || !n.isThrow() || n.shape == nets.TerminateEvent || n.fails() {
		return nil
	}
	reach := n.scope.nodes
	if owner := n.scope.owner; owner != nil && owner.handles {
		reach = slices.Concat(reach, slices.DeleteFunc(slices.Clone(owner.context.nodes), func(m *node) bool { return m == owner }))
	}
	if id := localID(n.triggers[i].element.Attr("activityRef")); id != "" {
		return t.named(id, reach)
	}
	return reach
}

// named returns the activities with an ID among some nodes and inside them.
func (t *translation) named(id string, nodes []*node) []*node {
	var found []*node
	for _, n := range nodes {
		switch {
		case !t.graph.Spend(1) || !n.isActivity() || n.compensates:
		case localID(n.element.Attr("id")) == id:
			found = append(found, n)
		case n.body != nil && !n.handles:
			found = append(found, t.named(id, n.body.nodes)...)
		}
	}
	return found
}

// undo adds to a node's body what compensates each of the activities. In place
// of a subprocess without a handler of its own, it takes the activities inside.
func (t *translation) undo(throw *node, activities []*node) error {
	for _, a := range activities {
		if !t.graph.Spend(1) || !a.isActivity() || a.compensates {
			continue
		}
		handler := a.compensation()
		if handler == nil {
			if a.body == nil {
				continue
			}
			if err := t.undo(throw, a.body.nodes); err != nil {
				return err
			}
			continue
		}
		path, alone := t.path(handler)
		if !alone {
			return reading.Refuse(nets.Unsupported, "a compensation that meets the normal flow: %s", title(handler.element))
		}
		if err := t.graph.Err(); err != nil {
			return err
		}
		first := t.copyAll(path, t.handlersOf(throw))
		first.undoes, first.context = a, handler.context
		a.undoers, a.scope.pool.compensable = append(a.undoers, first), true
	}
	return nil
}

// handlersOf returns the scope where a compensation runs its handlers. If it does
// not wait for them, that is the body of a node beside it, whose token then ends.
func (t *translation) handlersOf(throw *node) *scope {
	runner := throw
	if throw.isThrow() && !t.isEnd(throw) && slices.ContainsFunc(throw.triggers, trigger.detaches) {
		if s := throw.scope; throw.detached == nil {
			throw.detached = &node{
				declaration: declaration{element: throw.element, shape: nets.Event, compensates: true, startQuantity: 1, completionQuantity: 1},
				id:          t.graph.AddCopy(throw.id, s.holder()), scope: s, context: s, isDetached: true,
			}
			t.enlist(throw.detached)
		}
		runner = throw.detached
	}
	if runner.body == nil {
		t.newScope(runner)
	}
	return runner.body
}

// compensation returns the boundary event or the event subprocess that compensates an activity, or nil.
func (n *node) compensation() *node {
	for _, b := range n.boundaries {
		if b.compensates {
			return b
		}
	}
	if n.body != nil {
		for _, h := range n.body.nodes {
			if h.handles && h.compensates {
				return h
			}
		}
	}
	return nil
}

// copyAll copies nodes into a scope, with the flows between them and all that
// they hold. It returns the copy of the first.
func (t *translation) copyAll(nodes []*node, s *scope) *node {
	copies := map[*node]*node{}
	for _, n := range nodes {
		c := &node{declaration: n.declaration, scope: s, context: s, id: t.graph.AddCopy(n.id, s.holder())}
		if copies[n] = c; c.handles && !c.compensates {
			s.handlers = append(s.handlers, c)
		}
		t.enlist(c)
	}
	for _, n := range nodes {
		c := copies[n]
		if c.host = copies[n.host]; c.host != nil {
			c.host.boundaries = append(c.host.boundaries, c)
		}
		copyEdges := func(edges []flow.EdgeID) (copied []flow.EdgeID) {
			for _, e := range edges {
				copied = append(copied, t.graph.AddJump(c.id, copies[t.target(e)].id))
			}
			return copied
		}
		c.always, c.conditional, c.fallback = copyEdges(n.always), copyEdges(n.conditional), copyEdges(n.fallback)
		if n.isActivity() && n.body != nil && t.graph.Err() == nil {
			drawn := slices.DeleteFunc(slices.Clone(n.body.nodes), func(m *node) bool { return m.isDetached })
			t.copyAll(drawn, t.newScope(c))
		}
	}
	return copies[nodes[0]]
}

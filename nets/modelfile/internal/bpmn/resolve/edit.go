package resolve

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
)

// This file adds, copies and removes nodes. None of that changes the diagram.

// add puts a node in its scope.
func (m *Model) add(n *Node) {
	m.Nodes, n.Scope.Nodes = append(m.Nodes, n), append(n.Scope.Nodes, n)
}

// addHolder adds a silent subprocess that the file does not have, with an empty body.
func (m *Model) addHolder(s *Scope, drawn nets.NodeID, title string) *Node {
	n := &Node{Scope: s, Declared: Declared{
		Node: &diagram.Node{Kind: diagram.Subprocess}, Drawn: drawn, Title: title, IsSilent: true, TokensIn: 1, TokensOut: 1,
	}}
	m.add(n)
	m.newScope(n)
	return n
}

// isMadeUp reports whether [Model.addHolder] has added the node.
func (n *Node) isMadeUp() bool { return n.Type == "" }

// copyInto copies nodes into a scope, with the flows between them and all that they hold. It returns the copy of the first.
func (m *Model) copyInto(s *Scope, nodes []*Node) *Node {
	copies := map[*Node]*Node{}
	for _, n := range nodes {
		copies[n] = &Node{Declared: n.Declared, Scope: s, drawnIn: s}
		m.add(copies[n])
	}
	for _, n := range nodes {
		c := copies[n]
		if c.Host = copies[n.Host]; c.Host != nil {
			c.Host.BoundaryEvents = append(c.Host.BoundaryEvents, c)
		}
		for _, f := range n.Out {
			copied := *f
			copied.From, copied.To = c, copies[f.To]
			m.connect(&copied)
		}
		if n.IsActivity() && n.Body != nil && m.err() == nil {
			m.copyInto(m.newScope(c), Those(n.Body.Nodes, func(inner *Node) bool { return !inner.IsBackground }))
		}
	}
	return copies[nodes[0]]
}

// removeOnlyReachedFrom removes some nodes of a scope that no flow leads to, and all that nothing else leads to.
func (m *Model) removeOnlyReachedFrom(s *Scope, origins []*Node) {
	if origins == nil {
		return
	}
	doomed := Set(s.Reachable(origins, anyNode))
	for _, n := range origins {
		delete(doomed, n.Host) // a boundary event may lead back to its activity, which is not there for its sake
	}
	kept := Set(s.Reachable(Those(s.Nodes, func(n *Node) bool { return !doomed[n] }), anyNode))
	for _, n := range s.Nodes {
		if !kept[n] {
			m.remove(n)
		}
	}
	s.Nodes = Those(s.Nodes, func(n *Node) bool { return kept[n] })
	for _, n := range s.Nodes {
		n.In = Those(n.In, func(f *Flow) bool { return kept[f.From] })
	}
}

// remove marks a node and what it holds, for [Model.number] to take off the model's lists.
func (m *Model) remove(n *Node) {
	n.isRemoved = true
	m.removeBody(n)
}

func (m *Model) removeBody(n *Node) {
	for _, inner := range cmp.Or(n.Body, &Scope{}).Nodes {
		m.remove(inner)
	}
	n.Body = nil
}

func (s *Scope) isRemoved() bool { return s.Owner != nil && s.Owner.Body != s }

// number takes what has been removed off the lists of nodes, flows and scopes, and gives the rest their IDs.
func (m *Model) number() {
	m.Nodes = slices.DeleteFunc(m.Nodes, func(n *Node) bool { return n.isRemoved })
	m.Flows = slices.DeleteFunc(m.Flows, func(f *Flow) bool { return f.From.isRemoved })
	m.Scopes = slices.DeleteFunc(m.Scopes, (*Scope).isRemoved)
	for i, n := range m.Nodes {
		n.ID = nets.NodeID(i + 1)
		if n.IsEventSubprocess && !n.OnlyCompensates {
			n.Scope.EventSubprocesses = append(n.Scope.EventSubprocesses, n)
		}
	}
	for i, f := range m.Flows {
		f.ID = flow.EdgeID(i)
	}
	for i, s := range m.Scopes {
		s.ID = i
	}
}

package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A translation is one model on its way to becoming a net.
type translation struct {
	*reader
	graph *flow.Graph
	notes flow.Notes

	// pools are the outermost scopes. scopes lists all, each before those inside it.
	pools, scopes []*scope
	// nodes are in the order of their IDs in the graph.
	nodes []*node
	// The elements behind the nodes and the edges of the diagram.
	nodeSources, flowSources []source
	mailboxes                []*mailbox
	// followed counts the calls that have been inlined.
	followed int

	// These are as in [reading.Model].
	needs, calls []string
	joinable     bool
	discards     []int
}

func (t *translation) net(f *file, processes []*xmltree.Element) (*nets.Net, error) {
	var pools []*process
	for _, e := range processes {
		p := t.newProcess(f, e, nil)
		pools, t.pools = append(pools, p), append(t.pools, t.newScope(nil))
		if err := p.read(t.pools[len(t.pools)-1]); err != nil {
			return nil, err
		}
	}
	t.connectMessages(f, pools)
	if err := t.expandCompensations(); err != nil {
		return nil, err
	}
	t.pairThrows()
	if err := t.survey(); err != nil {
		return nil, err
	}
	t.addPlaces()
	if err := t.addTransitions(); err != nil {
		return nil, err
	}
	net, err := t.graph.Net()
	if err != nil {
		return nil, err
	}
	var marked []int32
	for _, s := range t.pools {
		marked = append(marked, s.first...)
	}
	if len(marked) == 0 {
		return nil, reading.Refuse(nets.Unsound, "no start: every pool waits for a message from another")
	}
	net.Initial = flow.Arcs(slices.Concat(marked, t.graph.Guards()))
	t.layouts.draw(net.Diagram, t.nodeSources, t.flowSources)
	return net, nil
}

func (t *translation) newScope(owner *node) *scope {
	s := &scope{owner: owner}
	if s.pool = s; owner != nil {
		s.pool, owner.body = owner.scope.pool, s
	}
	t.scopes = append(t.scopes, s)
	return s
}

// enlist records a node that has just been given its ID.
func (t *translation) enlist(n *node) {
	t.nodes, n.scope.nodes = append(t.nodes, n), append(n.scope.nodes, n)
}

func (t *translation) source(e flow.EdgeID) *node { return t.nodes[t.graph.Source(e)-1] }
func (t *translation) target(e flow.EdgeID) *node { return t.nodes[t.graph.Target(e)-1] }

func (t *translation) hasIncoming(n *node) bool { return len(t.graph.In(n.id)) > 0 }
func (t *translation) hasOutgoing(n *node) bool { return len(t.graph.Out(n.id)) > 0 }

// reachable returns the given nodes, and those that a token can get to from
// them by flows and by the boundary events that pass.
func (t *translation) reachable(from []*node, passes func(boundary *node) bool) []*node {
	var found []*node
	seen := map[*node]bool{}
	for stack := slices.Clone(from); len(stack) > 0 && t.graph.Spend(1); {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[n] {
			continue
		}
		seen[n], found = true, append(found, n)
		for _, b := range n.boundaries {
			if passes(b) {
				stack = append(stack, b)
			}
		}
		for _, e := range t.graph.Out(n.id) {
			stack = append(stack, t.target(e))
		}
	}
	return found
}

// path returns the nodes that an event leads to, itself first, and whether no
// other flow meets them before an end.
func (t *translation) path(event *node) (path []*node, alone bool) {
	path = t.reachable([]*node{event}, func(*node) bool { return true })
	on := setOf(path)
	joins := func(e flow.EdgeID) bool { return !on[t.source(e)] }
	met := func(n *node) bool { return !t.isEnd(n) && slices.ContainsFunc(t.graph.In(n.id), joins) }
	return path, !on[event.host] && !slices.ContainsFunc(path, met)
}

// isEnd reports whether a node is an end event, or a link that nothing catches.
func (t *translation) isEnd(n *node) bool {
	return n.element.Name == "endEvent" || n.throwsLink() && !t.hasOutgoing(n)
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

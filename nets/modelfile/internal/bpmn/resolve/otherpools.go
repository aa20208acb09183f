package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file records what a pool that is read alone loses with the pools that it talks to: their
// steps, and the order that they impose on its own. The second is so where a message that it
// awaits can come only in answer to one that it sends.

// recordOtherPools does so for a model of one pool, whose own nodes are given.
func (r *resolver) recordOtherPools(f *File, pool *diagram.Process, own []*Node) {
	flows := slices.Concat(f.messageFlows, f.signalFlows)
	if flows == nil {
		return
	}
	nodes := map[*diagram.Node]*Node{}
	for _, n := range own {
		nodes[n.Node] = n
	}
	var talkers, receivers []*Node
	for _, ends := range flows {
		for side, end := range ends {
			other := ends[1-side]
			if n := nodes[end.node]; n != nil && other.process != nil && other.process.HasContent() {
				talkers = append(talkers, n)
				if side == 1 && !slices.Contains(receivers, n) {
					receivers = append(receivers, n)
				}
			}
		}
	}
	if talkers == nil {
		return
	}
	remedy, partners := remedyEndToEnd, f.Partners()[pool]
	if r.options.EndToEnd {
		remedy = `mend what "pqlc check --end-to-end" reports for the pools together`
	}
	record := func(kind nets.SimplificationKind, n *Node, others []nets.NodeID, keys []string) {
		note := noteMessage
		if !f.messaging[n.Node] {
			note = noteSignal
		}
		r.Notes.Record(n.Title, nets.Simplification{Kind: kind, Note: note, Remedy: remedy, Node: n.Drawn, Others: others, Keys: keys})
	}
	for _, partner := range partners {
		if partner != pool {
			record(nets.OtherPool, talkers[0], nil, ProcessKeys(partner))
		}
	}
	if r.options.EndToEnd && len(partners) > 1 { // together the pools go wrong, so any dealing between them may
		for _, n := range talkers {
			record(nets.Guessed, n, nil, nil)
		}
	}
	g := f.causes()
	if len(receivers)*len(g.nodes) > maxCauseSearch {
		for _, n := range receivers {
			record(nets.MayOccur, n, nil, nil)
		}
		return
	}
	isOwn := func(n *cause) bool { return n.process == pool }
	unasked := g.occurring(isOwn, nil)
	for _, n := range receivers {
		requests := g.byNode[n.Node].requests(unasked, isOwn)
		isRequest := func(c *cause) bool { return slices.Contains(requests, c) }
		if requests == nil || !g.occurring(isRequest, isOwn)[g.byNode[n.Node]] {
			continue // it need not wait, or its own flows make it
		}
		var others []nets.NodeID
		for _, request := range requests {
			if sender := nodes[request.node]; sender != nil {
				others = append(others, sender.Drawn)
			}
		}
		record(nets.DoesNotWait, n, others, nil)
	}
}

// maxCauseSearch bounds the receivers of a pool times the nodes of its file, as each receiver costs a walk.
const maxCauseSearch = 1 << 22

// A cause is a node of a file, with those that must come before it.
type cause struct {
	node    *diagram.Node
	process *diagram.Process
	// It needs one of before, or all at a parallel gateway, and one of senders. An empty list needs nothing.
	before, senders []*cause
	// after are the nodes that have this one in either list.
	after []*cause
}

// causes are all nodes of a file.
type causes struct {
	nodes  []*cause
	byNode map[*diagram.Node]*cause
}

func (f *File) causes() *causes {
	if f.causeGraph != nil {
		return f.causeGraph
	}
	g := &causes{byNode: map[*diagram.Node]*cause{}}
	link := func(from *cause, list *[]*cause, to *cause) {
		*list, from.after = append(*list, from), append(from.after, to)
	}
	for _, p := range f.Processes {
		byID := map[string]*cause{}
		p.Walk(func(n *diagram.Node) {
			c := &cause{node: n, process: p}
			g.nodes, g.byNode[n], byID[n.Key()] = append(g.nodes, c), c, c
		})
		delete(byID, "")
		for _, sequence := range p.SequenceFlows {
			if from, to := byID[sequence.Ends[0]], byID[sequence.Ends[1]]; from != nil && to != nil {
				link(from, &to.before, to)
			}
		}
		p.Walk(func(n *diagram.Node) {
			if host := byID[n.AttachedTo]; host != nil {
				link(host, &g.byNode[n].before, g.byNode[n])
			}
			for _, inner := range n.Nodes {
				if c := g.byNode[inner]; c.before == nil && inner.AttachedTo == "" {
					link(g.byNode[n], &c.before, c)
				}
			}
		})
	}
	alwaysServed := map[*cause]bool{}
	for _, ends := range slices.Concat(f.messageFlows, f.signalFlows) {
		switch from, to := g.byNode[ends[0].node], g.byNode[ends[1].node]; {
		case to == nil:
		case from == nil:
			alwaysServed[to] = true
		default:
			link(from, &to.senders, to)
		}
	}
	for c := range alwaysServed {
		c.senders = nil
	}
	f.causeGraph = g
	return g
}

// occurring returns the nodes that can occur while the blocked ones do not. Those that pass needsNoMessage, if set, do not wait for one.
func (g *causes) occurring(isBlocked, needsNoMessage func(*cause) bool) map[*cause]bool {
	occurs := map[*cause]bool{}
	does := func(c *cause) bool { return occurs[c] }
	for pending := slices.Clone(g.nodes); len(pending) > 0; pending = pending[1:] {
		c := pending[0]
		if occurs[c] || isBlocked(c) {
			continue
		}
		hasToken := c.before == nil || slices.ContainsFunc(c.before, does)
		if c.node.Kind == diagram.ParallelGateway {
			hasToken = !slices.ContainsFunc(c.before, func(c *cause) bool { return !occurs[c] })
		}
		if hasToken && (c.senders == nil || needsNoMessage != nil && needsNoMessage(c) || slices.ContainsFunc(c.senders, does)) {
			occurs[c], pending = true, append(pending, c.after...)
		}
	}
	return occurs
}

// requests returns the nodes of a receiver's own pool in answer to which its message comes, or nil if it can come unasked.
func (receiver *cause) requests(unasked map[*cause]bool, isOwn func(*cause) bool) (requests []*cause) {
	if slices.ContainsFunc(receiver.senders, func(c *cause) bool { return unasked[c] }) {
		return nil
	}
	seen := map[*cause]bool{}
	for pending := slices.Clone(receiver.senders); len(pending) > 0; pending = pending[1:] {
		switch c := pending[0]; {
		case seen[c] || unasked[c]:
		case isOwn(c):
			seen[c], requests = true, append(requests, c)
		case slices.ContainsFunc(c.senders, isOwn): // the last request is the one that tells
			seen[c], pending = true, append(pending, c.senders...)
		default:
			seen[c], pending = true, append(append(pending, c.before...), c.senders...)
		}
	}
	return requests
}

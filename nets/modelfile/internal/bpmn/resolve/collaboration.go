package resolve

import (
	"slices"

	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/diagram"
)

// This file finds which pools of a file talk to each other.

// A messageEnd is one end of a message flow. It has no node if it is at a pool, or
// loose. isDocked says that the node was found by where the line is drawn.
type messageEnd struct {
	node     *diagram.Node
	process  *diagram.Process
	isDocked bool
}

// messageEnds are the source and the target of a message flow.
type messageEnds [2]messageEnd

// maxDockings bounds the loose ends of message flows times the nodes that each is held against.
const maxDockings = 1 << 22

func (f *File) findMessageEnds() {
	if f.MessageFlows == nil {
		return
	}
	byID := map[string]messageEnd{}
	list := func(id string, end messageEnd) {
		if _, taken := byID[id]; !taken && id != "" {
			byID[id] = end
		}
	}
	processes := map[string]*diagram.Process{}
	var dockable []messageEnd
	for _, p := range f.Processes {
		processes[p.Key()] = p
		p.Walk(func(n *diagram.Node) {
			list(n.Key(), messageEnd{node: n, process: p})
			if !n.HasContent() {
				dockable = append(dockable, messageEnd{node: n, process: p, isDocked: true})
			}
		})
		for id := range p.Others {
			list(id, messageEnd{process: p})
		}
	}
	for _, pool := range f.Participants {
		list(pool.Key(), messageEnd{process: processes[pool.Process]})
	}
	tried := 0
	for _, drawn := range f.MessageFlows {
		var ends messageEnds
		for side, id := range drawn.Ends {
			end, found := byID[id]
			if !found && f.Declarations[id] == nil && tried < maxDockings {
				tried += len(dockable)
				if near := Those(dockable, func(e messageEnd) bool { return drawn.Figure.Touches(side, e.node.Figure) }); len(near) == 1 {
					end = near[0]
				}
			}
			ends[side], f.messaging[end.node] = end, true
		}
		f.messageFlows = append(f.messageFlows, ends)
	}
}

// Partners returns, for each process that has a node, all that message flows
// or signals connect it with, itself included, in the order of the file.
func (f *File) Partners() map[*diagram.Process][]*diagram.Process {
	if f.partners != nil {
		return f.partners
	}
	// This is a union-find forest, with path halving.
	parent := map[*diagram.Process]*diagram.Process{}
	find := func(p *diagram.Process) *diagram.Process {
		for parent[p] != p {
			parent[p] = parent[parent[p]]
			p = parent[p]
		}
		return p
	}
	processes := Those(f.Processes, func(p *diagram.Process) bool { return p.Nodes != nil })
	for _, p := range processes {
		parent[p] = p
	}
	for _, ends := range slices.Concat(f.messageFlows, f.signalFlows) {
		if from, to := ends[0].process, ends[1].process; parent[from] != nil && parent[to] != nil {
			parent[find(from)] = find(to)
		}
	}
	groups := map[*diagram.Process][]*diagram.Process{}
	for _, p := range processes {
		groups[find(p)] = append(groups[find(p)], p)
	}
	for _, p := range processes {
		groups[p] = groups[find(p)]
	}
	f.partners = groups
	return groups
}

package bpmn

import (
	"cmp"

	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// A message is a message flow. Each end is a node, a pool, or nil if it is loose.
type message struct {
	ends [2]*xmltree.Element
	// docked says which ends were found by where they are drawn.
	docked [2]bool
}

// maxDockings bounds the loose ends of message flows times the nodes that each is held against.
const maxDockings = 1 << 22

func (f *file) readMessages() {
	var candidates []*xmltree.Element
	tried := 0
	for collaboration := range f.Root.All("collaboration") {
		for e := range collaboration.All("messageFlow") {
			var m message
			for side, name := range sides {
				id := localID(e.Attr(name + "Ref"))
				if m.ends[side] = cmp.Or(f.elements[id], f.roots[id]); m.ends[side] == nil && tried < maxDockings {
					if candidates == nil {
						candidates = f.steps()
					}
					tried += len(candidates)
					m.ends[side], m.docked[side] = f.nearest(e, side, candidates), true
				}
				f.messaging[m.ends[side]] = true
			}
			f.messages = append(f.messages, m)
		}
	}
}

// steps returns the nodes of the file that hold no others.
func (f *file) steps() []*xmltree.Element {
	steps := []*xmltree.Element{}
	for _, e := range f.elements {
		if isFlowNode(e) && !hasContent(e) {
			steps = append(steps, e)
		}
	}
	return steps
}

// partners returns, for each process that has a node, all that message flows
// connect it with, itself included, in the order of the file.
func (f *file) partners() map[*xmltree.Element][]*xmltree.Element {
	// This is a union-find forest, with path halving.
	parent := map[*xmltree.Element]*xmltree.Element{}
	find := func(e *xmltree.Element) *xmltree.Element {
		for parent[e] != e {
			parent[e] = parent[parent[e]]
			e = parent[e]
		}
		return e
	}
	var processes []*xmltree.Element
	for e := range f.Root.All("process") {
		if hasContent(e) || e.Child("boundaryEvent") != nil {
			parent[e], processes = e, append(processes, e)
		}
	}
	for _, m := range f.messages {
		if from, to := f.processOf[m.ends[0]], f.processOf[m.ends[1]]; parent[from] != nil && parent[to] != nil {
			parent[find(from)] = find(to)
		}
	}
	groups := map[*xmltree.Element][]*xmltree.Element{}
	for _, e := range processes {
		groups[find(e)] = append(groups[find(e)], e)
	}
	for _, e := range processes {
		groups[e] = groups[find(e)]
	}
	return groups
}

package blocks

import "github.com/pqlc/pqlc/nets/internal/statespace"

// This file has the rules that apply to a link: a node with one input and one
// output. They are Murata's reductions, and the same for places as for transitions.

// shrink applies the rules until none fits. Each rule queues the nodes that it may have made fit.
func (r *Recognizer) shrink() {
	for len(r.queue) > 0 && r.meter.Work(32) {
		n := r.queue[len(r.queue)-1]
		r.queue = r.queue[:len(r.queue)-1]
		ends, isLink := r.link(n)
		if !isLink {
			continue
		}
		switch from, to := &r.ports[ends.from], &r.ports[ends.to]; {
		case from.node == to.node:
			r.shrinkLoop(n, ends)
		case from.arcs == 1 && to.arcs == 1:
			r.shrinkSequence(from.node, n, to.node)
		default:
			r.shrinkTwins(n, ends)
		}
	}
}

// link returns the ports before and after the node, if it is a link.
func (r *Recognizer) link(n int32) (ends arc, isLink bool) {
	entry, exit := &r.ports[r.nodes[n].entry], &r.ports[r.nodes[n].exit]
	return arc{entry.others, exit.others}, r.nodes[n].part != gone && entry.arcs == 1 && exit.arcs == 1
}

// shrinkSequence makes one node of a link and its neighbours, which have no other way out and in.
func (r *Recognizer) shrinkSequence(before, n, after int32) {
	whole := node{r.nodes[before].entry, r.nodes[after].exit, r.join(Sequence, r.join(Sequence, r.nodes[before].part, r.nodes[n].part), r.nodes[after].part)}
	r.remove(n)
	r.remove(after)
	r.ports[r.nodes[before].exit].node = gone
	r.become(before, whole)
}

// become gives a node new ports and a new part.
func (r *Recognizer) become(n int32, whole node) {
	r.nodes[n], r.ports[whole.entry].node, r.ports[whole.exit].node = whole, n, n
	r.queue = append(r.queue, n)
	if r.isPlace(n) && r.ports[whole.entry].arcs > 1 && r.ports[whole.exit].arcs > 1 {
		if back, found := r.between[arc{whole.exit, whole.entry}]; found {
			r.queue = append(r.queue, back)
		}
	}
}

// shrinkLoop puts a transition that returns its token into the place.
func (r *Recognizer) shrinkLoop(n int32, ends arc) {
	if r.isPlace(n) {
		return
	}
	place := &r.nodes[r.ports[ends.from].node]
	place.part = r.join(Loop, place.part, r.nodes[n].part)
	r.removeLink(n, ends)
}

// shrinkTwins merges two links that lie between the same two nodes.
func (r *Recognizer) shrinkTwins(n int32, ends arc) {
	twin, found := r.between[ends]
	if twinEnds, isLink := r.link(twin); !found || twin == n || !isLink || twinEnds != ends {
		r.between[ends] = n
		return
	}
	operator := Choice
	switch split, join := &r.ports[ends.from], &r.ports[ends.to]; {
	case !r.isPlace(n):
	case !split.isInclusive && !join.isInclusive:
		operator = Parallel
	case split.isInclusive && join.isInclusive && split.arcs == join.arcs:
		operator = Inclusive
		r.noteBranch(twin)
		r.noteBranch(n)
	default:
		return
	}
	r.nodes[twin].part = r.join(operator, r.nodes[twin].part, r.nodes[n].part)
	r.removeLink(n, ends)
}

func (r *Recognizer) removeLink(n int32, ends arc) {
	r.disconnect(arc{ends.from, r.nodes[n].entry})
	r.disconnect(arc{r.nodes[n].exit, ends.to})
	r.remove(n)
}

func (r *Recognizer) disconnect(a arc) {
	r.count(a, -1)
	for _, p := range [...]*port{&r.ports[a.from], &r.ports[a.to]} {
		if p.arcs == 1 && r.ports[p.others].node != gone {
			r.queue = append(r.queue, p.node, r.ports[p.others].node)
		}
	}
}

// noteBranch remembers what leads to an input of an OR-join, before it is merged with a twin.
func (r *Recognizer) noteBranch(n int32) {
	if input := r.nodes[n].exit / 2; r.branches[input] == 0 {
		r.branches[input] = 1 + r.nodes[n].part
	}
}

// joinsWaitForTheirBranches checks the lists of upstream places, which may name
// any place. An OR-join closes a block if each place of a branch is upstream of
// that branch's input alone, and any other place of all inputs or of none.
func (r *Recognizer) joinsWaitForTheirBranches() bool {
	var upstream map[int32]listing
	for i := range r.source.Transitions {
		t := &r.source.Transitions[i]
		if len(t.Upstream) < 2 {
			continue
		}
		clear(upstream)
		if upstream == nil {
			upstream = map[int32]listing{}
		}
		for input, places := range t.Upstream {
			r.meter.Work(32 * len(places))
			for _, p := range places {
				if l := upstream[p]; l.inputs == 0 || l.last != input {
					upstream[p] = listing{l.inputs + 1, input}
				}
			}
		}
		if !r.waitsForBranches(t, upstream) || r.meter.Err() != nil {
			return false
		}
	}
	return true
}

// A listing says of how many inputs a place is upstream, and which is the last of them.
type listing struct{ inputs, last int }

func (r *Recognizer) waitsForBranches(join *statespace.Transition, upstream map[int32]listing) bool {
	waits := true
	for input, a := range join.In {
		if r.branches[a.Place] <= 0 {
			return false
		}
		r.eachLeaf(r.branches[a.Place]-1, func(p int32) {
			if l := upstream[p]; r.isPlace(p) {
				waits = waits && (l == listing{1, input} || l.inputs == 0 && p == a.Place)
				delete(upstream, p)
			}
		})
	}
	for _, l := range upstream {
		waits = waits && l.inputs == len(join.In)
	}
	return waits
}

package blocks

import "slices"

// This file has the rules for the two nets by which ProM and pm4py write the
// operators that plain places cannot. Both lie between a split, which marks a
// place for each branch and a hub, and a join.
//
//   - Interleaving: each branch takes the hub's token, and returns it when done.
//   - Inclusive choice: one branch takes the hub's token and runs, which marks a
//     second hub. Each other branch needs that one to run or to be skipped.
//
// Their state spaces have every subset of the branches.

// A gadgetFinder lists the neighbours of each node, which the other rules do not need.
type gadgetFinder struct {
	*Recognizer
	before, after [][]int32
}

// A gadget is the nodes between a split and a join.
type gadget struct {
	// heads are the places with an arc from the split, and tails those with an arc to the join.
	heads, tails []int32
	// decisions are the silent transitions that run a branch first, run it later, and skip it.
	decisions []int32
	// bodies are the nodes that do the work of the branches, and branches has each branch as a part of the tree.
	bodies, branches []int32
}

// shrinkGadgets replaces each gadget whose branches are single nodes, and reports whether there was one.
func (r *Recognizer) shrinkGadgets() (shrunk bool) {
	hasCrossing := false
	for n := range int32(len(r.nodes)) {
		hasCrossing = hasCrossing || r.isCrossing(n)
	}
	if !hasCrossing || !r.meter.Work(64*len(r.arcs)) {
		return false
	}
	f := gadgetFinder{r, make([][]int32, len(r.nodes)), make([][]int32, len(r.nodes))}
	for _, a := range r.arcs {
		if from, to := r.ports[a.from].node, r.ports[a.to].node; from != gone && to != gone {
			f.after[from], f.before[to] = append(f.after[from], to), append(f.before[to], from)
		}
	}
	for hub := int32(0); r.isPlace(hub) && r.meter.Work(16*len(f.after[hub])); hub++ {
		if !r.isSilent(hub) || len(f.after[hub]) < 2 {
			continue
		}
		if g, found := f.interleaving(hub); found {
			shrunk = f.replace(g, Interleaved) || shrunk
		} else if g, found := f.inclusiveChoice(hub); found {
			shrunk = f.replace(g, Inclusive) || shrunk
		}
	}
	return shrunk
}

// isCrossing reports whether the node is a plain transition with two inputs and two outputs.
func (r *Recognizer) isCrossing(n int32) bool {
	entry, exit := &r.ports[r.nodes[n].entry], &r.ports[r.nodes[n].exit]
	return !r.isPlace(n) && r.nodes[n].part != gone && entry.arcs == 2 && exit.arcs == 2 && !entry.isInclusive && !exit.isInclusive
}

func (r *Recognizer) isSilent(n int32) bool {
	return r.nodes[n].part != gone && !r.parts[r.nodes[n].part].isVisible
}

// beside returns the other of two nodes, or gone if the given one is not among them.
func beside(pair []int32, n int32) int32 {
	if at := slices.Index(pair, n); at >= 0 {
		return pair[1-at]
	}
	return gone
}

func (f *gadgetFinder) hasArcs(n int32, in, out int) bool {
	return n != gone && f.nodes[n].part != gone && len(f.before[n]) == in && len(f.after[n]) == out
}

// isCrossing also asks that the node was one when its neighbours were listed.
func (f *gadgetFinder) isCrossing(n int32) bool {
	return f.hasArcs(n, 2, 2) && f.Recognizer.isCrossing(n)
}

func (f *gadgetFinder) interleaving(hub int32) (g gadget, found bool) {
	for _, t := range f.after[hub] {
		if !f.isCrossing(t) || !slices.Contains(f.after[t], hub) {
			continue
		}
		head, tail := beside(f.before[t], hub), beside(f.after[t], hub)
		if !f.hasArcs(head, 1, 1) || !f.hasArcs(tail, 1, 1) {
			return g, false
		}
		g.heads, g.tails, g.bodies = append(g.heads, head), append(g.tails, tail), append(g.bodies, t)
		g.branches = append(g.branches, f.nodes[t].part)
	}
	count := len(g.branches)
	if count == 0 || !f.hasArcs(hub, count+1, count+1) || f.shareLabel(g.branches) {
		return g, false
	}
	g.heads, g.tails = append(g.heads, hub), append(g.tails, hub)
	return g, true
}

// shareLabel reports whether two of the parts have a label in common.
func (f *gadgetFinder) shareLabel(parts []int32) (shared bool) {
	owners := map[int32]int32{}
	for _, p := range parts {
		f.eachLeaf(p, func(n int32) {
			if leaf := f.parts[n]; leaf.isVisible {
				label := f.source.Transitions[leaf.Left].Label
				owner, isOwned := owners[label]
				shared, owners[label] = shared || isOwned && owner != p, p
			}
		})
	}
	return shared
}

func (f *gadgetFinder) inclusiveChoice(hub int32) (g gadget, found bool) {
	count, begun := len(f.after[hub]), int32(gone)
	isDecision := func(t int32) bool { return f.isCrossing(t) && f.isSilent(t) }
	for _, first := range f.after[hub] {
		if !isDecision(first) {
			return g, false
		}
		head := beside(f.before[first], hub)
		if !f.hasArcs(head, 1, 3) || slices.ContainsFunc(f.after[head], func(t int32) bool { return !isDecision(t) }) {
			return g, false
		}
		rest := slices.DeleteFunc(slices.Clone(f.after[head]), func(t int32) bool { return t == first })
		later, skip := rest[0], rest[1]
		if begun == gone {
			begun = beside(f.before[later], head)
		}
		entry := beside(f.after[first], begun)
		if beside(f.after[later], begun) != entry {
			later, skip = skip, later
		}
		tail := beside(f.after[skip], begun)
		if beside(f.before[later], head) != begun || beside(f.before[skip], head) != begun || beside(f.after[later], begun) != entry ||
			!f.hasArcs(entry, 2, 1) || !f.hasArcs(tail, 2, 1) {
			return g, false
		}
		body := f.after[entry][0]
		if !f.hasArcs(body, 1, 1) || f.after[body][0] != tail {
			return g, false
		}
		g.heads, g.tails, g.decisions = append(g.heads, head), append(g.tails, tail), append(g.decisions, first, later, skip)
		g.bodies = append(g.bodies, entry, body)
		g.branches = append(g.branches, f.join(Sequence, f.nodes[entry].part, f.nodes[body].part))
	}
	g.heads, g.tails = append(g.heads, hub), append(g.tails, begun)
	return g, len(f.before[hub]) == 1 && f.hasArcs(begun, 3*count, 2*count+1)
}

// replace makes the gadget one place, if its heads and tails are silent and lie between one plain split and join.
func (f *gadgetFinder) replace(g gadget, operator Operator) bool {
	first, last := f.nodes[g.heads[0]], f.nodes[g.tails[0]]
	ends := arc{f.ports[first.entry].others, f.ports[last.exit].others}
	split, join := f.ports[ends.from], f.ports[ends.to]
	if split.isInclusive || join.isInclusive || split.node == join.node ||
		slices.ContainsFunc(g.heads, func(p int32) bool { return !f.isSilent(p) || !slices.Contains(f.before[p], split.node) }) ||
		slices.ContainsFunc(g.tails, func(p int32) bool { return !f.isSilent(p) || !slices.Contains(f.after[p], join.node) }) {
		return false
	}
	plumbing := slices.Concat(g.heads, g.tails, g.decisions)
	if operator == Interleaved {
		plumbing = plumbing[:len(plumbing)-1] // the hub is both a head and a tail
	}
	members := slices.Sorted(slices.Values(slices.Concat(plumbing, g.bodies)))
	if count := len(members); len(slices.Compact(members)) < count {
		return false // one node plays two parts
	}
	f.noteTurns(g, operator)
	whole := g.branches[0]
	for _, branch := range g.branches[1:] {
		whole = f.join(operator, whole, branch)
	}
	for i := 1; i < len(g.heads); i++ {
		f.count(arc{ends.from, f.nodes[g.heads[i]].entry}, -1)
		f.count(arc{f.nodes[g.tails[i]].exit, ends.to}, -1)
	}
	for _, n := range plumbing {
		whole = f.join(Sequence, whole, f.nodes[n].part) // silent, but the part must name all its places
		f.remove(n)
	}
	for _, n := range g.bodies {
		f.remove(n)
	}
	f.alive++
	f.become(g.heads[0], node{first.entry, last.exit, whole})
	f.before[g.heads[0]], f.after[g.heads[0]] = nil, nil // out of date until the next pass
	f.queue = append(f.queue, split.node, join.node)
	return true
}

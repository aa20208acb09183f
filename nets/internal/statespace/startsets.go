package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// This file decides which sets of start places can complete, and which can fail.
//
// The graph decides one start at a time, by a move that takes it or skips it. So
// whether a state can complete depends only on the starts that are still open,
// and is a Boolean function of them, kept as a binary decision diagram. It is the
// union of the functions of the state's successors, each restricted by the move
// that leads there. Sweeps of the graph find the least such functions, and no
// start set is ever listed. Without start places every function is a constant.

// solveStartSets fills b.completes and b.fails. It assumes that a state which was
// not expanded can complete. Only states that are sure to fail lead to such a
// one, so b.fails is exact all the same.
func (b *Behaviour) solveStartSets() {
	s := &b.reachable
	s.Sort(&b.Meter)
	b.completes, b.fails = scratch.Zeroed(b.completes, len(s.states)), scratch.Zeroed(b.fails, len(s.states))
	for node, state := range s.states {
		if state.final && !state.covers || !state.expanded {
			b.completes[node] = bdd.All
		}
	}
	b.propagateBackwards(b.completes)
	for node, completes := range b.completes {
		b.fails[node] = b.families.AndNot(bdd.All, completes)
	}
	if slices.ContainsFunc(b.fails, func(f bdd.Family) bool { return f != bdd.None }) {
		b.propagateBackwards(b.fails)
	}
}

// propagateBackwards adds to each state's family the choices under which it leads to another state's.
func (b *Behaviour) propagateBackwards(families []bdd.Family) {
	s, store := &b.reachable, &b.families
	s.Sweep(&b.Meter, func(node int32) (changed bool) {
		family, bytes := families[node], store.Bytes()
		for _, edge := range s.Out(node) {
			next := families[edge.To]
			if m := &b.Net.Moves[edge.Move]; m.decidesStart() {
				next = store.And(next, store.Where(m.Origin, m.kind == takeStart))
			}
			family = store.Or(family, next)
		}
		changed, families[node] = family != families[node], family
		b.Meter.Hold(store.Bytes() - bytes)
		return changed
	})
}

// anyStartSet returns the non-empty start sets.
func (b *Behaviour) anyStartSet() bdd.Family {
	if len(b.Net.Source.Starts) == 0 {
		return bdd.All
	}
	family := bdd.None
	for i := range slices.Backward(b.Net.Source.Starts) {
		family = b.families.Or(family, b.families.Where(int32(i), true))
	}
	return family
}

// validStartSets returns those from which the net can complete whatever happens.
func (b *Behaviour) validStartSets() bdd.Family {
	return b.families.AndNot(b.anyStartSet(), b.fails[0])
}

// AfterMove returns the start sets of the family that agree with the move. They
// no longer mention a start that the move decides.
func (b *Behaviour) AfterMove(family bdd.Family, i int32) bdd.Family {
	if m := &b.Net.Moves[i]; m.decidesStart() {
		return b.families.Given(family, m.Origin, m.kind == takeStart)
	}
	return family
}

// keepRuns builds the graph of the completed runs from the start sets. It has no node if there is none.
func (b *Behaviour) keepRuns(startSets bdd.Family) {
	b.clearRuns()
	b.StartSets = b.families.And(startSets, b.completes[0])
	switch {
	case b.StartSets == bdd.None:
	case len(b.Net.Source.Starts) == 0 && b.fails[0] == bdd.None:
		b.Runs.copySorted(&b.reachable.Graph, &b.Meter, b.addRunState)
	default:
		b.trimRuns()
	}
}

// trimRuns builds the graph of the runs that count. Each of its nodes pairs a state with
// the choices of the undecided starts that still lead to such a run.
func (b *Behaviour) trimRuns() {
	g := &b.trimmed
	g.Clear()
	g.nodes.Reset()
	g.nodes.Add([]int32{0, int32(b.StartSets)})
	for node := int32(0); node < g.nodes.Len(); node++ {
		key, bytes := g.nodes.Key(node), b.families.Bytes()
		out := b.reachable.Out(key[0])
		for _, step := range out {
			family := b.families.And(b.AfterMove(bdd.Family(key[1]), step.Move), b.completes[step.To])
			if family != bdd.None {
				to, _ := g.nodes.Add([]int32{step.To, int32(family)})
				g.AddEdge(Edge{step.Move, to})
			}
		}
		g.CloseNode()
		if !b.Meter.Hold(NodeBytes + EdgeBytes*len(out) + b.families.Bytes() - bytes) {
			return
		}
	}
	g.Sort(&b.Meter)
	if b.Meter.Err() == nil {
		b.Runs.copySorted(&g.Graph, &b.Meter, func(node int32) { b.addRunState(g.nodes.Key(node)[0]) })
	}
}

func (b *Behaviour) addRunState(state int32) {
	g := &b.Runs
	g.states, g.final = append(g.states, state), append(g.final, b.reachable.states[state].final)
}

package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
)

// This file finds the firing sequences that show how an unsound net fails. All
// of it follows [Behaviour.FindValidRuns].

// KnownCovering returns the proof of unboundedness that the reduced graph met, if it met one.
func (b *Behaviour) KnownCovering() (Covering, bool) {
	if len(b.Net.Initial) == 0 {
		return Covering{}, false
	}
	return b.reachable.firstCovering()
}

// FindCovering returns a proof that the net is unbounded from some start, if it is.
func (b *Behaviour) FindCovering() (Covering, bool) {
	// A graph in which every state can complete has hidden no growth.
	if b.reachable.covering >= 0 || !b.structure.mayGainTokens || b.fails[0] == bdd.None {
		return b.KnownCovering()
	}
	defer b.Meter.Release(b.Meter.Held())
	b.BeThorough()
	var s reachability
	s.begin(&b.Reducer, anyCovering, b.Net.Initial, nil)
	s.findCovering()
	return s.firstCovering()
}

// MayComplete is false if the graph so far shows that there is no run from any start.
func (b *Behaviour) MayComplete() bool { return b.completes[0] != bdd.None }

// StartSetFiring returns a start set from which a wanted transition fires, and
// that transition; or nil. It prefers a set that has a run, which is likelier to be meant.
func (b *Behaviour) StartSetFiring(wanted func(transition int32) bool) (startSet []bool, transition int32) {
	n, s := &b.Net, &b.reachable
	hopeful := func(edge Edge) bool { return b.completes[edge.To] != bdd.None }
	for _, usable := range []func(Edge) bool{hopeful, func(Edge) bool { return true }} {
		fits := func(edge Edge) bool { return n.IsTransition(edge.Move) && wanted(edge.Move) && usable(edge) }
		node, moves, found := s.Nearest(usable, func(node int32) bool { return slices.ContainsFunc(s.Out(node), fits) })
		if !found {
			continue
		}
		step := s.Out(node)[slices.IndexFunc(s.Out(node), fits)]
		startSet = make([]bool, len(n.Source.Starts))
		for _, i := range moves {
			if m := &n.Moves[i]; m.kind == takeStart {
				startSet[m.Origin] = true
			}
		}
		b.families.Pick(b.completes[step.To], startSet)
		return startSet, step.Move
	}
	return nil, 0
}

// A Failure is a firing sequence after which the net cannot complete. It ends
// in a dead marking, unless it has a Cycle or a Covering.
type Failure struct {
	Moves []int32
	// Cycle can repeat for ever some time after Moves, and no dead marking can be reached.
	Cycle []int32
	// Covering, in place of the other fields, shows that the net is unbounded.
	Covering *Covering
}

// FindFailure finds the nearest marking that cannot complete from the start set,
// and fires on from it to see how the net fails. Such a marking must exist.
func (b *Behaviour) FindFailure(startSet []bool) Failure {
	n := &b.Net
	_, moves, _ := b.reachable.Nearest(
		func(edge Edge) bool { return n.Agrees(edge.Move, startSet) },
		func(node int32) bool {
			return b.completes[node] == bdd.None || !b.families.Has(b.completes[node], startSet)
		})
	tokens := n.Initial
	for _, i := range moves {
		if n.Moves[i].kind != dropping {
			b.Reducer.setMarking(tokens)
			tokens = b.Reducer.Fire(i)
		}
	}
	held := b.Meter.Held()
	defer b.Meter.Release(held)
	var rest reachability
	rest.begin(&b.Reducer, anyDeadMarking, tokens, startSet)
	last := rest.findDeadMarking()
	switch {
	case b.Meter.Err() != nil:
		return Failure{}
	case last < 0:
		return Failure{Moves: moves, Cycle: rest.firstCycle()}
	case rest.states[last].covers:
		covering := rest.coveringAt(last)
		covering.Prefix = append(moves, covering.Prefix...)
		return Failure{Covering: &covering}
	}
	moves = append(moves, rest.shortestPath(last)...)
	if len(moves) > 2*len(n.Moves) { // a path this long repeats a loop, perhaps needlessly
		b.Meter.Release(held)
		rest.begin(&b.Reducer, anyDeadMarking, n.Initial, startSet)
		if nearest := rest.findNearestDeadlock(); nearest >= 0 {
			moves = MovesTo(nearest, rest.links)
		}
	}
	return Failure{Moves: moves}
}

// breadthFirstWork is the work that [reachability.findDeadMarking] spends on looking for the
// nearest dead marking. It covers some thousand states. After that, any dead marking will do.
const breadthFirstWork = 1 << 21

// findDeadMarking returns a dead or covering state, or -1 if there is none. It
// ends depth first, since a wide net has countless markings nearer than any dead one.
func (s *reachability) findDeadMarking() int32 {
	for until := s.r.meter.Done() + breadthFirstWork; len(s.open) > 0 && s.r.meter.Err() == nil; {
		node, isBreadthFirst := s.open[len(s.open)-1], s.r.meter.Done() < until
		if isBreadthFirst {
			node, s.open = s.open[0], s.open[1:]
		} else {
			s.open = s.open[:len(s.open)-1]
		}
		known := len(s.open)
		s.expand(node)
		if len(s.Out(node)) == 0 {
			return node
		}
		if isBreadthFirst {
			slices.Reverse(s.open[known:]) // so that both ways try the last move first
		}
	}
	return -1
}

// shortestPath returns the fewest moves that lead to the node. The path by which
// a depth-first search came to it may wind through most of the graph.
func (s *reachability) shortestPath(to int32) []int32 {
	_, moves, _ := s.Nearest(func(Edge) bool { return true }, func(node int32) bool { return node == to })
	if found := MovesTo(to, s.links); len(found) == len(moves) {
		return found
	}
	return moves
}

// shorteningWork is the most work that is spent on shortening a long witness. It covers some hundred thousand states.
const shorteningWork = 1 << 26

// findNearestDeadlock returns the nearest dead state that is not final, or -1 if
// that takes too long or half of the budget that is left.
func (s *reachability) findNearestDeadlock() int32 {
	m := s.r.meter
	work, bytes := m.Done()+min(shorteningWork, (min(m.workLimit, m.rationLimit)-m.Done())/2), (m.Held()+m.limit)/2
	for node := int32(0); int(node) < len(s.states) && m.Done() < work && m.Held() < bytes && m.Err() == nil; node++ {
		s.expand(node)
		if len(s.Out(node)) == 0 && !s.states[node].final && !s.states[node].covers && m.Err() == nil {
			return node
		}
	}
	return -1
}

// firstCycle returns the moves of a cycle. No node may be dead, so that following first edges comes to one.
func (g *Graph) firstCycle() (moves []int32) {
	seen, node := make([]bool, len(g.Spans)), int32(0)
	for ; !seen[node]; node = g.Out(node)[0].To {
		seen[node] = true
	}
	for ; seen[node]; node = g.Out(node)[0].To {
		seen[node] = false
		moves = append(moves, g.Out(node)[0].Move)
	}
	return moves
}

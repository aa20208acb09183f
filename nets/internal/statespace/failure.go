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
	if b.reachable.covering >= 0 || !b.structure.growing || b.fails[0] == bdd.None {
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
	defer b.Meter.Release(b.Meter.Held())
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
	return Failure{Moves: append(moves, rest.shortestPath(last)...)}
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

package statespace

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// An Ancestry reads from the arcs alone which labels are sure to be joined by a
// chain of tokens in a run. It ignores guards and the number of tokens, so it may
// miss such a chain, but claims none that a run lacks. Each question is about
// linear in the net, where a search of the runs would visit all of their graph.
type Ancestry struct {
	// words has a word of bits for each place. Each question gives the bits its own meaning.
	words []uint64
	open  []int32
}

// KeepUncaused removes a label from the set if each of its events descends from an event of x.
func (a *Ancestry) KeepUncaused(n *Net, x int32, labels *bitset.BitSet, meter *Meter) {
	a.words, a.open = scratch.Zeroed(a.words, len(n.places)), a.open[:0]
	isTied := func(in Arc) bool { return a.words[in.Place] == 0 }
	var uncaused bitset.BitSet
	try := func(m *Move) {
		meter.Work(8 + len(m.In))
		if m.join == nil && slices.ContainsFunc(m.In, isTied) {
			return
		}
		if m.Label != Silent {
			uncaused.Set(uint(m.Label))
		}
		for _, out := range m.Out {
			if m.Label != x {
				a.reach(out.Place, 1)
			}
		}
	}
	for _, p := range n.Initial {
		a.reach(p, 1)
	}
	for _, i := range n.inputless {
		try(&n.Moves[i])
	}
	for at := 0; at < len(a.open) && meter.Err() == nil; at++ {
		for _, t := range n.places[a.open[at]].takers {
			try(&n.Moves[t.move])
		}
	}
	labels.InPlaceIntersection(&uncaused)
}

// Avoidable returns the labels that may be missing among the descendants of an
// event of x, in a run that completes. The parameter bits has each move's label bit.
func (a *Ancestry) Avoidable(n *Net, x int32, bits []uint64, meter *Meter) (avoidable uint64) {
	a.words, a.open = scratch.Zeroed(a.words, len(n.places)), a.open[:0]
	after := func(m *Move) uint64 {
		meter.Work(8 + len(m.Out))
		free := ^uint64(0)
		for _, out := range m.Out {
			free &= a.words[out.Place]
		}
		return free
	}
	passBack := func(i int32) {
		free := after(&n.Moves[i]) &^ bits[i]
		for _, in := range n.Moves[i].In {
			a.reach(in.Place, free)
		}
	}
	for p := range n.places {
		if n.places[p].mayBeFinal || n.places[p].isReset {
			a.reach(int32(p), ^uint64(0))
		}
	}
	for i := range n.Moves {
		if m := &n.Moves[i]; len(m.Out) == 0 && m.kind != dropping {
			passBack(int32(i))
		}
	}
	for at := 0; at < len(a.open) && meter.Err() == nil; at++ {
		for _, i := range n.places[a.open[at]].givers {
			passBack(i)
		}
	}
	for i := range n.Moves {
		if m := &n.Moves[i]; m.Label == x {
			avoidable |= after(m)
		}
	}
	return avoidable
}

func (a *Ancestry) reach(p int32, free uint64) {
	if free&^a.words[p] != 0 {
		a.words[p], a.open = a.words[p]|free, append(a.open, p)
	}
}

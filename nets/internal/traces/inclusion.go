package traces

// This file finds a shortest trace of one net that another lacks.
//
// It searches the first net, and pairs each marking with the set of markings
// that the second can be in after the same labels (see [follower]). A final
// marking whose set cannot complete ends such a trace.
// The moves to try are chosen in overtaking.go.

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// Absent stands for a label that the other net lacks.
const Absent = -1

// An Inclusion asks whether another net has every trace of one's own. Both
// behaviours must hold the runs that count.
type Inclusion struct {
	Own, Other *statespace.Behaviour
	// Labels has, for each own label, the other net's or [Absent].
	Labels []int32
	// CanBeConcurrent reports whether some own run has concurrent events with these labels.
	CanBeConcurrent func(x, y int32) bool
}

// Counterexample returns an own run whose trace is a shortest one that the other
// net lacks. The result counts only if neither meter has an error.
func (in Inclusion) Counterexample() (statespace.Run, bool) {
	b, other := in.Own, in.Other
	defer b.Meter.Release(b.Meter.Held())
	defer other.Meter.Release(other.Meter.Held())
	startSets := begin(b)
	c := comparison{Inclusion: in, roles: make([]statespace.Role, len(b.Net.Moves))}
	c.reset(&b.Meter)
	c.add(startSets, c.follower.begin(other), b.Net.Initial, state{from: noState})
	c.successors, c.rivals = other.NewSuccessors(), map[int32]*rivals{}
	for number, ok := c.next(); ok && other.Meter.Err() == nil; number, ok = c.next() {
		key := c.keys.Key(number)
		startSets, set, tokens := bdd.Family(key[0]), markingSet(key[1]), key[2:]
		if b.Net.IsFinal(tokens) && !c.follower.completes(set) {
			return c.runTo(number, &b.Net), true
		}
		c.expand(number, startSets, set, tokens)
	}
	return statespace.Run{}, false
}

type comparison struct {
	Inclusion
	follower follower
	// The keys are a family of start sets, a set of the follower's, and a marking.
	frontier

	successors *statespace.Successors
	// rivals has, for each own label that has been looked at, the moves that it must not overtake.
	rivals map[int32]*rivals

	roles      []statespace.Role
	best, held []int32
	// otherLabels is scratch for labels of the other net.
	otherLabels bitset.BitSet
}

func (c *comparison) add(startSets bdd.Family, set markingSet, tokens statespace.Marking, way state) (number int32, cheaper bool) {
	if startSets == bdd.None || c.Own.Net.ExceedsCapacity(tokens) {
		return noState, false
	}
	return c.reach([]int32{int32(startSets), int32(set)}, tokens, way)
}

func (c *comparison) expand(number int32, startSets bdd.Family, set markingSet, tokens statespace.Marking) {
	b, r, spent := c.Own, &c.Own.Reducer, c.states.At(number).cost
	r.Load(tokens)
	c.follower.expect(nil)
	if isWorthLookingAhead(r) {
		r.LookAhead()
		if r.HasStuckToken() {
			return
		}
		if canonical := r.CanonicalMove(true); canonical != statespace.NoMove {
			c.add(startSets, set, r.Fire(canonical), state{cost: spent, from: number, move: canonical})
			return
		}
		// Paths that differ only in finished parts of the other net must meet in one state.
		if simpler := c.simplify(set); simpler != set {
			same, cheaper := c.add(startSets, simpler, tokens, state{cost: spent, from: number, move: statespace.NoMove, expanded: true})
			if !cheaper {
				return
			}
			number, set = same, simpler
		}
	}
	for _, move := range c.candidates(set, tokens) {
		next, way := set, state{cost: spent, from: number, move: move}
		if label := b.Net.Moves[move].Label; label != statespace.Silent {
			next, way.cost = c.follower.after(set, c.Labels[label]), spent+1
		}
		c.add(b.AfterMove(startSets, move), next, r.Fire(move), way)
	}
}

// simplify tells the follower which labels the last look ahead leaves possible.
func (c *comparison) simplify(set markingSet) markingSet {
	if set == noMarking {
		return set
	}
	c.otherLabels.ClearAll()
	for move := range int32(len(c.Own.Net.Source.Transitions)) {
		if label := c.otherLabel(move); label != Absent && c.Own.Reducer.MayFire(move) {
			c.otherLabels.Set(uint(label))
		}
	}
	c.follower.expect(&c.otherLabels)
	return c.follower.simplify(set)
}

// otherLabel returns the other net's label for a move, or Absent.
func (c *comparison) otherLabel(move int32) int32 {
	if label := c.Own.Net.Moves[move].Label; label != statespace.Silent {
		return c.Labels[label]
	}
	return Absent
}

package traces

// This file finds a shortest trace of one net that another lacks.
//
// It searches the first net, and pairs each marking with the set of markings
// that the second can be in after the same labels (see [follower]). A final
// marking whose set cannot complete ends such a trace.
//
// The search is reduced as follows. Let the first net have u a v, which the
// second lacks, and let it be able to fire the a first. If no label of u can
// depend directly on an a in the second net, then the second lacks a u v too,
// for it could otherwise delay its a. So a stubborn set is enough if it holds,
// or cuts off, the second net's direct successors of its own labels. Where both
// nets have the same concurrency, that adds nothing to the set.

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// Absent stands for a label that the other net lacks.
const Absent = -1

// NotIn returns a run of b whose trace is a shortest one that other lacks.
// Labels has, for each label of b, that of other or [Absent]. The result counts
// only if neither meter has an error. A behaviour must hold the runs that count
// if its net has start places, and other also if it has an OR-join.
func NotIn(b, other *statespace.Behaviour, labels []int32) (statespace.Run, bool) {
	defer b.Meter.Release(b.Meter.Held())
	defer other.Meter.Release(other.Meter.Held())
	startSets := begin(b)
	c := comparison{b: b, labels: labels, roles: make([]statespace.Role, len(b.Net.Moves))}
	c.reset(&b.Meter)
	c.add(startSets, c.follower.begin(other), b.Net.Initial, state{from: noState})
	c.successors = other.NewSuccessors()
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
	b          *statespace.Behaviour
	labels     []int32
	follower   follower
	successors *statespace.Successors
	// The keys are a family of start sets, a set of the follower's, and a marking.
	frontier

	roles []statespace.Role
	// otherLabels is scratch for labels of the other net.
	otherLabels bitset.BitSet
}

func (c *comparison) add(startSets bdd.Family, set markingSet, tokens statespace.Marking, way state) (number int32, cheaper bool) {
	if startSets == bdd.None || c.b.Net.ExceedsCapacity(tokens) {
		return noState, false
	}
	return c.reach([]int32{int32(startSets), int32(set)}, tokens, way)
}

func (c *comparison) expand(number int32, startSets bdd.Family, set markingSet, tokens statespace.Marking) {
	b, r, spent := c.b, &c.b.Reducer, c.states[number].cost
	r.Load(tokens)
	c.follower.expect(nil)
	if isWorthLookingAhead(r) {
		if r.LookAhead(); r.HasStuckToken() {
			return
		}
		if canonical := r.CanonicalMove(true); canonical != statespace.NoMove {
			c.add(startSets, set, r.Fire(canonical), state{cost: spent, from: number, move: canonical})
			return
		}
		// Ways that differ only in what is over must meet in one state.
		if simpler := c.simplify(set); simpler != set {
			same, cheaper := c.add(startSets, simpler, tokens, state{cost: spent, from: number, move: statespace.NoMove, expanded: true})
			if !cheaper {
				return
			}
			number, set = same, simpler
		}
	}
	for _, move := range c.candidates(set) {
		next, way := set, state{cost: spent, from: number, move: move}
		if label := b.Net.Moves[move].Label; label != statespace.Silent {
			next, way.cost = c.follower.after(set, c.labels[label]), spent+1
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
	for move := range int32(len(c.b.Net.Source.Transitions)) {
		if label := c.otherLabel(move); label != Absent && c.b.Reducer.MayFire(move) {
			c.otherLabels.Set(uint(label))
		}
	}
	c.follower.expect(&c.otherLabels)
	return c.follower.simplify(set)
}

// otherLabel returns the other net's label for a move, or Absent.
func (c *comparison) otherLabel(move int32) int32 {
	if label := c.b.Net.Moves[move].Label; label != statespace.Silent {
		return c.labels[label]
	}
	return Absent
}

// candidates returns the enabled moves that the search must try.
func (c *comparison) candidates(set markingSet) []int32 {
	r := &c.b.Reducer
	moves := r.Stubborn(nil)
	isShared := func(move int32) bool { return c.otherLabel(move) != Absent }
	if set == noMarking || len(moves) == len(r.Enabled) || !slices.ContainsFunc(moves, isShared) {
		return moves
	}
	clear(c.roles)
	c.otherLabels.ClearAll()
	r.Roles = c.roles
	defer func() { r.Roles = nil }()
	for known := -1; c.meter.Work(8 * len(c.roles)); moves = r.TowardsWanted() {
		for _, move := range moves {
			if c.roles[move] = statespace.Wanted; isShared(move) {
				c.otherLabels.InPlaceUnion(c.successors.Of(c.otherLabel(move)))
			}
		}
		if known == int(c.otherLabels.Count()) {
			break
		}
		known = int(c.otherLabels.Count())
		for move := range int32(len(c.b.Net.Source.Transitions)) {
			if isShared(move) && c.otherLabels.Test(uint(c.otherLabel(move))) {
				c.roles[move] = statespace.Wanted
			}
		}
	}
	return moves
}

package traces

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/internal/bdd"
	"github.com/pqlc/pqlc/nets/internal/intern"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A follower reads a trace label by label, and keeps the set of markings that
// its net can be in: the subset construction, on demand.
//
// It fires a silent move only once a label needs it, so a set stays small even
// after an OR-split. The price is that equal futures can have different sets:
// a branch that the trace has left out still waits to be skipped. So the reader
// says which labels can still come, and [follower.simplify] finishes the rest.
type follower struct {
	b *statespace.Behaviour
	// Each key of markings is a family of start sets, followed by a marking.
	// Each key of sets is a sorted list of numbers from markings.
	markings, sets intern.Table[int32]

	// expected bars the moves that the labels still to come have no use for. It is nil if any label can come.
	expected []statespace.Role
	// leading says which places lead to one of those labels without passing a join.
	leading []bool

	roles, restricted []statespace.Role
	// seenIn has, for each marking, the last walk that met it.
	seenIn           []int
	walks            int
	open, found, key []int32
}

// A markingSet is the number of a set of markings.
type markingSet int32

// noMarking is the empty set.
const noMarking markingSet = 0

// begin returns the set before the first label.
func (f *follower) begin(b *statespace.Behaviour) markingSet {
	startSets := begin(b)
	f.b = b
	f.roles, f.restricted = make([]statespace.Role, len(b.Net.Moves)), make([]statespace.Role, len(b.Net.Moves))
	f.leading = make([]bool, b.Net.Places())
	f.markings.Reset()
	f.sets.Reset()
	f.sets.Add(nil)
	f.found = f.appendMarking(f.found[:0], startSets, b.Net.Initial)
	return f.foundSet()
}

// expect says which labels can still come. Nil means all.
func (f *follower) expect(labels *bitset.BitSet) {
	f.expected = nil
	if labels == nil {
		return
	}
	n := &f.b.Net
	for move := range f.restricted {
		f.restricted[move] = statespace.Allowed
		if label := n.Moves[move].Label; label != statespace.Silent && !labels.Test(uint(label)) {
			f.restricted[move] = statespace.Barred
		}
	}
	n.BarFutile(f.restricted)
	n.FindLeading(f.restricted, f.leading)
	f.expected = f.restricted
	f.b.Meter.Work(32 * len(f.restricted))
}

// after returns the set that follows a label, which may be [Absent].
func (f *follower) after(set markingSet, label int32) markingSet {
	if set == noMarking || label == Absent {
		return noMarking
	}
	clear(f.roles)
	copy(f.roles, f.expected)
	for move := range f.b.Net.Source.Transitions {
		switch f.b.Net.Moves[move].Label {
		case statespace.Silent:
		case label:
			f.roles[move] = statespace.Wanted
		default:
			f.roles[move] = statespace.Barred
		}
	}
	f.b.Meter.Work(4 * len(f.roles))
	f.walk(set, func(r *statespace.Reducer, _ int32) []int32 {
		if len(r.Enabled) == 1 && f.roles[r.Enabled[0]] != statespace.Barred {
			return r.Enabled
		}
		r.Roles = f.roles
		return r.TowardsWanted()
	})
	return f.foundSet()
}

// completes reports whether a marking of the set can become final by silent moves.
func (f *follower) completes(set markingSet) (completes bool) {
	f.expect(new(bitset.BitSet))
	f.walk(set, func(r *statespace.Reducer, _ int32) []int32 {
		if completes = completes || f.b.Net.IsFinal(r.Marking); completes {
			return nil
		}
		return slices.DeleteFunc(slices.Clone(r.Stubborn(nil)), f.isBarred)
	})
	return completes
}

// simplify returns a set that has the same traces over the expected labels.
func (f *follower) simplify(set markingSet) markingSet {
	f.walk(set, func(r *statespace.Reducer, marking int32) []int32 {
		moves := f.urgentMoves(r)
		if len(moves) == 0 {
			f.found = append(f.found, marking)
		}
		return moves
	})
	return f.foundSet()
}

// urgentMoves returns a stubborn set of silent moves that there is no reason to put
// off: it is no choice, or no expected label waits for the choice.
func (f *follower) urgentMoves(r *statespace.Reducer) []int32 {
	n := &f.b.Net
	isVisible := func(move int32) bool { return n.Moves[move].Label != statespace.Silent }
	r.Roles = f.expected
	for _, seed := range r.Enabled {
		if isVisible(seed) || f.isBarred(seed) || !r.MustLeave(seed) {
			continue
		}
		input := n.Moves[seed].In[0]
		isRival := func(move int32) bool {
			return move != seed && !f.isBarred(move) && slices.Contains(n.Moves[move].In, input)
		}
		if f.leading[input.Place] && slices.ContainsFunc(r.Enabled, isRival) {
			continue
		}
		f.expected[seed] = statespace.Wanted
		moves := r.TowardsWanted()
		f.expected[seed] = statespace.Allowed
		if len(moves) == 1 || !f.leading[input.Place] && !slices.ContainsFunc(moves, isVisible) {
			return moves
		}
	}
	return nil
}

func (f *follower) isBarred(move int32) bool { return f.expected[move] == statespace.Barred }

// walk follows the silent moves that choose picks, from each marking of the set
// onwards. It leaves in f.found the markings after the visible moves that it picks.
func (f *follower) walk(set markingSet, choose func(r *statespace.Reducer, marking int32) []int32) {
	b, r := f.b, &f.b.Reducer
	f.walks++
	f.open, f.found = append(f.open[:0], f.sets.Key(int32(set))...), f.found[:0]
	for len(f.open) > 0 && b.Meter.Err() == nil {
		marking := f.open[len(f.open)-1]
		f.open = f.open[:len(f.open)-1]
		if f.seenIn[marking] == f.walks {
			continue
		}
		f.seenIn[marking] = f.walks
		key := f.markings.Key(marking)
		startSets := bdd.Family(key[0])
		r.Load(key[1:])
		if isWorthLookingAhead(r) {
			r.Roles = f.expected
			r.LookAhead()
			r.Roles = nil
			if r.HasStuckToken() {
				continue
			}
			if canonical := r.CanonicalMove(true); canonical != statespace.NoMove {
				f.open = f.appendMarking(f.open, startSets, r.Fire(canonical))
				continue
			}
		}
		for _, move := range choose(r, marking) {
			list := &f.found
			if b.Net.Moves[move].Label == statespace.Silent {
				list = &f.open
			}
			*list = f.appendMarking(*list, b.AfterMove(startSets, move), r.Fire(move))
		}
		r.Roles = nil
	}
}

// appendMarking appends the number of a marking, unless it plainly cannot complete.
func (f *follower) appendMarking(list []int32, startSets bdd.Family, tokens statespace.Marking) []int32 {
	if startSets == bdd.None || f.b.Net.ExceedsCapacity(tokens) {
		return list
	}
	f.key = append(append(f.key[:0], int32(startSets)), tokens...)
	marking, added := f.markings.Add(f.key)
	f.b.Meter.Work(32 + 4*len(f.key))
	if added {
		f.seenIn = append(f.seenIn, 0)
		f.b.Meter.Hold(statespace.NodeBytes + 4*len(f.key))
	}
	return append(list, marking)
}

func (f *follower) foundSet() markingSet {
	slices.Sort(f.found)
	f.found = slices.Compact(f.found)
	set, added := f.sets.Add(f.found)
	if added {
		f.b.Meter.Hold(statespace.NodeBytes + 4*len(f.found))
	}
	return markingSet(set)
}

package statespace

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// Successors overestimates which labels can depend directly on a label.
//
// In any run, an event can be delayed past a following one that does not depend
// on it, together with the silent events that do. So it can be delayed past any
// stretch of events whose labels are not among its successors.
//
// In a plain net a move depends on those that feed it, and one label costs a walk
// over the silent moves after it. With guards or resets, each move of that walk
// is compared once with every other.
type Successors struct {
	b *Behaviour
	// quiet has the OR-joins that fire only when nothing more is on its way to them.
	quiet map[*orJoin]bool
	// The lists are filled on first use.
	ofLabel []*bitset.BitSet
	ofMove  map[int32][]int32
}

// NewSuccessors needs the runs that count if the net has an OR-join.
func (b *Behaviour) NewSuccessors() *Successors {
	return &Successors{b: b, quiet: b.quietJoins(), ofLabel: make([]*bitset.BitSet, b.Net.Source.Labels), ofMove: map[int32][]int32{}}
}

// Of returns the successors of a label. The caller must not change them.
func (s *Successors) Of(label int32) *bitset.BitSet {
	if s.ofLabel[label] != nil {
		return s.ofLabel[label]
	}
	n, labels := &s.b.Net, new(bitset.BitSet)
	var open []int32
	for move := range int32(len(n.Source.Transitions)) {
		if n.Moves[move].Label == label {
			open = append(open, move)
		}
	}
	var seen bitset.BitSet
	for i := 0; i < len(open); i++ {
		for _, next := range s.dependents(open[i]) {
			if other := n.Moves[next].Label; other != Silent {
				labels.Set(uint(other))
			} else if !seen.Test(uint(next)) {
				seen.Set(uint(next))
				open = append(open, next)
			}
		}
	}
	s.ofLabel[label] = labels
	s.b.Meter.Work(len(n.Moves))
	s.b.Meter.Hold(labels.BinaryStorageSize())
	return labels
}

// dependents returns the moves that, directly after this one, may be unable to change places with it.
func (s *Successors) dependents(move int32) []int32 {
	dependents, known := s.ofMove[move]
	if known || s.b.Meter.Err() != nil {
		return dependents
	}
	n, first := &s.b.Net, &s.b.Net.Moves[move]
	for _, a := range first.Out {
		for _, t := range n.places[a.Place].takers {
			dependents = append(dependents, t.move)
		}
	}
	if n.HasObservers {
		isObserver := first.guarded() || len(first.Resets) > 0
		for i := range n.Moves {
			second := &n.Moves[i]
			if second.kind < dropping && (second.observes(first) || isObserver && s.disturbs(second, first)) {
				dependents = append(dependents, int32(i))
			}
		}
		s.b.Meter.Work(16 * len(n.Moves))
	}
	s.b.Meter.Hold(NodeBytes + 4*len(dependents))
	s.ofMove[move] = dependents
	return dependents
}

// observes reports whether the move's guards or resets can see what an earlier move did.
func (m *Move) observes(earlier *Move) bool {
	if !m.guarded() && len(m.Resets) == 0 {
		return false
	}
	isSeen := func(p int32) bool {
		return slices.Contains(m.inhibitors, p) || slices.Contains(m.Resets, p) || m.join != nil && m.join.watches(p)
	}
	return slices.ContainsFunc(earlier.Resets, isSeen) ||
		slices.ContainsFunc(earlier.In, func(a Arc) bool { return isSeen(a.Place) }) ||
		slices.ContainsFunc(earlier.Out, func(a Arc) bool { return slices.Contains(m.Resets, a.Place) })
}

// disturbs reports whether the later move marks a place that the earlier one
// resets or guards. Directly after a quiet join, only a move that the join has
// enabled can do that, and such a move depends on it anyway.
func (s *Successors) disturbs(later, earlier *Move) bool {
	return slices.ContainsFunc(later.Out, func(a Arc) bool {
		switch {
		case slices.Contains(earlier.Resets, a.Place):
			return true
		case earlier.join != nil && earlier.join.watches(a.Place):
			return !s.quiet[earlier.join]
		}
		return slices.Contains(earlier.inhibitors, a.Place)
	})
}

// quietJoins finds the OR-joins that fire only when nothing else can mark a place
// that they watch. The reduced graph can tell, since it keeps the order of a
// join and each move that could disturb it.
func (b *Behaviour) quietJoins() map[*orJoin]bool {
	n, r, quiet := &b.Net, &b.Reducer, map[*orJoin]bool{}
	for _, j := range n.joins {
		quiet[j] = true
	}
	r.Roles = make([]Role, len(n.Moves))
	defer func() { r.Roles = nil }()
	for node := int32(0); int(node) < len(b.Runs.states) && b.Meter.Work(8); node++ {
		for _, edge := range b.Runs.Out(node) {
			j := n.Moves[edge.Move].join
			if !quiet[j] {
				continue
			}
			r.Load(b.MarkingAt(node))
			r.Roles[edge.Move] = Barred
			r.LookAhead()
			r.Roles[edge.Move] = Allowed
			for p := int32(0); int(p) < len(n.places) && quiet[j]; p++ {
				quiet[j] = !r.mayFeed(p) || !j.watches(p)
			}
			b.Meter.Work(len(n.places))
		}
	}
	return quiet
}

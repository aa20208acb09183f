package statespace

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// This file says where a move depends on places without taking their tokens.
//
// A move with inhibitors or resets fires only while those places are empty, or
// empties them. An OR-join fires only while the places upstream of its empty
// inputs, and of no marked one, are empty. So each token of such a place has
// left before the move fires, or comes after it. That orders the move against
// the two events that make and take the token, though no token passes between them.

// A Watch is a set of places that are empty when one move, the observer, fires.
type Watch struct {
	Observer int32
	// inputs is nil if the watch is in force whenever the observer fires.
	// Otherwise the observer is an OR-join, and it is in force if none of these inputs is marked.
	inputs *bitset.BitSet
}

// covers reports whether w is in force whenever the other is.
func (w *Watch) covers(other *Watch) bool {
	return w.Observer == other.Observer && (w.inputs == nil || other.inputs != nil && other.inputs.IsSuperSet(w.inputs))
}

// Watches are the watches of one net. Other lists hold their numbers in All.
type Watches struct {
	All []Watch
	// Of lists each move's own watches. The first is in force at every firing.
	Of [][]int32
	// Entered lists, for each move, the watches into whose places it may bring a token from outside.
	Entered [][]int32

	net     *Net
	byPlace [][]int32
	// departures lists, for each move, where it may take a token out of a watch.
	departures [][]departure
	marked     bitset.BitSet
}

type departure struct{ place, watch int32 }

// NewWatches finds the watches of a net whose graph has been built.
func NewWatches(n *Net, meter *Meter) *Watches {
	w := &Watches{net: n, byPlace: make([][]int32, len(n.places)), departures: make([][]departure, len(n.Moves))}
	w.Of, w.Entered = make([][]int32, len(n.Moves)), make([][]int32, len(n.Moves))
	for i := int32(0); int(i) < len(n.Moves) && meter.Err() == nil; i++ {
		if m := &n.Moves[i]; m.guarded() || len(m.Resets) > 0 {
			w.addObserver(i, meter)
		}
	}
	for i := int32(0); int(i) < len(n.Moves) && meter.Err() == nil; i++ {
		if n.Moves[i].kind < dropping { // canonical moves stand for no event
			w.findCrossings(i, meter)
		}
	}
	return w
}

func (w *Watches) addObserver(i int32, meter *Meter) {
	add := func(inputs *bitset.BitSet) int32 {
		w.Of[i], w.All = append(w.Of[i], int32(len(w.All))), append(w.All, Watch{i, inputs})
		return int32(len(w.All) - 1)
	}
	watch := func(p, number int32) {
		w.byPlace[p] = append(w.byPlace[p], number)
		meter.Hold(4)
	}
	m, always := &w.net.Moves[i], add(nil)
	for _, p := range slices.Concat(m.inhibitors, m.Resets) {
		watch(p, always)
	}
	if m.join == nil {
		return
	}
	for position, a := range m.join.inputs() {
		watch(a.Place, add(bitset.New(uint(len(m.In))).Set(uint(position))))
	}
	for p, inputs := range m.join.awaited {
		if inputs == nil || !meter.Work(4*len(w.Of[i])) {
			continue
		}
		same := func(other int32) bool { return inputs.Equal(w.All[other].inputs) }
		if at := slices.IndexFunc(w.Of[i], same); at >= 0 {
			watch(int32(p), w.Of[i][at])
		} else {
			watch(int32(p), add(inputs))
		}
	}
}

// findCrossings leaves out a move that passes a token on inside a watch. The
// moves before and after it are ordered against the observer, and so is it.
func (w *Watches) findCrossings(i int32, meter *Meter) {
	m := &w.net.Moves[i]
	within := func(watch int32, arcs []Arc) bool {
		return slices.ContainsFunc(arcs, func(a Arc) bool {
			meter.Work(4 * len(w.byPlace[a.Place]))
			return slices.ContainsFunc(w.byPlace[a.Place], func(other int32) bool { return w.All[other].covers(&w.All[watch]) })
		})
	}
	for _, a := range m.Out {
		for _, watch := range w.byPlace[a.Place] {
			// An OR-join need not take the input that lies within.
			if meter.Err() == nil && (m.join != nil || !within(watch, m.In)) {
				w.Entered[i] = append(w.Entered[i], watch)
			}
		}
	}
	depart := func(p int32) {
		for _, watch := range w.byPlace[p] {
			if meter.Err() == nil && !within(watch, m.Out) {
				w.departures[i] = append(w.departures[i], departure{p, watch})
			}
		}
	}
	for _, a := range m.In {
		depart(a.Place)
	}
	for _, p := range m.Resets {
		depart(p)
	}
	if m.join != nil {
		// Gathering hides which inputs were marked. Either the next firing finds
		// one of them empty, or its token descends from this firing.
		w.departures[i] = append(w.departures[i], departure{m.join.store(), w.Of[i][0]})
	}
	meter.Hold(4*len(w.Entered[i]) + 8*len(w.departures[i]))
}

// MayLeaveOrObserve reports whether the move may take a token out of a watch, or has watches of its own.
func (w *Watches) MayLeaveOrObserve(move int32) bool {
	return len(w.departures[move]) > 0 || len(w.Of[move]) > 0
}

// AppendInForce appends the move's own watches that are in force when it fires at the marking.
func (w *Watches) AppendInForce(list []int32, move int32, at Marking) []int32 {
	own := w.Of[move]
	if len(own) < 2 {
		return append(list, own...)
	}
	w.marked.ClearAll()
	for position, a := range w.net.Moves[move].In {
		if _, isMarked := slices.BinarySearch(at, a.Place); isMarked {
			w.marked.Set(uint(position))
		}
	}
	for _, watch := range own {
		if inputs := w.All[watch].inputs; inputs == nil || inputs.IntersectionCardinality(&w.marked) == 0 {
			list = append(list, watch)
		}
	}
	return list
}

// AppendLeft appends the watches out of which the move takes a token when it fires at the marking.
func (w *Watches) AppendLeft(list []int32, move int32, at Marking) []int32 {
	for _, d := range w.departures[move] {
		if _, isMarked := slices.BinarySearch(at, d.place); isMarked {
			list = append(list, d.watch)
		}
	}
	return list
}

// AppendSuspended appends the watches that are not in force at the next firing
// of their OR-join, although its marking will suggest so: the move has gathered
// the token of one of their inputs.
func (w *Watches) AppendSuspended(list []int32, move int32) []int32 {
	m := &w.net.Moves[move]
	if m.kind != gathering {
		return list
	}
	position := uint(w.net.Moves[m.Origin].join.position(m.In[0].Place))
	for _, watch := range w.Of[m.Origin][1:] {
		if w.All[watch].inputs.Test(position) {
			list = append(list, watch)
		}
	}
	return list
}

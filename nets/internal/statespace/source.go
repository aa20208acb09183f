// Package statespace fires a Petri net, and builds a reduced graph of its
// markings that holds at least one interleaving of every run.
//
// A [Source] is lowered to a [Net], whose silent moves make one choice at a
// time. At each marking a [Reducer] picks a stubborn set of the enabled moves:
// in any firing sequence that completes, one of them can be brought to the
// front without changing the run. Trying only those keeps every run, and keeps
// a marking that cannot complete if there is one. A [Behaviour] holds the
// resulting graph, which the packages soundness, relations and traces read.
//
// The package uses these words. A move is a transition of the lowered net. The
// takers and givers of a place are the moves that have it as an input, and as an
// output. An observer is a move that depends on a place without taking its
// token: one with an inhibitor or a reset, or an OR-join.
//
// The graph of an ordinary model has about as many markings as the net has
// transitions. At worst it is exponential, so a [Meter] limits every search.
package statespace

// A Source is a valid net without its names and its drawing. The fields that
// have no comment mean what those of nets.Net do.
type Source struct {
	// Places and Labels are how many of each there are.
	Places, Labels int
	Transitions    []Transition

	Initial []Arc
	Starts  []int32
	// Finals has no empty marking.
	Finals [][]Arc

	// Translated says that the net stands for a diagram. Its places then need
	// not lie on a path to an end, and a path may end by dropping its token.
	Translated bool
}

// A Transition of a source.
type Transition struct {
	In, Out            []Arc
	Upstream           [][]int32
	AnyOut             bool
	Inhibitors, Resets []int32

	// Label is the number of the visible label, or [Silent].
	Label int32
	// Task numbers, from one, the modeller's node that occurs when the transition
	// fires. It is zero for a helper, which soundness does not ask to fire.
	Task int32
	// Within is, if not zero, another task. This one need not occur if that one never does.
	Within int32
}

// Silent is the label of a transition or a move that has none.
const Silent = -1

// An Arc is a number of tokens on, from or to a place.
type Arc struct{ Place, Weight int32 }

// A Run is a firing sequence of a source, with the causal order of its events.
type Run struct {
	// Start is the subset of [Source.Starts] that the run begins with.
	Start  []int32
	Events []Occurrence
}

// An Occurrence is one event of a run.
type Occurrence struct {
	Transition int32
	// Out lists the places that an OR-split chose.
	Out []int32
	// Causes lists, in rising order, the earlier events whose tokens this one took.
	Causes []int32
}

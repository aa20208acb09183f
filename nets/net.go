// Package nets holds Petri nets and decides their behaviour: soundness, the
// relations between their labels, and the runs that show them.
package nets

// A Net is a labelled Petri net. Beyond plain places and transitions it has
// the few extensions that BPMN and EPCs need in order to be translated exactly.
type Net struct {
	Notation    Notation
	Places      []Place
	Transitions []Transition

	// Initial is the first marking. It is empty when Starts is not.
	Initial []Arc
	// Starts are the start places of an EPC: a run begins with one token on
	// each place of a non-empty subset.
	Starts []int32
	// Finals are the declared final markings. With none, a run completes with
	// tokens only on sink places, at most one on each.
	Finals [][]Arc

	// Diagram is what the modeller drew. It is nil for a plain net without a layout.
	Diagram *Diagram
	// Simplifications say where the net may behave otherwise than the model that it was made from.
	Simplifications []Simplification
}

// A Notation is the language that a net was drawn in. It decides whose nodes
// soundness speaks of: the net's own, or those of its diagram.
type Notation uint8

// The notations.
const (
	PetriNet Notation = iota
	BPMN
	EPC
)

// A Place holds tokens.
type Place struct {
	// Name is how a diagnosis refers to the place.
	Name string
	// Node is the diagram node that the place stands for or leads into, if any.
	Node NodeID
}

// A Transition moves tokens.
type Transition struct {
	// Label is the visible label as the model spells it, or empty if silent. Where a glossary
	// applies it is the term, and Wording is what the model has in its place.
	Label, Wording string
	// Name is how a diagnosis refers to a silent transition.
	Name string
	// Node is the diagram node that occurs when the transition fires, if any.
	Node NodeID
	// Line is where the file declares a transition that has no Node, counted from one; or zero.
	Line int32

	// In and Out name each place at most once.
	In, Out []Arc

	// Upstream makes the transition an OR-join. Upstream[i] lists the places
	// from which a token can reach In[i] without passing the join. The join is
	// enabled when an input is marked and no token lies upstream of an empty
	// input and of no marked one. It takes one token from each marked input.
	// The lists are taken as they stand, and may name any place.
	Upstream [][]int32
	// AnyOut makes the transition an OR-split: it marks any non-empty subset of Out.
	AnyOut bool

	// Inhibitors are places that must be empty for the transition to fire.
	Inhibitors []int32
	// Resets are places that are emptied after In is taken and before Out is
	// marked. Only tokens taken through In are causes of the event.
	Resets []int32

	// Routing is nil unless the transition takes a branch or may change a variable. It has no bearing on when it fires.
	Routing *Routing
}

// An Arc is a number of tokens on, from or to a place.
type Arc struct {
	Place  int32
	Weight int32
}

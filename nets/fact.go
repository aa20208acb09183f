package nets

// A PairFact is a stored fact about the order or the roles of two labels X and
// Y. Like a [Relation], it is false unless both occur. A trace is the visible
// labels of a complete firing sequence.
type PairFact uint8

// The facts about two labels. Their numbers are part of the index format.
const (
	// Follows: some trace has a Y later than an X.
	Follows PairFact = iota
	// DirectlyFollows: some trace has a Y directly after an X.
	DirectlyFollows
	// Precedes: in every trace, each Y has an earlier X.
	Precedes
	// Responds: in every trace, each X has a later Y.
	Responds
	// RepeatsWithout: some trace has two X with no Y between them.
	RepeatsWithout
	// Complementary: every trace has X or Y, though neither is in every trace.
	Complementary
	// SharesRole: some run has an X-event and a different Y-event whose nodes share a role.
	SharesRole

	// PairFactCount is the number of these facts. A later release may raise it.
	PairFactCount = iota
)

// String returns the name of the fact's column in an index.
func (f PairFact) String() string {
	return [PairFactCount]string{
		"follows", "directly_follows", "precedes", "responds", "repeats_without", "complementary", "shares_role",
	}[f]
}

// Symmetric reports whether the fact holds for (X, Y) exactly when it does for (Y, X).
func (f PairFact) Symmetric() bool { return f == Complementary || f == SharesRole }

// A LabelFact is a stored fact about where a label X stands in the traces. It
// is false unless X occurs.
type LabelFact uint8

// The facts about one label. Their numbers are part of the index format.
const (
	// CanStart: some trace starts with X.
	CanStart LabelFact = iota
	// CanEnd: some trace ends with X.
	CanEnd
	// AlwaysStarts: every trace starts with X, so none is empty.
	AlwaysStarts
	// AlwaysEnds: every trace ends with X, so none is empty.
	AlwaysEnds
	// OnePredecessor: X is never first, and just one label can come directly before it.
	OnePredecessor
	// OneSuccessor: X is never last, and just one label can come directly after it.
	OneSuccessor

	// LabelFactCount is the number of these facts. A later release may raise it.
	LabelFactCount = iota
)

// String returns the name of the fact's column in an index.
func (f LabelFact) String() string {
	return [LabelFactCount]string{
		"can_start", "can_end", "always_starts", "always_ends", "one_predecessor", "one_successor",
	}[f]
}

// HoldsPair reports whether the fact holds between labels x and y.
func (r *Relations) HoldsPair(fact PairFact, x, y int) bool {
	return r.PairFacts[fact][x*len(r.Occurs)+y/64]>>(y%64)&1 != 0
}

// HoldsLabel reports whether the fact holds for label x.
func (r *Relations) HoldsLabel(fact LabelFact, x int) bool {
	return r.LabelFacts[fact][x/64]>>(x%64)&1 != 0
}

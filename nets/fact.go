package nets

import "github.com/pqlc/pqlc/nets/facts"

// The three types of this file number three stretches of the table in package
// facts, which says what each fact means. A new fact is added to that table alone.
const (
	firstPairFact  = facts.Follows
	firstLabelFact = facts.CanStart
	firstLaterFact = facts.OneSuccessor + 1
)

// A Relation is a stored fact about the runs that have two tasks X and Y.
type Relation uint8

// The relations.
const (
	Together          = Relation(facts.Together)
	Requires          = Relation(facts.Requires)
	Exclusive         = Relation(facts.Exclusive)
	Inseparable       = Relation(facts.Inseparable)
	CausalPair        = Relation(facts.CausalPair)
	ConcurrentPair    = Relation(facts.ConcurrentPair)
	NonCausalPair     = Relation(facts.NonCausalPair)
	NonConcurrentPair = Relation(facts.NonConcurrentPair)
	AllCausalRun      = Relation(facts.AllCausalRun)
	AllConcurrentRun  = Relation(facts.AllConcurrentRun)
	NoCausalRun       = Relation(facts.NoCausalRun)
	NoConcurrentRun   = Relation(facts.NoConcurrentRun)

	// RelationCount is the number of relations.
	RelationCount = iota
)

// String returns the name of the relation's column in an index.
func (r Relation) String() string { return facts.Fact(r).String() }

// A PairFact is a stored fact about the order or the roles of two labels X and Y.
type PairFact uint8

// The facts about two labels.
const (
	Follows         = PairFact(facts.Follows - firstPairFact)
	DirectlyFollows = PairFact(facts.DirectlyFollows - firstPairFact)
	Precedes        = PairFact(facts.Precedes - firstPairFact)
	Responds        = PairFact(facts.Responds - firstPairFact)
	RepeatsWithout  = PairFact(facts.RepeatsWithout - firstPairFact)
	Complementary   = PairFact(facts.Complementary - firstPairFact)
	SharesRole      = PairFact(facts.SharesRole - firstPairFact)

	// PairFactCount is the number of these facts.
	PairFactCount = iota
)

func (f PairFact) inTable() facts.Fact { return firstPairFact + facts.Fact(f) }

// String returns the name of the fact's column in an index.
func (f PairFact) String() string { return f.inTable().String() }

// Symmetric reports whether the fact holds for (X, Y) exactly when it does for (Y, X).
func (f PairFact) Symmetric() bool { return f.inTable().Symmetric() }

// A LabelFact is a stored fact about where a label X stands in the traces.
type LabelFact uint8

// The facts about one label.
const (
	CanStart       = LabelFact(facts.CanStart - firstLabelFact)
	CanEnd         = LabelFact(facts.CanEnd - firstLabelFact)
	AlwaysStarts   = LabelFact(facts.AlwaysStarts - firstLabelFact)
	AlwaysEnds     = LabelFact(facts.AlwaysEnds - firstLabelFact)
	OnePredecessor = LabelFact(facts.OnePredecessor - firstLabelFact)
	OneSuccessor   = LabelFact(facts.OneSuccessor - firstLabelFact)

	// LabelFactCount is the number of these facts.
	LabelFactCount = iota
)

func (f LabelFact) inTable() facts.Fact { return firstLabelFact + facts.Fact(f) }

// String returns the name of the fact's column in an index.
func (f LabelFact) String() string { return f.inTable().String() }

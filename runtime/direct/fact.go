package direct

import "github.com/pqlc/pqlc/runtime/internal/facts"

// A Fact is a column of the index: a flag for each label of a model, or a
// matrix with a bit for each pair. It is false unless its labels occur.
type Fact uint8

// The flags and the matrices that predicates are made of. Package nets defines each.
const (
	Occurs         = Fact(facts.Occurs)
	Always         = Fact(facts.Always)
	CanStart       = Fact(facts.CanStart)
	CanEnd         = Fact(facts.CanEnd)
	AlwaysStarts   = Fact(facts.AlwaysStarts)
	AlwaysEnds     = Fact(facts.AlwaysEnds)
	OnePredecessor = Fact(facts.OnePredecessor)
	OneSuccessor   = Fact(facts.OneSuccessor)

	Together          = Fact(facts.Together)
	Requires          = Fact(facts.Requires)
	Exclusive         = Fact(facts.Exclusive)
	Inseparable       = Fact(facts.Inseparable)
	CausalPair        = Fact(facts.CausalPair)
	ConcurrentPair    = Fact(facts.ConcurrentPair)
	NonCausalPair     = Fact(facts.NonCausalPair)
	NonConcurrentPair = Fact(facts.NonConcurrentPair)
	AllCausalRun      = Fact(facts.AllCausalRun)
	AllConcurrentRun  = Fact(facts.AllConcurrentRun)
	NoCausalRun       = Fact(facts.NoCausalRun)
	NoConcurrentRun   = Fact(facts.NoConcurrentRun)
	Follows           = Fact(facts.Follows)
	DirectlyFollows   = Fact(facts.DirectlyFollows)
	Precedes          = Fact(facts.Precedes)
	Responds          = Fact(facts.Responds)
	RepeatsWithout    = Fact(facts.RepeatsWithout)
	Complementary     = Fact(facts.Complementary)
	SharesRole        = Fact(facts.SharesRole)
)

// These say that both tasks occur and an order rule holds. They are worked out in
// each model, for tasks of several labels, and so have no [Matrix].
const (
	AlternatelyPrecedes = Fact(facts.AlternatelyPrecedes)
	AlternatelyResponds = Fact(facts.AlternatelyResponds)
	ChainPrecedes       = Fact(facts.ChainPrecedes)
	ChainResponds       = Fact(facts.ChainResponds)
)

func (f Fact) stored() facts.Fact { return facts.Fact(f) }

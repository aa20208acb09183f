package facts

import (
	"slices"

	"github.com/pqlc/pqlc/index"
)

// A Fact is something that can hold of one or two tasks in a model. It is false
// unless its tasks occur. Package nets defines the stored ones.
type Fact uint8

// The stored facts about one task.
const (
	Occurs Fact = iota
	Always
	CanStart
	CanEnd
	AlwaysStarts
	AlwaysEnds
	OnePredecessor
	OneSuccessor
	firstBinary
)

// The stored facts about two tasks.
const (
	Together Fact = firstBinary + iota
	Requires
	Exclusive
	Inseparable
	CausalPair
	ConcurrentPair
	NonCausalPair
	NonConcurrentPair
	AllCausalRun
	AllConcurrentRun
	NoCausalRun
	NoConcurrentRun
	Follows
	DirectlyFollows
	Precedes
	Responds
	RepeatsWithout
	Complementary
	SharesRole
	firstDerived
)

// The derived facts say that both tasks occur and an order rule holds. For
// single labels those rules follow from OnePredecessor, OneSuccessor and
// RepeatsWithout, which mean nothing for tasks of several.
const (
	AlternatelyPrecedes Fact = firstDerived + iota
	AlternatelyResponds
	ChainPrecedes
	ChainResponds
)

// names of the stored facts are those of the index's columns.
var names = [...]string{
	Occurs: "occurs", Always: "always", CanStart: "can_start", CanEnd: "can_end",
	AlwaysStarts: "always_starts", AlwaysEnds: "always_ends", OnePredecessor: "one_predecessor", OneSuccessor: "one_successor",
	Together: "together", Requires: "requires", Exclusive: "exclusive", Inseparable: "inseparable",
	CausalPair: "causal_pair", ConcurrentPair: "concurrent_pair", NonCausalPair: "non_causal_pair", NonConcurrentPair: "non_concurrent_pair",
	AllCausalRun: "all_causal_run", AllConcurrentRun: "all_concurrent_run", NoCausalRun: "no_causal_run", NoConcurrentRun: "no_concurrent_run",
	Follows: "follows", DirectlyFollows: "directly_follows", Precedes: "precedes", Responds: "responds",
	RepeatsWithout: "repeats_without", Complementary: "complementary", SharesRole: "shares_role",
	AlternatelyPrecedes: "alternately_precedes", AlternatelyResponds: "alternately_responds",
	ChainPrecedes: "chain_precedes", ChainResponds: "chain_responds",
}

var columns = func() (columns [firstDerived]index.Fact) {
	for fact := range columns {
		var ok bool
		if columns[fact], ok = index.LookupFact(names[fact]); !ok {
			panic("runtime: the index stores no fact " + names[fact])
		}
	}
	return columns
}()

// Named returns the fact with a name. It serves the table of predicates, so an
// unknown name is a fault of pqlc and not of a query.
func Named(name string) Fact {
	fact := slices.Index(names[:], name)
	if fact < 0 {
		panic("runtime: there is no fact " + name)
	}
	return Fact(fact)
}

func (f Fact) String() string { return names[f] }

// Derived reports whether the fact has no column, so that only [View.Bound] and [Decider] know it.
func (f Fact) Derived() bool { return f >= firstDerived }

// Column returns the column of an index that has a stored fact for single labels.
func (f Fact) Column() index.Fact { return columns[f] }

// Unary reports whether the fact is about one task.
func (f Fact) Unary() bool { return f < firstBinary }

// Symmetric reports whether the order of a stored fact's two tasks does not matter.
func (f Fact) Symmetric() bool { return f.Column().Symmetric() }

// HoldsForSomePair reports whether the fact holds for two tasks exactly when it does for a label of each.
func (f Fact) HoldsForSomePair() bool {
	const shownByOnePair = 1<<Occurs | 1<<CanStart | 1<<CanEnd | 1<<Together | 1<<Follows | 1<<DirectlyFollows | 1<<SharesRole |
		1<<CausalPair | 1<<ConcurrentPair | 1<<NonCausalPair | 1<<NonConcurrentPair
	return uint64(shownByOnePair)>>f&1 != 0
}

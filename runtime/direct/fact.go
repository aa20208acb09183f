package direct

import "github.com/pqlc/pqlc/nets/facts"

// A Fact is a column of the index: a flag for each label of a model, or a
// matrix with a bit for each pair. It is false unless its labels occur.
type Fact uint8

// The facts that generated Go can name. Package facts defines each. The last
// four are worked out in each model, and so have no [Matrix].
const (
	Occurs Fact = iota
	Always
	CanStart
	CanEnd
	AlwaysStarts
	AlwaysEnds
	OnePredecessor
	OneSuccessor
	Together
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
	AlternatelyPrecedes
	AlternatelyResponds
	ChainPrecedes
	ChainResponds
)

// inTable lists the facts in the order of the constants, whose values are released and stay.
var inTable = func() (all []facts.Fact) {
	var binary []facts.Fact
	for fact := range facts.Fact(facts.CountIn(2)) {
		if fact.Unary() {
			all = append(all, fact)
		} else {
			binary = append(binary, fact)
		}
	}
	all = append(append(all, binary...), facts.AlternatelyPrecedes, facts.AlternatelyResponds, facts.ChainPrecedes, facts.ChainResponds)
	return all
}()

// A fact of index format 3 or later is named by a constant such as
//
//	const NewFact = later + Fact(facts.NewFact)
const later = ChainResponds + 1

func (f Fact) stored() facts.Fact {
	if f >= later {
		return facts.Fact(f - later)
	}
	return inTable[f]
}

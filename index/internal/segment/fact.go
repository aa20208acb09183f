package segment

import "github.com/pqlc/pqlc/nets"

// A Fact is a stored column about labels. In the order of their numbers they are
// each [nets.Relation], Occurs and Always, each [nets.PairFact] and each [nets.LabelFact].
type Fact uint8

// The facts of format 1 that are about one label.
const (
	Occurs Fact = nets.RelationCount + iota
	Always
)

const (
	firstPairFact  = Always + 1
	firstLabelFact = firstPairFact + nets.PairFactCount

	// FactCount is the number of facts.
	FactCount = nets.RelationCount + 2 + nets.PairFactCount + nets.LabelFactCount

	// SharesRole is the one fact that depends on properties.
	SharesRole = firstPairFact + Fact(nets.SharesRole)
)

// These fail to compile once a fact has no bit in a cell, or no number in a posting's key.
const (
	_ = uint(presentBit - FactCount)
	_ = uint(present - FactCount)
)

// factsIn returns the number of facts that a format version stores.
func factsIn(version int) Fact {
	if version == 1 {
		return firstPairFact
	}
	return FactCount
}

func (f Fact) String() string {
	switch {
	case f >= firstLabelFact:
		return nets.LabelFact(f - firstLabelFact).String()
	case f >= firstPairFact:
		return nets.PairFact(f - firstPairFact).String()
	case f == Occurs:
		return "occurs"
	case f == Always:
		return "always"
	}
	return nets.Relation(f).String()
}

// Unary reports whether the fact is about one label.
func (f Fact) Unary() bool { return f == Occurs || f == Always || f >= firstLabelFact }

// Symmetric reports whether the fact holds for (x, y) exactly when it does for (y, x).
func (f Fact) Symmetric() bool {
	if f >= firstPairFact {
		return f < firstLabelFact && nets.PairFact(f-firstPairFact).Symmetric()
	}
	const symmetric = 1<<nets.Together | 1<<nets.Exclusive | 1<<nets.Inseparable | 1<<nets.ConcurrentPair |
		1<<nets.NonConcurrentPair | 1<<nets.AllConcurrentRun | 1<<nets.NoConcurrentRun
	return symmetric>>f&1 != 0
}

// in returns the field of a model's relations that holds the fact.
func (f Fact) in(r *nets.Relations) *[]uint64 {
	switch {
	case f >= firstLabelFact:
		return &r.LabelFacts[f-firstLabelFact]
	case f >= firstPairFact:
		return &r.PairFacts[f-firstPairFact]
	case f == Occurs:
		return &r.Occurs
	case f == Always:
		return &r.Always
	}
	return &r.Matrices[f]
}

// binaryFacts and unaryFacts list the facts of each kind in ascending order.
var binaryFacts, unaryFacts = func() (binary [nets.RelationCount + nets.PairFactCount]Fact, unary [2 + nets.LabelFactCount]Fact) {
	binaries, unaries := binary[:0], unary[:0]
	for fact := range Fact(FactCount) {
		if fact.Unary() {
			unaries = append(unaries, fact)
		} else {
			binaries = append(binaries, fact)
		}
	}
	return binary, unary
}()

package segment

import "github.com/pqlc/pqlc/nets/facts"

// A Fact is a stored column about labels.
type Fact = facts.Fact

// FactCount is the number of facts that the present format stores.
const FactCount = facts.Count

// This fails to compile once a fact has no number in a posting's key.
const _ = uint(int(present) - FactCount)

// factsIn returns the number of facts that a format version stores.
func factsIn(version int) Fact { return Fact(facts.CountIn(version)) }

// binaryFacts and unaryFacts list the facts of each kind in ascending order.
var binaryFacts, unaryFacts = func() (binary, unary []Fact) {
	for fact := range Fact(FactCount) {
		if fact.Unary() {
			unary = append(unary, fact)
		} else {
			binary = append(binary, fact)
		}
	}
	return binary, unary
}()

package predicate

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets/facts"
)

// A Literal is a fact about a predicate's tasks, or its negation.
type Literal struct {
	Fact    facts.Fact
	Of      ir.Operands
	Negated bool
}

func (l Literal) not() Literal {
	l.Negated = !l.Negated
	return l
}

// implies knows that a fact is false unless its tasks occur.
func (l Literal) implies(other Literal) bool {
	needs := func(l, occurs Literal) bool {
		return !l.Negated && occurs.Fact == facts.Occurs && !occurs.Negated && (l.Of == occurs.Of || l.Of == ir.XY || l.Of == ir.YX)
	}
	return l == other || needs(l, other) || needs(other.not(), l.not())
}

// A Term holds where each of its literals does.
type Term []Literal

func (t Term) implies(l Literal) bool {
	return slices.ContainsFunc(t, func(own Literal) bool { return own.implies(l) })
}

// within reports whether the other term holds wherever this one does.
func (t Term) within(other Term) bool {
	return !slices.ContainsFunc(other, func(l Literal) bool { return !t.implies(l) })
}

// negate multiplies out the negation of a formula: each term of the result
// contradicts one literal of each given term. It leaves out the terms that
// cannot hold and those that another covers, as each costs a product.
func negate(terms []Term) []Term {
	negation := []Term{nil}
	for _, term := range terms {
		var longer []Term
		for _, start := range negation {
			for _, literal := range term {
				if start.implies(literal) {
					continue
				}
				next := start
				if !start.implies(literal.not()) {
					next = append(slices.Clip(start), literal.not())
				}
				if !slices.ContainsFunc(longer, next.within) {
					longer = append(slices.DeleteFunc(longer, func(t Term) bool { return t.within(next) }), next)
				}
			}
		}
		negation = longer
	}
	return negation
}

// String names the facts, with a prime on one whose tasks are swapped.
func (t Term) String() string {
	texts := make([]string, len(t))
	for i, l := range t {
		texts[i] = l.Fact.String()
		if l.Of == ir.YX {
			texts[i] += "′"
		}
		if l.Negated {
			texts[i] = "not " + texts[i]
		}
	}
	return strings.Join(texts, " and ")
}

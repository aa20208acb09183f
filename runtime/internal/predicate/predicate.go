// Package predicate turns the table of predicates in package ir into formulas
// over the facts that an index stores.
//
// Each predicate gets two formulas in disjunctive normal form: one for where it
// holds, and one for where it fails. That form is what a construction needs:
// "some task y makes the formula true" splits over the terms, and each term is
// then one product of a matrix and a vector.
package predicate

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/facts"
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

// A Term holds where each of its literals does.
type Term []Literal

// A Predicate is a row of ir's table, with its meaning in stored facts.
type Predicate struct {
	ir.Definition
	// The predicate holds where a term of holds does, and fails where a term of fails does.
	holds, fails []Term
	// Strict is the predicate without its vacuous truth: it fails where no run
	// has both tasks. For most predicates it is the predicate itself.
	Strict *Predicate
}

// Terms returns the terms of which one holds exactly where the predicate has a value.
func (p *Predicate) Terms(value bool) []Term {
	if value {
		return p.holds
	}
	return p.fails
}

// Holds decides the predicate, given the value of the fact in each of its literals.
func (p *Predicate) Holds(fact func(Literal) bool) bool {
	contradicts := func(l Literal) bool { return fact(l) == l.Negated }
	for _, term := range p.fails {
		if !slices.ContainsFunc(term, contradicts) {
			return false
		}
	}
	return true
}

// Of returns a predicate of ir's table.
func Of(p ir.Predicate) *Predicate { return table[p] }

var table = func() (all []*Predicate) {
	for _, p := range ir.Predicates() {
		all = append(all, define(p.Definition(), p.Formula()))
	}
	return all
}()

// define turns each clause round: the predicate fails where all literals of one are false.
func define(d ir.Definition, formula ir.Formula) *Predicate {
	fails := make([]Term, len(formula))
	for i, clause := range formula {
		for _, l := range clause {
			fails[i] = append(fails[i], Literal{facts.Named(l.Fact), l.Of, !l.Negated})
		}
	}
	p := failingWhere(d, fails)
	if d.Vacuous() {
		p.Strict = failingWhere(d, append(slices.Clone(fails), Term{{Fact: facts.Together, Of: ir.XY, Negated: true}}))
	}
	return p
}

func failingWhere(d ir.Definition, fails []Term) *Predicate {
	p := &Predicate{Definition: d, holds: negate(fails), fails: fails}
	p.Strict = p
	return p
}

// negate multiplies out the negation of a formula: each term of the result
// contradicts one literal of each given term.
func negate(terms []Term) []Term {
	negation := []Term{nil}
	for _, term := range terms {
		var longer []Term
		for _, start := range negation {
			for _, literal := range term {
				longer = append(longer, append(slices.Clip(start), literal.not()))
			}
		}
		negation = longer
	}
	return negation
}

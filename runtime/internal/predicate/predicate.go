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

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// A Predicate is a row of ir's table, with its meaning in facts.
type Predicate struct {
	ir.Definition
	// The predicate holds where a term of holds does, and fails where a term of fails does.
	holds, fails []Term
	// several is the predicate as it must be put for a task of several labels.
	several *Predicate
	columns []index.Fact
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

// For returns the predicate in a form that is right for tasks with so many labels.
func (p *Predicate) For(xs, ys int) *Predicate {
	if xs > 1 || ys > 1 {
		return p.several
	}
	return p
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

// Of returns a predicate of ir's table. One that counts has no terms: see [Counting].
func Of(p ir.Predicate) *Predicate { return table[p] }

// Counting returns two predicates for one that counts: it holds where the first
// does, and fails where the second does. They are equal up to a count of one.
func Counting(p ir.Predicate, times int) (sufficient, necessary *Predicate) {
	enough, needed := p.CountFormula(times)
	return define(p.Definition(), enough), define(p.Definition(), needed)
}

// Rule returns an instruction's order rule about tasks with the given labels.
func Rule(in *ir.Instruction, x, y []string) nets.Rule {
	template, ok := nets.LookupTemplate(in.Predicate.String())
	if !ok {
		panic("runtime: " + in.Predicate.String() + " is no order rule")
	}
	return nets.Rule{Template: template, X: x, Y: y, Count: int(in.Times)}
}

// Columns returns the columns that an instruction's predicate reads for single labels.
func Columns(in *ir.Instruction) []index.Fact {
	if p := Of(in.Predicate); p.Family != ir.Counting {
		return p.columns
	}
	sufficient, necessary := Counting(in.Predicate, int(in.Times))
	return append(sufficient.columns, necessary.columns...)
}

var table = func() (all []*Predicate) {
	for _, p := range ir.AllPredicates() {
		all = append(all, define(p.Definition(), p.Formula()))
	}
	return all
}()

// failing turns each clause round: a formula fails where all literals of one are false.
func failing(formula ir.Formula) []Term {
	fails := make([]Term, len(formula))
	for i, clause := range formula {
		for _, l := range clause {
			fails[i] = append(fails[i], Literal{stored.Named(l.Fact), l.Of, !l.Negated})
		}
	}
	return fails
}

func define(d ir.Definition, formula ir.Formula) *Predicate {
	fails := failing(formula)
	p := failingWhere(d, fails)
	for _, l := range slices.Concat(fails...) {
		p.columns = append(p.columns, l.Fact)
	}
	if lifted, differs := formula.Lifted(); differs {
		p.several = failingWhere(d, failing(lifted))
	}
	if d.Vacuous() {
		p.Strict = failingWhere(d, append(slices.Clone(fails), Term{{facts.Together, ir.XY, true}}))
	}
	return p
}

func failingWhere(d ir.Definition, fails []Term) *Predicate {
	p := &Predicate{Definition: d, holds: negate(fails), fails: fails}
	p.Strict, p.several = p, p
	return p
}

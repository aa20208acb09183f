package ir

import "slices"

// A Formula says what a predicate means for tasks of one label, in terms of
// the facts that an index stores. It holds if each of its clauses does.
type Formula []Clause

// A Clause holds if one of its literals does.
type Clause []Literal

// A Literal is a stored fact, or its complement.
type Literal struct {
	// Fact names a column of the index. A fact is false unless its tasks occur.
	Fact    string
	Of      Operands
	Negated bool
}

// Operands says which of a predicate's tasks a fact is about.
type Operands uint8

// The operands. A fact of two tasks that is about X is about X and X.
const (
	X Operands = iota
	Y
	XY
	YX
)

// Pick returns the tasks that a fact is about. A fact of one task gets it twice.
func Pick[T any](of Operands, x, y T) (first, second T) {
	switch of {
	case X:
		return x, x
	case Y:
		return y, y
	case XY:
		return x, y
	}
	return y, x
}

func is(fact string, of Operands) Literal  { return Literal{fact, of, false} }
func not(fact string, of Operands) Literal { return Literal{fact, of, true} }

// The parts that several rows of the table share.
var (
	absentX = not("occurs", X)
	absentY = not("occurs", Y)

	precedence     = Clause{absentY, is("precedes", XY)}
	response       = Clause{absentX, is("responds", XY)}
	alternatingX   = Clause{not("repeats_without", XY)}
	alternatingY   = Clause{not("repeats_without", YX)}
	adjacentIfX    = Clause{absentX, is("directly_follows", XY)}
	adjacentIfY    = Clause{absentY, is("directly_follows", XY)}
	oneSuccessor   = Clause{absentX, is("one_successor", X)}
	onePredecessor = Clause{absentY, is("one_predecessor", Y)}
	apart          = Clause{not("together", XY)}
	choice         = Clause{is("always", X), is("always", Y), is("complementary", XY)}
)

// Formula returns what a predicate that is not [Counting] means. The caller
// must not change it.
func (p Predicate) Formula() Formula { return table[p].formula }

// Lifted returns the formula for tasks of several labels, and whether that differs.
// The facts behind the alternate and chain rules mean nothing for such tasks, so a
// clause with one becomes: the rule's trigger does not occur, or the rule holds.
// Those new facts are in no column, and are worked out in each model.
func (f Formula) Lifted() (lifted Formula, differs bool) {
	lifted = slices.Clone(f)
	for i, clause := range f {
		for _, l := range clause {
			switch {
			case l.Fact == "one_successor":
				lifted[i] = Clause{absentX, is("chain_responds", XY)}
			case l.Fact == "one_predecessor":
				lifted[i] = Clause{absentY, is("chain_precedes", XY)}
			case l.Fact == "repeats_without" && l.Of == XY:
				lifted[i] = Clause{absentX, is("alternately_responds", XY)}
			case l.Fact == "repeats_without":
				lifted[i] = Clause{absentY, is("alternately_precedes", XY)}
			default:
				continue
			}
			differs = true
		}
	}
	return lifted, differs
}

// CountFormula returns two formulas for a [Counting] predicate: it holds where
// sufficient does, and fails where necessary does not. They are the same up to
// n = 1. Above that, only a search of the net decides what lies between them.
func (p Predicate) CountFormula(n int) (sufficient, necessary Formula) {
	always, once := Clause{is("always", X)}, Clause{not("follows", X)}
	switch {
	case n > 1 && p == atMost:
		return Formula{once}, Formula{}
	case n > 1:
		return Formula{{}}, Formula{always, {is("follows", X)}}
	}
	exact := Formula{}
	if p != atMost && n == 1 {
		exact = append(exact, always)
	}
	if p != atLeast {
		exact = append(exact, [...]Clause{{absentX}, once}[n])
	}
	return exact, exact
}

// An Outcome is what a predicate says of one model.
type Outcome uint8

// The outcomes.
const (
	Fails Outcome = iota
	Holds
	HoldsVacuously // no run has both tasks; see [Definition.Vacuous]
)

// Judge decides a predicate that is not [Counting] for the labels x and y of a
// model, whose stored facts it reads through fact.
func (p Predicate) Judge(fact func(name string, x, y int) bool, x, y int) Outcome {
	holds := func(l Literal) bool {
		first, second := Pick(l.Of, x, y)
		return fact(l.Fact, first, second) != l.Negated
	}
	for _, clause := range p.Formula() {
		if !slices.ContainsFunc(clause, holds) {
			return Fails
		}
	}
	if table[p].Vacuous() && slices.ContainsFunc(apart, holds) {
		return HoldsVacuously
	}
	return Holds
}

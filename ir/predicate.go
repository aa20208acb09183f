package ir

import "strings"

// A Predicate is one of PQL's predicates. Its number is part of the plan format.
type Predicate uint8

// A Definition is a predicate's row of the table. What the predicate means in
// terms of stored facts is its [Predicate.Formula].
type Definition struct {
	Name string
	// Arity is the number of tasks, one or two.
	Arity int
	// Fact names the stored column that a [Behavioural] predicate reads: a flag
	// a label, or a label×label matrix. It is empty in the other families.
	// A fact is false wherever one of its tasks does not occur.
	Fact string
	// Negated predicates hold where their fact does not.
	Negated bool
	// FirstOccurs predicates also need their first task to occur.
	FirstOccurs bool
	// Meaning completes the sentence "It holds when …".
	Meaning string
	Family  Family
}

// A Family says what a predicate speaks of.
type Family uint8

// The families.
const (
	Behavioural    Family = iota // runs, as partial orders of events
	OrderRule                    // every trace
	Counting                     // every trace too, and it takes a number after its task
	Organisational               // who does the work
)

// Vacuous reports whether the predicate is about the runs with both tasks, and
// so holds where there is none.
func (d Definition) Vacuous() bool { return d.Negated && !d.FirstOccurs }

// A row is all that is known of a predicate.
type row struct {
	Definition
	formula Formula
	shown   Order
}

// An Order is a set of the ways in which one event of a run can stand to another.
type Order uint8

// The orders.
const (
	Causes Order = 1 << iota
	IsCausedBy
	Concurrent

	anyOrder = Causes | IsCausedBy | Concurrent
)

// table is the one table of predicates. New ones go at the end.
var table = [...]row{
	behavioural(Definition{Name: "CanOccur", Arity: 1, Fact: "occurs", Meaning: "some run has X"}, 0),
	behavioural(Definition{Name: "AlwaysOccurs", Arity: 1, Fact: "always", Meaning: "every run has X"}, 0),
	behavioural(Definition{Name: "CanConflict", Arity: 2, Fact: "requires", Negated: true, FirstOccurs: true, Meaning: "some run has X and not Y"}, 0),
	behavioural(Definition{Name: "CanCooccur", Arity: 2, Fact: "together", Meaning: "some run has both"}, 0),
	behavioural(Definition{Name: "Conflict", Arity: 2, Fact: "exclusive", Meaning: "both occur, but no run has both"}, 0),
	behavioural(Definition{Name: "Cooccur", Arity: 2, Fact: "inseparable", Meaning: "both occur, and no run has one without the other"}, 0),
	behavioural(Definition{Name: "TotalCausal", Arity: 2, Fact: "non_causal_pair", Negated: true, Meaning: "in every run with both, every X causes every Y"}, IsCausedBy|Concurrent),
	behavioural(Definition{Name: "TotalConcurrent", Arity: 2, Fact: "non_concurrent_pair", Negated: true, Meaning: "in every run with both, every X is concurrent with every Y"}, Causes|IsCausedBy),
	behavioural(Definition{Name: "TotalExistCausal", Arity: 2, Fact: "no_causal_run", Negated: true, Meaning: "in every run with both, some X causes some Y"}, anyOrder),
	behavioural(Definition{Name: "TotalExistConcurrent", Arity: 2, Fact: "no_concurrent_run", Negated: true, Meaning: "in every run with both, some X is concurrent with some Y"}, anyOrder),
	behavioural(Definition{Name: "ExistTotalCausal", Arity: 2, Fact: "all_causal_run", Meaning: "in some run with both, every X causes every Y"}, anyOrder),
	behavioural(Definition{Name: "ExistTotalConcurrent", Arity: 2, Fact: "all_concurrent_run", Meaning: "in some run with both, every X is concurrent with every Y"}, anyOrder),
	behavioural(Definition{Name: "ExistCausal", Arity: 2, Fact: "causal_pair", Meaning: "in some run, some X causes some Y"}, Causes),
	behavioural(Definition{Name: "ExistConcurrent", Arity: 2, Fact: "concurrent_pair", Meaning: "in some run, some X is concurrent with some Y"}, Concurrent),

	orderRule("Precedence", 2, "each Y has an earlier X", precedence),
	orderRule("Response", 2, "each X has a later Y", response),
	orderRule("AlternatePrecedence", 2, "each Y has an earlier X with no Y between them", precedence, alternatingY),
	orderRule("AlternateResponse", 2, "each X has a later Y with no X between them", response, alternatingX),
	orderRule("ChainPrecedence", 2, "each Y comes directly after an X", adjacentIfY, onePredecessor),
	orderRule("ChainResponse", 2, "each X comes directly before a Y", adjacentIfX, oneSuccessor),
	orderRule("Succession", 2, "each Y has an earlier X, and each X a later Y", precedence, response),
	orderRule("AlternateSuccession", 2, "X and Y take turns, from an X to a Y", precedence, response, alternatingY, alternatingX),
	orderRule("ChainSuccession", 2, "each Y comes directly after an X, and each X directly before a Y", adjacentIfY, adjacentIfX, onePredecessor, oneSuccessor),
	orderRule("NotSuccession", 2, "no Y comes later than an X", Clause{not("follows", XY)}),
	orderRule("NotChainSuccession", 2, "no Y comes directly after an X", Clause{not("directly_follows", XY)}),
	orderRule("RespondedExistence", 2, "if X occurs, Y does", Clause{absentX, is("requires", XY)}),
	orderRule("CoExistence", 2, "both occur or neither", Clause{absentX, is("inseparable", XY)}, Clause{absentY, is("inseparable", XY)}),
	orderRule("NotCoExistence", 2, "at most one of the two occurs", apart),
	orderRule("Choice", 2, "at least one of the two occurs", choice),
	orderRule("ExclusiveChoice", 2, "exactly one of the two occurs", choice, apart),
	orderRule("Init", 1, "there is a first event, and it is an X", Clause{is("always_starts", X)}),
	orderRule("End", 1, "there is a last event, and it is an X", Clause{is("always_ends", X)}),
	atLeast: counting("AtLeast", "X occurs at least n times"),
	atMost:  counting("AtMost", "X occurs at most n times"),
	exactly: counting("Exactly", "X occurs exactly n times"),

	{Definition: Definition{Name: "SameRole", Arity: 2, Family: Organisational, Meaning: "in some run, the nodes of an X and of a Y share a role"},
		formula: Formula{{is("shares_role", XY)}}},
}

// The predicates that count. The table does not compile if a row comes between.
const (
	atLeast Predicate = 32 + iota
	atMost
	exactly
)

func behavioural(d Definition, shown Order) row {
	fact := Literal{Fact: d.Fact, Of: XY, Negated: d.Negated}
	if d.Arity == 1 {
		fact.Of = X
	}
	if d.FirstOccurs {
		return row{d, Formula{{is("occurs", X)}, {fact}}, shown}
	}
	return row{d, Formula{{fact}}, shown}
}

func orderRule(name string, arity int, meaning string, formula ...Clause) row {
	return row{Definition: Definition{Name: name, Arity: arity, Family: OrderRule, Meaning: "in every trace, " + meaning}, formula: formula}
}

func counting(name, meaning string) row {
	return row{Definition: Definition{Name: name, Arity: 1, Family: Counting, Meaning: "in every trace, " + meaning}}
}

// Predicates returns the [Behavioural] predicates, each of which reads one
// fact, in the order of the manual.
func Predicates() []Predicate {
	var found []Predicate
	for i := 0; table[i].Family == Behavioural; i++ {
		found = append(found, Predicate(i))
	}
	return found
}

// AllPredicates returns the predicates of every family, in the order of the manual.
func AllPredicates() []Predicate {
	all := make([]Predicate, len(table))
	for i := range all {
		all[i] = Predicate(i)
	}
	return all
}

// LookupPredicate finds a predicate by its name in any letter case.
func LookupPredicate(name string) (Predicate, bool) {
	for i := range table {
		if known := table[i].Name; len(known) == len(name) && (known == name || strings.EqualFold(known, name)) {
			return Predicate(i), true
		}
	}
	return 0, false
}

// Definition returns the predicate's row of the table.
func (p Predicate) Definition() Definition { return table[p].Definition }

// Shown returns the orders of a pair of events that is worth pointing at in a
// run that shows the predicate's fact. It is zero if the fact is not about pairs.
func (p Predicate) Shown() Order { return table[p].shown }

func (p Predicate) String() string { return table[p].Name }

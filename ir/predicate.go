package ir

import "strings"

// A Predicate is one of PQL's behavioural predicates. Its number is part of
// the plan format.
type Predicate uint8

// A Definition says how a predicate follows from one stored fact.
type Definition struct {
	Name string
	// Arity is the number of tasks, one or two.
	Arity int
	// Fact names the stored column: a flag a label, or a label×label matrix.
	// A fact is false wherever one of its tasks does not occur.
	Fact string
	// Negated predicates hold where their fact does not.
	Negated bool
	// FirstOccurs predicates also need their first task to occur.
	FirstOccurs bool
	// Meaning completes the sentence "It holds when …".
	Meaning string
}

// Vacuous reports whether the predicate holds where no run has both tasks.
func (d Definition) Vacuous() bool { return d.Negated && !d.FirstOccurs }

// definitions is the one table of predicates. New ones go at the end.
var definitions = [...]Definition{
	{Name: "CanOccur", Arity: 1, Fact: "occurs", Meaning: "some run has X"},
	{Name: "AlwaysOccurs", Arity: 1, Fact: "always", Meaning: "every run has X"},
	{Name: "CanConflict", Arity: 2, Fact: "requires", Negated: true, FirstOccurs: true, Meaning: "some run has X and not Y"},
	{Name: "CanCooccur", Arity: 2, Fact: "together", Meaning: "some run has both"},
	{Name: "Conflict", Arity: 2, Fact: "exclusive", Meaning: "both occur, but no run has both"},
	{Name: "Cooccur", Arity: 2, Fact: "inseparable", Meaning: "both occur, and no run has one without the other"},
	{Name: "TotalCausal", Arity: 2, Fact: "non_causal_pair", Negated: true, Meaning: "in every run with both, every X causes every Y"},
	{Name: "TotalConcurrent", Arity: 2, Fact: "non_concurrent_pair", Negated: true, Meaning: "in every run with both, every X is concurrent with every Y"},
	{Name: "TotalExistCausal", Arity: 2, Fact: "no_causal_run", Negated: true, Meaning: "in every run with both, some X causes some Y"},
	{Name: "TotalExistConcurrent", Arity: 2, Fact: "no_concurrent_run", Negated: true, Meaning: "in every run with both, some X is concurrent with some Y"},
	{Name: "ExistTotalCausal", Arity: 2, Fact: "all_causal_run", Meaning: "in some run with both, every X causes every Y"},
	{Name: "ExistTotalConcurrent", Arity: 2, Fact: "all_concurrent_run", Meaning: "in some run with both, every X is concurrent with every Y"},
	{Name: "ExistCausal", Arity: 2, Fact: "causal_pair", Meaning: "in some run, some X causes some Y"},
	{Name: "ExistConcurrent", Arity: 2, Fact: "concurrent_pair", Meaning: "in some run, some X is concurrent with some Y"},
}

// Predicates returns every predicate, in the order of the manual.
func Predicates() []Predicate {
	all := make([]Predicate, len(definitions))
	for i := range all {
		all[i] = Predicate(i)
	}
	return all
}

// LookupPredicate finds a predicate by its name in any letter case.
func LookupPredicate(name string) (Predicate, bool) {
	for i := range definitions {
		if known := definitions[i].Name; len(known) == len(name) && strings.EqualFold(known, name) {
			return Predicate(i), true
		}
	}
	return 0, false
}

// Definition returns the predicate's row of the table.
func (p Predicate) Definition() Definition { return definitions[p] }

func (p Predicate) String() string { return definitions[p].Name }

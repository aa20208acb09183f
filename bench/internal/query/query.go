// Package query holds benchmark queries as typed trees. The PQL text, the SQL
// and the interpreter's input all derive from one tree, and none from pqlc's
// compiler, so that the peers check the compiler too.
package query

import (
	"iter"
	"unicode/utf8"

	"github.com/pqlc/pqlc/ir"
)

// A Kind says what a node is, and so what its arguments are.
type Kind uint8

// The kinds of tasks and sets.
const (
	// Task is a placeholder for a label.
	Task Kind = iota
	// Tasks is a set of the tasks that are its arguments.
	Tasks
	// Own is GetTasks(), the model's own labels.
	Own
	// Construction keeps those of its first set for which the predicate holds,
	// if it is binary then with any or all of the second.
	Construction
	Union
	Intersect
	Except
)

// The kinds of conditions.
const (
	// Predicate has a task or a set for each argument of its predicate.
	Predicate Kind = iota + Except + 1
	// In has a task and a set.
	In
	Equals
	NotEquals
	Overlaps
	Subset
	ProperSubset
	Not
	And
	Or
	// Executes has a task or a Wildcard for each step of its pattern. The peers do not take it.
	Executes
	// Wildcard is "*". Its argument, if it has one, is the task after EXCEPT.
	Wildcard
)

// The kinds of task that have several labels. Only DuckDB takes them, and only in some order rules.
const (
	// Either is one task with the labels of its arguments.
	Either Kind = iota + Wildcard + 1
	// Like is the labels that start as that of its one argument does: see [Query.Prefix].
	Like
)

// A Quantifier ranges over the sets of a predicate or construction.
type Quantifier uint8

// The quantifiers. Over two sets they mean ∃∃, ∃∀, ∀∃ and ∀∀.
const (
	Any Quantifier = iota
	Some
	Each
	All
)

// AllOfFirst reports whether the quantifier is ∀ over the first set.
func (q Quantifier) AllOfFirst() bool { return q == Each || q == All }

// AllOfSecond reports whether the quantifier is ∀ over the second set.
func (q Quantifier) AllOfSecond() bool { return q == Some || q == All }

// A Node is a task, a set or a condition.
type Node struct {
	Kind       Kind
	Predicate  ir.Predicate
	Quantifier Quantifier
	// Placeholder numbers a Task within its shape, from zero.
	Placeholder int
	// Times is the number that a counting predicate takes.
	Times int
	Args  []*Node
}

// IsTask reports whether the node is one task, of one label or of several.
func (n *Node) IsTask() bool { return n.Kind == Task || n.Kind == Either || n.Kind == Like }

// Walk yields the node and all below it, in the order of the text.
func (n *Node) Walk() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, arg := range n.Args {
		if !arg.walk(yield) {
			return false
		}
	}
	return true
}

// Placeholders returns those at or below the node, in the order of the text.
func (n *Node) Placeholders() (placeholders []int) {
	for node := range n.Walk() {
		if node.Kind == Task {
			placeholders = append(placeholders, node.Placeholder)
		}
	}
	return placeholders
}

// A Shape is a condition with placeholders for labels.
type Shape struct {
	// ID is the category and a number, such as 3.a.2.17.
	ID, Category string
	Where        *Node
	Placeholders int
}

// A Query is a shape with a normalised label for each placeholder.
type Query struct {
	*Shape
	Labels []string
	// Similar puts ~ before each label.
	Similar bool
	// TakesInAll puts the threshold [0] after each.
	TakesInAll bool
}

// Prefix returns the text that the labels of a [Like] start with: the first letter of its argument's label.
func (q Query) Prefix(like *Node) string {
	label := q.Labels[like.Args[0].Placeholder]
	_, size := utf8.DecodeRuneInString(label)
	return label[:size]
}

package atom

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// Sets makes the sets of models, of type S, in which a [Reader] puts a fact
// about tasks of type T. A bound plan makes them as nodes of its graph, and
// generated Go as leaves that wait to be read. A set that And or Or made may be
// used only once.
type Sets[S, T any] interface {
	// Labels returns the task's labels in ascending order. Kept returns them in a slice that a test may hold on to.
	Labels(task T) []uint32
	Kept(task T) []uint32
	// Ranked returns what [Rank] makes of the task's labels.
	Ranked(task T) []Label

	// None returns the empty set.
	None() S
	// WithLabel and WithTask return the models that have a label, and those that have any label of a task.
	WithLabel(label uint32) S
	WithTask(task T) S
	// Transposed and Rare return the models that have a cell, given the posting that [Locate] found.
	Transposed(posting index.Posting, cell Cell) S
	Rare(posting index.Posting, cell Cell) S
	Intersected(intersections Intersections) S

	Not(set S) S
	And(a, b S) S
	Or(sets []S) S
	// Filter returns those of the candidates that pass a test. FilterBoth takes
	// the candidates that are in two sets, which it guesses to be independent.
	Filter(test scan.Test, candidates S) S
	FilterBoth(test scan.Test, a, b S) S
}

// A Reader picks the cheapest way to a fact: from postings of the fact itself,
// or from the matrices of the models that have both tasks.
type Reader[S, T any] struct {
	Sets    Sets[S, T]
	Segment *index.Segment
	// Unsound says that models with dead labels are in scope.
	Unsound bool
	// These switch off one way each. No answer depends on them.
	WithoutTransposed, WithoutRare, WithoutSplit bool

	// cells and operands are reused from one split to the next.
	cells    []Cell
	operands []S
}

// Fact returns the models in which a fact holds for two tasks. A unary fact gets its task twice.
func (r *Reader[S, T]) Fact(fact facts.Fact, x, y T) S {
	s := r.Sets
	switch xs, ys := s.Labels(x), s.Labels(y); {
	case len(xs) == 0 || len(ys) == 0:
		return s.None()
	case len(xs) == 1 && len(ys) == 1 && !fact.Derived():
		cell := Cell{fact, xs[0], ys[0]}
		if models, ok := r.located(cell); ok {
			return models
		}
		return s.FilterBoth(new(cell), s.WithTask(x), s.WithTask(y))
	case !r.WithoutSplit:
		if split, ok := SplitFact(r.cells[:0], r.Segment, fact, s.Ranked(x), s.Ranked(y)); ok {
			r.cells = split.Cells
			return r.bySplit(split, fact, x, y)
		}
	}
	return s.FilterBoth(r.test(fact, x, y), s.WithTask(x), s.WithTask(y))
}

// located returns the models that have a cell, unless it has to be read in each model that has both labels.
func (r *Reader[S, T]) located(cell Cell) (models S, ok bool) {
	switch access, posting := Locate(r.Segment, cell); {
	case access == Transposed && !r.WithoutTransposed:
		return r.Sets.Transposed(posting, cell), true
	case access == Nowhere && !r.WithoutRare:
		return r.Sets.None(), true
	case access == Rare && !r.WithoutRare:
		return r.Sets.Rare(posting, cell), true
	}
	return models, false
}

// bySplit reads a fact about tasks of several labels as cells, and visits the models that those do not decide.
func (r *Reader[S, T]) bySplit(split Split, fact facts.Fact, x, y T) S {
	s, operands := r.Sets, r.operands[:0]
	for _, cell := range split.Cells {
		models, ok := r.located(cell)
		if !ok {
			models = s.FilterBoth(new(cell), s.WithLabel(cell.X), s.WithLabel(cell.Y))
		}
		operands = append(operands, models)
	}
	holding := s.Or(operands)
	if len(split.Visited) > 0 {
		visited := s.Intersected(split.Visited)
		if split.Overrides {
			holding = s.And(holding, s.Not(visited))
		}
		operands = append(operands, holding, s.Filter(r.test(fact, x, y), visited))
		holding = s.Or(operands[len(operands)-2:])
	}
	clear(operands) // a set may point into the index
	r.operands = operands
	return holding
}

func (r *Reader[S, T]) test(fact facts.Fact, x, y T) *Tasks {
	return &Tasks{Fact: fact, X: r.Sets.Kept(x), Y: r.Sets.Kept(y), Sound: !r.Unsound}
}

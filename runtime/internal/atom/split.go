package atom

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
)

// This file splits a fact about tasks of several labels into facts about single
// ones. Such a task is mostly one frequent label and some rare spellings of it.
// In a model without the others the task is its main label, so only the models
// that have one of the others are visited. The cost follows their postings.

// ManyLabels is the number of labels above which a task is read as a whole, and not label by label.
const ManyLabels = 64

// A Label is the number of a label in a segment, and the models that have it.
type Label struct {
	Number uint32
	Models index.Posting
}

// Rank looks up the labels of a task, and puts the most frequent first. It returns nil if they are many.
func Rank(segment *index.Segment, numbers []uint32) []Label {
	if len(numbers) > ManyLabels {
		return nil
	}
	labels := make([]Label, len(numbers))
	for i, number := range numbers {
		labels[i] = Label{number, segment.Posting(number)}
	}
	slices.SortStableFunc(labels, func(a, b Label) int { return b.Models.Len() - a.Models.Len() })
	return labels
}

// Numbers returns the numbers of labels.
func Numbers(labels []Label) (numbers []uint32) {
	for _, label := range labels {
		numbers = append(numbers, label.Number)
	}
	return numbers
}

// AreDistinct reports whether some tasks have one label each, and different ones.
func AreDistinct[T any](tasks []T, labels func(T) []uint32) bool {
	for i, t := range tasks {
		same := func(other T) bool { return slices.Equal(labels(other), labels(t)) }
		if len(labels(t)) != 1 || slices.ContainsFunc(tasks[:i], same) {
			return false
		}
	}
	return true
}

// A Split is a way to read a fact. It holds where one of the Cells does, and in
// those of the Visited models that pass the test [Tasks].
type Split struct {
	Cells   []Cell
	Visited Intersections
	// Overrides says that in a visited model the cells count for nothing.
	Overrides bool
}

// maxCells is the most pairs of labels for which one posting each beats one pass over the matrices.
const maxCells = 32

// SplitFact splits a stored fact about two tasks, as [Rank] gives them, and appends
// to room. It fails if it is quicker to visit all models that have both tasks.
func SplitFact(room []Cell, segment *index.Segment, fact facts.Fact, x, y []Label) (s Split, ok bool) {
	if fact.Derived() || !hasMain(x) || !hasMain(y) {
		return s, false
	}
	s.Cells, s.Overrides = room, !fact.HoldsForSomePair()
	if fact.Unary() && (fact.HoldsForSomePair() || fact == facts.Always) {
		return splitFlag(s.Cells, segment, fact, x), true
	}
	// A fact that one pair shows splits over all labels whose pairs may have postings.
	xs, ys := 1, 1
	if fact.HoldsForSomePair() && common(segment, x)*common(segment, y) <= maxCells {
		xs, ys = common(segment, x), common(segment, y)
	}
	for _, first := range x[:xs] {
		for _, second := range y[:ys] {
			s.Cells = append(s.Cells, Cell{fact, first.Number, second.Number})
		}
	}
	if &x[0] == &y[0] {
		y = nil // a model with a label of the one task has both
	}
	s.Visited = make(Intersections, 0, 2)
	if xs < len(x) {
		s.Visited = append(s.Visited, Intersection{x[xs:], y})
	}
	if ys < len(y) {
		s.Visited = append(s.Visited, Intersection{y[ys:], x[:xs]})
	}
	return s, true
}

// splitFlag splits a fact that holds for a task if it does for any of its labels.
// Always can also hold where only some labels together are in every run.
func splitFlag(cells []Cell, segment *index.Segment, fact facts.Fact, x []Label) (s Split) {
	for _, label := range x {
		cells = append(cells, Cell{fact, label.Number, label.Number})
	}
	switch {
	case fact != facts.Always:
	case len(x) == 2 && segment.Stores(facts.Complementary):
		cells = append(cells, Cell{facts.Complementary, x[0].Number, x[1].Number})
	default:
		for i := 1; i < len(x); i++ {
			s.Visited = append(s.Visited, Intersection{x[i : i+1], x[:i]})
		}
	}
	s.Cells = cells
	return s
}

func hasMain(labels []Label) bool {
	if len(labels) <= 1 {
		return len(labels) == 1
	}
	_, rare := labels[0].Models.List()
	return !rare
}

// common counts the main label, and the others that are in so many models that their pairs may have postings.
func common(segment *index.Segment, labels []Label) int {
	count := 1
	for count < len(labels) && labels[count].Models.Len() > segment.Len()/256 {
		count++
	}
	return count
}

package catalog

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
)

// A matrix reads a model's relations as one character for each pair of labels.
type matrix struct {
	*nets.Relations
	// sequence lists the labels, each after those that can cause it where loops allow.
	sequence []int
}

func newMatrix(relations *nets.Relations) *matrix {
	m := &matrix{relations, make([]int, len(relations.Labels))}
	causes := make([]int, len(m.sequence))
	for y := range m.sequence {
		m.sequence[y] = y
		for x := range m.sequence {
			if m.Holds(nets.CausalPair, x, y) && !m.Holds(nets.CausalPair, y, x) {
				causes[y]++
			}
		}
	}
	slices.SortStableFunc(m.sequence, func(x, y int) int { return causes[x] - causes[y] })
	return m
}

func (m *matrix) frequency(x int) string {
	switch {
	case m.Has(facts.Always, x, x):
		return "always"
	case m.Has(facts.Occurs, x, x):
		return "sometimes"
	}
	return "never"
}

// order sums up how the events of two labels stand to each other, over all runs.
func (m *matrix) order(x, y int) byte {
	type orders struct{ before, after, concurrent bool }
	switch (orders{m.Holds(nets.CausalPair, x, y), m.Holds(nets.CausalPair, y, x), m.Holds(nets.ConcurrentPair, x, y)}) {
	case orders{before: true}:
		return '>'
	case orders{after: true}:
		return '<'
	case orders{concurrent: true}:
		return '|'
	case orders{}:
		if x == y {
			return '.'
		}
		return '#'
	}
	return '~'
}

// truth returns the cells of a binary predicate's matrix.
func truth(judge func(x, y int) ir.Outcome) func(x, y int) byte {
	return func(x, y int) byte {
		if judge(x, y) == ir.Fails {
			return '.'
		}
		return 'x'
	}
}

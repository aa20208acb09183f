package duckdb

import (
	"slices"

	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/ir"
)

// narrow translates a query of literal tasks. Its sets range over those few
// tasks, so it unfolds into a formula over facts about them.
type narrow struct {
	// labels is by placeholder, and negative for a label that no model has.
	labels []int32
}

func (t narrow) condition(n *query.Node) formula {
	switch n.Kind {
	case query.Not:
		return t.condition(n.Args[0]).not()
	case query.And, query.Or:
		var args []formula
		for _, arg := range n.Args {
			args = append(args, t.condition(arg))
		}
		return junction(n.Kind == query.And, args...)
	case query.Predicate:
		return t.quantify(n.Quantifier.AllOfFirst(), n.Args[0], func(x int32) formula { return t.passes(n, x) })
	case query.In, query.Subset:
		return t.subset(n.Args[0], n.Args[1])
	case query.Overlaps:
		return t.quantify(false, n.Args[0], func(x int32) formula { return t.member(x, n.Args[1]) })
	case query.ProperSubset:
		return and(t.subset(n.Args[0], n.Args[1]), t.subset(n.Args[1], n.Args[0]).not())
	case query.Equals:
		return and(t.subset(n.Args[0], n.Args[1]), t.subset(n.Args[1], n.Args[0]))
	default:
		return or(t.subset(n.Args[0], n.Args[1]).not(), t.subset(n.Args[1], n.Args[0]).not())
	}
}

func (t narrow) subset(left, right *query.Node) formula {
	return t.quantify(true, left, func(x int32) formula { return t.member(x, right) })
}

// quantify says that all, or any, of the tasks in a set pass a test.
func (t narrow) quantify(all bool, set *query.Node, test func(int32) formula) formula {
	var cases []formula
	for _, x := range labelsIn(set, t.labels) {
		if all {
			cases = append(cases, or(t.member(x, set).not(), test(x)))
		} else {
			cases = append(cases, and(t.member(x, set), test(x)))
		}
	}
	return junction(all, cases...)
}

func (t narrow) member(x int32, set *query.Node) formula {
	switch set.Kind {
	case query.Construction:
		return and(t.member(x, set.Args[0]), t.passes(set, x))
	case query.Union:
		return or(t.member(x, set.Args[0]), t.member(x, set.Args[1]))
	case query.Intersect:
		return and(t.member(x, set.Args[0]), t.member(x, set.Args[1]))
	case query.Except:
		return and(t.member(x, set.Args[0]), t.member(x, set.Args[1]).not())
	default:
		return constant(slices.Contains(labelsIn(set, t.labels), x))
	}
}

// passes says that a predicate or construction accepts x as its first task.
func (t narrow) passes(n *query.Node, x int32) formula {
	if len(n.Args) == 1 {
		return predicate(n.Predicate, fact{table: "slots", x: x})
	}
	return t.quantify(n.Quantifier.AllOfSecond(), n.Args[1], func(y int32) formula {
		return predicate(n.Predicate, fact{table: "pairs", x: x, y: y})
	})
}

func predicate(p ir.Predicate, about fact) formula {
	about.flag = flagOf(p)
	holds := formula{fact: about}
	if about.x < 0 || about.y < 0 {
		holds = constant(false)
	}
	if p.Definition().Negated {
		return holds.not()
	}
	return holds
}

// labelsIn returns the distinct labels that are written in a node.
func labelsIn(n *query.Node, labels []int32) (written []int32) {
	for _, placeholder := range n.Placeholders() {
		written = append(written, labels[placeholder])
	}
	return distinct(written)
}

func distinct(labels []int32) []int32 { return slices.Compact(slices.Sorted(slices.Values(labels))) }

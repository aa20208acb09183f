package duckdb

import (
	"fmt"

	"github.com/pqlc/pqlc/bench/internal/query"
)

// wide translates a query over GetTasks(). A set is a relation (model, x), and
// quantifiers are semi-joins, anti-joins and division by counting.
type wide struct {
	// labels is by placeholder, and negative for a label that no model has.
	labels []int32
}

func (s selection) not() selection { return selection{s.sql, !s.complement} }

func (s selection) and(other selection) selection {
	switch {
	case s.complement && other.complement:
		return selection{fmt.Sprintf("(%s) UNION (%s)", s.sql, other.sql), true}
	case s.complement:
		return other.and(s)
	}
	return selection{sql: fmt.Sprintf("SELECT model FROM (%s) %s JOIN (%s) USING (model)", s.sql, joinKind(!other.complement), other.sql)}
}

func joinKind(matched bool) string {
	if matched {
		return "SEMI"
	}
	return "ANTI"
}

func nonEmpty(set string) selection {
	return selection{sql: "SELECT DISTINCT model FROM (" + set + ")"}
}

// matching keeps the rows of a set that are, or are not, in another.
func matching(set, other string, matched bool) string {
	return fmt.Sprintf("SELECT model, x FROM (%s) %s JOIN (%s) USING (model, x)", set, joinKind(matched), other)
}

func isLiteral(n *query.Node) bool { return n.Kind == query.Task || n.Kind == query.Tasks }

func (t wide) condition(n *query.Node) selection {
	switch n.Kind {
	case query.Not:
		return t.condition(n.Args[0]).not()
	case query.And:
		return t.condition(n.Args[0]).and(t.rest(n))
	case query.Or:
		return t.condition(n.Args[0]).not().and(t.rest(n).not()).not()
	case query.Predicate:
		if n.Quantifier.AllOfFirst() && n.Args[0].Kind != query.Task {
			return nonEmpty(t.passing(n, false)).not()
		}
		return nonEmpty(t.passing(n, true))
	case query.In, query.Subset:
		return t.subset(n.Args[0], n.Args[1])
	case query.Overlaps:
		return nonEmpty(matching(t.set(n.Args[0]), t.set(n.Args[1]), true))
	case query.ProperSubset:
		return t.subset(n.Args[0], n.Args[1]).and(t.subset(n.Args[1], n.Args[0]).not())
	default:
		const differing = "SELECT model FROM (%s) a FULL JOIN (%s) b USING (model, x) WHERE a.x IS NULL OR b.x IS NULL"
		return selection{nonEmpty(fmt.Sprintf(differing, t.set(n.Args[0]), t.set(n.Args[1]))).sql, n.Kind == query.Equals}
	}
}

// rest translates a junction without its first argument.
func (t wide) rest(n *query.Node) selection {
	if len(n.Args) == 2 {
		return t.condition(n.Args[1])
	}
	return t.condition(&query.Node{Kind: n.Kind, Args: n.Args[1:]})
}

func (t wide) subset(left, right *query.Node) selection {
	if !isLiteral(left) {
		return nonEmpty(matching(t.set(left), t.set(right), false)).not()
	}
	labels := labelsIn(left, t.labels)
	return selection{sql: fmt.Sprintf("SELECT model FROM (%s) WHERE %s GROUP BY model HAVING count(*) = %d",
		t.set(right), among("x", labels), len(labels))}
}

func (t wide) set(n *query.Node) string {
	switch n.Kind {
	case query.Own:
		return "SELECT model, x FROM slots"
	case query.Task, query.Tasks:
		return fmt.Sprintf("SELECT model, x FROM models, unnest([%s]) AS literal(x)", list(labelsIn(n, t.labels)))
	case query.Construction:
		return t.passing(n, true)
	case query.Union:
		return fmt.Sprintf("(%s) UNION (%s)", t.set(n.Args[0]), t.set(n.Args[1]))
	}
	left, right, matched := n.Args[0], n.Args[1], n.Kind == query.Intersect
	if left.Kind == query.Own && right.Kind == query.Construction && right.Args[0].Kind == query.Own {
		return t.passing(right, matched)
	}
	return matching(t.set(left), t.set(right), matched)
}

// passing returns the tasks of a predicate's or construction's first set that pass its test, or that fail it.
func (t wide) passing(n *query.Node, pass bool) string {
	xs := n.Args[0]
	if len(n.Args) == 1 {
		const flagged = "SELECT model, x FROM slots WHERE (facts & %d <> 0) = %t"
		if xs.Kind == query.Own {
			return fmt.Sprintf(flagged, flagOf(n.Predicate), pass)
		}
		return matching(t.set(xs), fmt.Sprintf(flagged, flagOf(n.Predicate), true), pass)
	}
	// One y decides: one for which the fact holds, or else one for which it does not.
	all := n.Quantifier.AllOfSecond()
	seeksFact, found := all == n.Predicate.Definition().Negated, pass != all
	switch {
	case !seeksFact:
		return t.divide(n, !found)
	case found && (xs.Kind == query.Own || isLiteral(xs)):
		return "SELECT DISTINCT model, x FROM (" + t.hits(n) + ")"
	default:
		return matching(t.set(xs), t.hits(n), found)
	}
}

// hits has a row (model, x) for each y of the second set for which the fact holds.
func (t wide) hits(n *query.Node) string {
	xs, ys, flag := n.Args[0], n.Args[1], flagOf(n.Predicate)
	pairs := fmt.Sprintf("SELECT model, x, y FROM pairs WHERE facts & %d <> 0", flag)
	if isLiteral(ys) {
		pairs = fmt.Sprintf("SELECT p.model, p.y AS x FROM pairs p WHERE %s AND converse & %d <> 0", among("p.x", labelsIn(ys, t.labels)), flag)
	} else if ys.Kind != query.Own {
		pairs = fmt.Sprintf("SELECT model, x FROM (%s) SEMI JOIN (%s) AS others(model, y) USING (model, y)", pairs, t.set(ys))
	}
	if isLiteral(xs) {
		return fmt.Sprintf("SELECT model, x FROM (%s) WHERE %s", pairs, among("x", labelsIn(xs, t.labels)))
	}
	return "SELECT model, x FROM (" + pairs + ")"
}

// divide returns the tasks of the first set for which the fact holds with all of the second, or the others.
func (t wide) divide(n *query.Node, withAll bool) string {
	xs, ys := n.Args[0], n.Args[1]
	sizes, size := "", fmt.Sprint(len(labelsIn(ys, t.labels)))
	if ys.Kind == query.Own {
		sizes, size = "JOIN models USING (model)", "tasks"
	} else if !isLiteral(ys) {
		sizes = fmt.Sprintf("LEFT JOIN (SELECT model, count(*) AS tasks FROM (%s) GROUP BY model) USING (model)", t.set(ys))
		size = "coalesce(tasks, 0)"
	}
	return fmt.Sprintf(`SELECT model, x FROM (%s)
		LEFT JOIN (SELECT model, x, count(*) AS hits FROM (%s) GROUP BY model, x) USING (model, x) %s
		WHERE (coalesce(hits, 0) = %s) = %t`, t.set(xs), t.hits(n), sizes, size, withAll)
}

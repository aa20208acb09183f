package duckdb

import (
	"fmt"
	"slices"
	"strings"
)

// A fact is a flag in the rows for one label or pair.
type fact struct {
	table string
	x, y  int32
	flag  uint8
}

func (f fact) filter() string { return filter([]fact{f}) }

// A formula is a fact, or else a conjunction or disjunction. Only facts are
// negated, and the constants are the junctions of nothing.
type formula struct {
	fact    fact
	negated bool
	all     bool
	args    []formula
}

func (f formula) isFact() bool { return f.fact.table != "" }

func constant(value bool) formula { return formula{all: value} }

func and(args ...formula) formula { return junction(true, args...) }

func or(args ...formula) formula { return junction(false, args...) }

// junction flattens its arguments and folds constants.
func junction(all bool, args ...formula) formula {
	joined := formula{all: all}
	for _, arg := range args {
		switch {
		case !arg.isFact() && arg.all == all:
			joined.args = append(joined.args, arg.args...)
		case !arg.isFact() && len(arg.args) == 0:
			return arg
		default:
			joined.args = append(joined.args, arg)
		}
	}
	if len(joined.args) == 1 {
		return joined.args[0]
	}
	return joined
}

func (f formula) not() formula {
	if f.isFact() {
		return formula{fact: f.fact, negated: !f.negated}
	}
	opposite := formula{all: !f.all}
	for _, arg := range f.args {
		opposite.args = append(opposite.args, arg.not())
	}
	return opposite
}

// holdsWithoutFacts returns the formula's truth in a model that has none of its facts.
func (f formula) holdsWithoutFacts() bool {
	if f.isFact() {
		return f.negated
	}
	return slices.ContainsFunc(f.args, func(arg formula) bool { return arg.holdsWithoutFacts() != f.all }) != f.all
}

func (f formula) appendFacts(facts []fact) []fact {
	if f.isFact() && !slices.Contains(facts, f.fact) {
		return append(facts, f.fact)
	}
	for _, arg := range f.args {
		facts = arg.appendFacts(facts)
	}
	return facts
}

// maxFacts is the bits of a BIGINT that are not its sign.
const maxFacts = 63

// selections returns ways to write the formula. Each reads only the rows of its
// facts: where the models without any would match, it selects the complement.
func (f formula) selections() (selections []selection, err error) {
	complement := f.holdsWithoutFacts()
	if complement {
		f = f.not()
	}
	add := func(sql string) {
		if s := (selection{sql, complement}); !slices.Contains(selections, s) {
			selections = append(selections, s)
		}
	}
	facts := f.appendFacts(nil)
	switch {
	case len(facts) > maxFacts:
		return nil, fmt.Errorf("the query reads %d facts, and the SQL takes at most %d", len(facts), maxFacts)
	case len(facts) == 0:
		add("SELECT model FROM models WHERE false")
		return selections, nil
	case f.isFact():
		add(scan(f.fact))
		return selections, nil
	}
	add(f.grouped(facts, func(a, b fact) bool { return a.table == b.table }))
	add(f.grouped(facts, func(a, b fact) bool { return a.table == b.table && a.x == b.x }))
	if !slices.ContainsFunc(f.args, func(arg formula) bool { return !arg.isFact() || arg.negated }) {
		add(joined(facts, f.all))
	}
	return selections, nil
}

func scan(f fact) string { return "SELECT model FROM " + f.table + " WHERE " + f.filter() }

// joined selects the models with all, or any, of the facts.
func joined(facts []fact, all bool) string {
	scans := mapped(facts, scan)
	if !all {
		return "SELECT DISTINCT model FROM (" + strings.Join(scans, " UNION ALL ") + ")"
	}
	return "SELECT model FROM (" + scans[0] + ") SEMI JOIN (" + strings.Join(scans[1:], ") USING (model) SEMI JOIN (") + ") USING (model)"
}

// grouped gathers each model's facts as bits, with one scan for the facts that
// go together, and tests the formula on the bits.
func (f formula) grouped(facts []fact, together func(a, b fact) bool) string {
	var scans []string
	for i, first := range facts {
		apart := func(other fact) bool { return !together(first, other) }
		if slices.IndexFunc(facts, func(other fact) bool { return !apart(other) }) < i {
			continue
		}
		group := slices.DeleteFunc(slices.Clone(facts), apart)
		bits := mapped(group, func(member fact) string {
			return fmt.Sprintf("((%s)::BIGINT << %d)", member.filter(), slices.Index(facts, member))
		})
		scans = append(scans, fmt.Sprintf("SELECT model, %s AS bits FROM %s WHERE %s", strings.Join(bits, " | "), first.table, filter(group)))
	}
	return fmt.Sprintf("SELECT model FROM (SELECT model, bit_or(bits) AS bits FROM (%s) GROUP BY model) WHERE %s",
		strings.Join(scans, " UNION ALL "), f.test(facts))
}

func (f formula) test(facts []fact) string {
	if f.isFact() {
		comparison := "<>"
		if f.negated {
			comparison = "="
		}
		return fmt.Sprintf("bits & %d %s 0", int64(1)<<slices.Index(facts, f.fact), comparison)
	}
	operator := " OR "
	if f.all {
		operator = " AND "
	}
	return "(" + strings.Join(mapped(f.args, func(arg formula) string { return arg.test(facts) }), operator) + ")"
}

// filter admits the rows of facts from one table, and for a single fact no others.
func filter(facts []fact) string {
	var flags uint8
	for _, f := range facts {
		flags |= f.flag
	}
	condition := among("x", mapped(facts, func(f fact) int32 { return f.x }))
	if facts[0].table == "pairs" {
		condition += " AND " + among("y", mapped(facts, func(f fact) int32 { return f.y }))
	}
	return fmt.Sprintf("%s AND facts & %d <> 0", condition, flags)
}

func among(column string, labels []int32) string {
	return column + " IN (" + list(distinct(labels)) + ")"
}

func list(labels []int32) string {
	return strings.Join(mapped(labels, func(label int32) string { return fmt.Sprint(label) }), ", ")
}

func mapped[From, To any](values []From, convert func(From) To) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = convert(value)
	}
	return converted
}

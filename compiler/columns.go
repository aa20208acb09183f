package compiler

import (
	"math"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// computedColumns holds a statement's sets and conditions by their text, so
// that one which is both selected and grouped by is one value.
type computedColumns map[string]ir.Column

// columns lowers what shapes the answer of a SELECT: its columns, GROUP BY, ORDER BY and LIMIT.
func (l *lowerer) columns(n *grammar.Node, p *ir.Program) {
	selected := n.Args[0].Args
	if n.Args[len(n.Args)-1].Kind <= grammar.Where && len(selected) == 1 && selected[0].Kind == grammar.Star {
		p.Columns = append(p.Columns, ir.Column{All: true}) // the usual query, without the work below
		return
	}
	groupBy, orderBy := clause(n, grammar.GroupBy), clause(n, grammar.OrderBy)
	if limit := clause(n, grammar.Limit); limit != nil {
		p.Limit = new(l.count(limit.Args[0]))
	}
	if p.Count = len(selected) == 1 && selected[0].Kind == grammar.Count && groupBy == nil && orderBy == nil; p.Count {
		p.Columns = nil
		return
	}
	var computed computedColumns
	p.Columns = slices.Grow(p.Columns, len(selected))
	for _, item := range selected {
		p.Columns = append(p.Columns, l.column(item, &computed))
	}
	groupKeys, sortKeys := l.keys(groupBy), l.keys(orderBy)
	for _, item := range groupKeys {
		p.GroupBy = append(p.GroupBy, l.key(item, p.Columns, &computed))
	}
	for _, item := range sortKeys {
		p.OrderBy = append(p.OrderBy, l.sortKey(item, p.Columns, &computed))
	}
	if l.failed || p.Plain() {
		return
	}
	// What a parameter names is known, and so checked, only once it has a value.
	items := slices.Concat(selected, groupKeys, sortKeys)
	if slices.ContainsFunc(items, namesByParameter) {
		return
	}
	p.ResolveHeadings()
	if position, err := p.CheckColumns(); err != nil {
		l.fail(items[position], func() *grammar.Error { return l.file.Errorf(items[position].Span, "%v", err) })
	}
}

func namesByParameter(item *grammar.Node) bool {
	switch item.Kind {
	case grammar.As, grammar.AsNumber, grammar.Ascending, grammar.Descending:
		return slices.ContainsFunc(item.Args, namesByParameter)
	}
	return item.Kind == grammar.String && item.Parameter
}

func (l *lowerer) keys(by *grammar.Node) []*grammar.Node {
	switch {
	case by == nil:
		return nil
	case len(by.Args) > ir.MaxKeys:
		l.tooMany(by, ir.MaxKeys, "keys")
		return nil
	}
	return by.Args
}

func (l *lowerer) column(n *grammar.Node, computed *computedColumns) ir.Column {
	switch n.Kind {
	case grammar.Star:
		return ir.Column{All: true}
	case grammar.String:
		return ir.Column{Name: l.text(n)}
	case grammar.Count:
		return ir.Column{Kind: ir.CountColumn}
	case grammar.As:
		c := l.column(n.Args[0], computed)
		if c.As = l.text(n.Args[1]); c.As == "" {
			l.fail(n.Args[1], func() *grammar.Error { return l.file.Errorf(n.Args[1].Span, "the name of a column is empty") })
		}
		return c
	}
	respell(n)
	text := n.String()
	c, known := (*computed)[text]
	if known || !l.spend(n, 1) {
		return c
	}
	switch l.sortOf(n) {
	case conditionSort:
		c = ir.Column{Kind: ir.ConditionColumn, Register: l.condition(n), As: text}
	case setSort:
		c = ir.Column{Kind: ir.SetColumn, Register: l.set(n), As: text}
	default:
		l.mismatch(n, columnSort)
	}
	if *computed == nil {
		*computed = computedColumns{}
	}
	(*computed)[text] = c
	return c
}

// key is like column, but a number stands for the selected column at that position.
func (l *lowerer) key(n *grammar.Node, selected []ir.Column, computed *computedColumns) ir.Column {
	if n.Kind != grammar.Number {
		return l.column(n, computed)
	}
	position := l.count(n)
	if position < 1 || position > len(selected) || slices.ContainsFunc(selected[:position], func(c ir.Column) bool { return c.All }) {
		l.fail(n, func() *grammar.Error {
			return l.file.Errorf(n.Span, "SELECT does not say which column is number %s", brief(n.Text)).WithHint("name the column")
		})
		return ir.Column{}
	}
	return selected[position-1]
}

func (l *lowerer) sortKey(n *grammar.Node, selected []ir.Column, computed *computedColumns) (key ir.SortKey) {
	if key.Descending = n.Kind == grammar.Descending; key.Descending || n.Kind == grammar.Ascending {
		n = n.Args[0]
	}
	if key.Numeric = n.Kind == grammar.AsNumber; key.Numeric {
		n = n.Args[0]
	}
	key.Column = l.key(n, selected, computed)
	return key
}

// linkColumns keeps the registers of the program's columns through the optimiser.
func (l *lowerer) linkColumns() {
	link := func(c *ir.Column) {
		if c.Kind == ir.SetColumn || c.Kind == ir.ConditionColumn {
			l.links = append(l.links, &c.Register)
		}
	}
	p := l.program
	for i := range p.Columns {
		link(&p.Columns[i])
	}
	for i := range p.GroupBy {
		link(&p.GroupBy[i])
	}
	for i := range p.OrderBy {
		link(&p.OrderBy[i].Column)
	}
}

// count returns the value of a number that must be whole and not negative.
func (l *lowerer) count(n *grammar.Node) int {
	count, err := strconv.ParseUint(n.Text, 10, 31)
	if err != nil {
		l.fail(n, func() *grammar.Error {
			return l.file.Errorf(n.Span, "expected a whole number from 0 to %d, found %s", math.MaxInt32, brief(n.Text))
		})
		return 0
	}
	return int(count)
}

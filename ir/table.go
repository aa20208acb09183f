package ir

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Column is one item after SELECT, GROUP BY or ORDER BY.
type Column struct {
	// Name is the attribute of an [AttributeColumn].
	Name string
	// All is set by *, which stands for every attribute.
	All  bool
	Kind ColumnKind
	// Register holds the value of a [SetColumn] or a [ConditionColumn].
	Register Register
	// As is the heading that the query gives the column, if any.
	As string
}

// A ColumnKind says what a column holds.
type ColumnKind uint8

// The kinds of column.
const (
	AttributeColumn ColumnKind = iota // text
	SetColumn                         // a list of labels
	ConditionColumn                   // true or false
	CountColumn                       // the number of models in a group
)

// Heading returns the name of the column in an answer.
func (c Column) Heading() string {
	if c.Kind == CountColumn {
		return cmp.Or(c.As, "count")
	}
	return cmp.Or(c.As, c.Name)
}

// SameValue reports whether two columns differ at most in their headings.
func (c Column) SameValue(other Column) bool {
	return c.Kind == other.Kind && c.All == other.All && c.Register == other.Register && strings.EqualFold(c.Name, other.Name)
}

func (c Column) computed() bool { return c.Kind == SetColumn || c.Kind == ConditionColumn }

// A SortKey is one item after ORDER BY.
type SortKey struct {
	Column     Column
	Descending bool
	// Numeric keys sort an attribute by its value as a number, and not as text.
	Numeric bool
}

// Plain reports whether the answer is just the matching models in path order,
// with attributes under their own names, or just their number.
func (p *Program) Plain() bool {
	return len(p.GroupBy) == 0 && len(p.OrderBy) == 0 && p.Limit == nil &&
		!slices.ContainsFunc(p.Columns, func(c Column) bool { return c.Kind != AttributeColumn || c.As != "" })
}

// Grouped reports whether each row of the answer is a group of models. COUNT(*)
// without GROUP BY makes one group of them all.
func (p *Program) Grouped() bool {
	return p.Count || len(p.GroupBy) > 0 || slices.ContainsFunc(p.Columns, func(c Column) bool { return c.Kind == CountColumn })
}

// A Comparison is a condition on an attribute.
type Comparison struct {
	Attribute string
	Operator  Operator
	// Value is a text, a pattern or a number, as the query spells it.
	Value string
	// Numeric is set if the value is a bare number.
	Numeric bool
}

// An Operator compares an attribute with a value. Its number is part of the plan format.
type Operator uint8

// The operators.
const (
	Equal Operator = iota
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual
	IsLike
)

func (o Operator) String() string { return [...]string{"=", "<>", "<", "<=", ">", ">=", "LIKE"}[o] }

// allColumns yields the columns after SELECT, GROUP BY and ORDER BY, in that order.
func (p *Program) allColumns(yield func(*Column) bool) {
	for _, columns := range [...][]Column{p.Columns, p.GroupBy} {
		for i := range columns {
			if !yield(&columns[i]) {
				return
			}
		}
	}
	for i := range p.OrderBy {
		if !yield(&p.OrderBy[i].Column) {
			return
		}
	}
}

// MaxKeys is the most items after GROUP BY, and after ORDER BY. Each is
// compared with every selected column, and stored for every row.
const MaxKeys = 64

// ResolveHeadings replaces each name that is the heading of another column by
// that column. As in SQL, GROUP BY and ORDER BY may name what SELECT has made;
// SELECT and ORDER BY may also name what GROUP BY has.
func (p *Program) ResolveHeadings() {
	for i := range p.GroupBy {
		// No one groups by COUNT(*), so there "count" is an attribute.
		key := p.GroupBy[i]
		key.resolve(p.Columns)
		if key != (Column{Kind: CountColumn}) {
			p.GroupBy[i] = key
		}
	}
	for i := range p.Columns {
		p.Columns[i].resolve(p.GroupBy)
	}
	for i := range p.OrderBy {
		p.OrderBy[i].Column.resolve(p.Columns, p.GroupBy)
	}
}

// resolve prefers a heading in the same letter case.
func (c *Column) resolve(among ...[]Column) {
	if c.Kind != AttributeColumn || c.All || c.As != "" {
		return
	}
	for _, same := range [...]func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, columns := range among {
			if i := slices.IndexFunc(columns, func(named Column) bool { return !named.All && same(named.Heading(), c.Name) }); i >= 0 {
				if !columns[i].SameValue(*c) {
					*c = columns[i]
				}
				return
			}
		}
	}
}

// CheckColumns reports the first column that has no one value in a row, or the
// heading of another. Its position counts the items after SELECT, GROUP BY and ORDER BY, from zero.
func (p *Program) CheckColumns() (position int, err error) {
	grouped, keys := p.Grouped(), len(p.Columns)+len(p.GroupBy)
	byHeading := map[string]Column{}
	for c := range p.allColumns {
		if position < len(p.Columns) && !c.All {
			if other, taken := byHeading[c.Heading()]; taken && !other.SameValue(*c) {
				return position, fmt.Errorf("two columns are named %s; rename one with AS", quote(c.Heading()))
			}
			byHeading[c.Heading()] = *c
		}
		isKey := len(p.Columns) <= position && position < keys
		switch {
		case c.All && (grouped || position >= keys):
			return position, errors.New("* stands for many attributes; name those that you mean")
		case c.Kind == CountColumn && isKey:
			return position, errors.New("models cannot be grouped by their count")
		case c.Kind == CountColumn && !grouped:
			return position, errors.New("there are no groups to count; add GROUP BY")
		case c.Kind != CountColumn && grouped && !slices.ContainsFunc(p.GroupBy, c.SameValue):
			return position, fmt.Errorf("%s may differ within a group; add it to GROUP BY", quote(c.Heading()))
		case position >= keys && p.OrderBy[position-keys].Numeric && c.Kind != AttributeColumn:
			return position, errors.New("only an attribute can be sorted as a number")
		}
		position++
	}
	return 0, nil
}

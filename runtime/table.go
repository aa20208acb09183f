package runtime

import (
	"context"
	"iter"
	"runtime/debug"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/table"
)

// A Table is an answer as its query shapes it, with computed columns, GROUP BY,
// ORDER BY and LIMIT. It is safe for concurrent use, and valid until the index is closed.
type Table struct {
	rows    *table.Table
	grouped bool
	columns []Column
}

// A Column is one column of a [Table].
type Column struct {
	// Name is the heading.
	Name string
	// Kind is [ir.AttributeColumn], which is text, also for a set that the rows
	// are grouped by: each group has one of its labels.
	Kind ir.ColumnKind
	// Attribute names the attribute that the column shows, if it shows one.
	Attribute string
}

// Table computes the rows of the answer.
func (a *Answer) Table(ctx context.Context) (_ *Table, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer a.plan.index.Recover(&err)
	t := &Table{grouped: a.plan.program.Grouped()}
	if t.rows, err = table.Build(ctx, a.source(ctx)); err != nil {
		return nil, err
	}
	for _, c := range t.rows.Selected {
		if c.Kind == ir.SetColumn && t.grouped {
			c.Kind = ir.AttributeColumn
		}
		t.columns = append(t.columns, Column{Name: c.Heading(), Kind: c.Kind, Attribute: c.Name})
	}
	return t, nil
}

// Columns returns the columns, with * spelled out. The caller must not change them.
func (t *Table) Columns() []Column { return t.columns }

// Len returns the number of rows.
func (t *Table) Len() int { return t.rows.Len() }

// Grouped reports whether the rows are groups of models. SELECT COUNT(*) has one.
func (t *Table) Grouped() bool { return t.grouped }

// Rows returns the rows in order.
func (t *Table) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for position := 0; position < t.Len() && yield(Row{t, position}); position++ {
		}
	}
}

// A Row is one row of a [Table]. Each kind of column has its own method, which
// takes the column's position in [Table.Columns].
type Row struct {
	table    *Table
	position int
}

// Model returns the row's model. It reports false for a group.
func (r Row) Model() (index.Model, bool) {
	if r.table.grouped {
		return index.Model{}, false
	}
	return r.table.rows.Model(r.position), true
}

// Text returns the value of an [ir.AttributeColumn]. That of a group is spelled as in its first model.
func (r Row) Text(column int) string { return string(r.Append(make([]byte, 0, 64), column)) }

// Labels appends the labels of an [ir.SetColumn] to a buffer, in order and as the model spells them.
func (r Row) Labels(buffer []string, column int) []string {
	return r.table.rows.AppendLabels(buffer, r.position, column)
}

// Holds returns the value of an [ir.ConditionColumn].
func (r Row) Holds(column int) bool { return r.table.rows.Holds(r.position, column) }

// Count returns the value of an [ir.CountColumn].
func (r Row) Count(column int) int { return r.table.rows.Count(r.position) }

// Append appends the value of any column as text. A comma and a space part the labels of a set.
func (r Row) Append(buffer []byte, column int) []byte {
	return r.table.rows.Append(buffer, r.position, column)
}

package output

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// A Kind is the type of a column.
type Kind uint8

// The kinds, with what their cells hold.
const (
	Text    Kind = iota
	Integer      // digits
	Decimal      // a decimal number
	Boolean      // "true" or "false"
	Label        // text that tables and CSV put on one line
	List         // labels, as [ListCell] packs them
)

func (k Kind) isText() bool   { return k == Text || k == Label }
func (k Kind) isNumber() bool { return k == Integer || k == Decimal }

// A Column describes one cell of each row.
type Column struct {
	Name string
	Kind Kind
}

// Columns returns text columns.
func Columns(names ...string) []Column {
	columns := make([]Column, len(names))
	for i, name := range names {
		columns[i].Name = name
	}
	return columns
}

// itemEnd ends each item in the cell of a [List] column. UTF-8 never has this byte.
const itemEnd = "\xff"

// ListCell returns the cell of a [List] column.
func ListCell(labels []string) string {
	var cell strings.Builder
	for _, label := range labels {
		cell.WriteString(validText(label))
		cell.WriteString(itemEnd)
	}
	return cell.String()
}

func items(cell string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for {
			item, rest, found := strings.Cut(cell, itemEnd)
			cell = rest
			if !found || !yield(item) {
				return
			}
		}
	}
}

// Rows are a result. The paths format shows their first column.
type Rows struct {
	Columns []Column
	// All may be walked twice, and may reuse the slice that it yields.
	All iter.Seq[[]string]
	// Parts, unless nil, has the same rows in pieces that up to Threads goroutines may walk at once.
	Parts   iter.Seq[Part]
	Threads int
}

// A Part yields some consecutive rows. It can be walked only once.
type Part func(yield func(row []string) bool) error

// Until returns rows that stop early once ctx has ended.
func (r Rows) Until(ctx context.Context) Rows {
	if ctx.Done() == nil {
		return r
	}
	r.All = until(ctx, r.All)
	if r.Parts != nil {
		r.Parts = until(ctx, r.Parts)
	}
	return r
}

func until[T any](ctx context.Context, items iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		for item := range items {
			if ctx.Err() != nil || !yield(item) {
				return
			}
		}
	}
}

// flattened returns the rows with each label and each list as one line of text.
func (r Rows) flattened() Rows {
	if !slices.ContainsFunc(r.Columns, func(c Column) bool { return c.Kind == Label || c.Kind == List }) {
		return r
	}
	return Rows{Columns: r.Columns, All: func(yield func([]string) bool) {
		flat := make([]string, len(r.Columns))
		for row := range r.All {
			for i, column := range r.Columns {
				flat[i] = row[i]
				switch column.Kind {
				case Label:
					flat[i] = display.OneLine(row[i])
				case List:
					flat[i] = display.OneLine(strings.Join(slices.Collect(items(row[i])), "; "))
				}
			}
			if !yield(flat) {
				return
			}
		}
	}}
}

func (r Rows) names() []string {
	names := make([]string, len(r.Columns))
	for i, column := range r.Columns {
		names[i] = column.Name
	}
	return names
}

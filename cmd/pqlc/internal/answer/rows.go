package answer

import (
	"context"
	"errors"
	"iter"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A Table is an answer as its query shapes it.
type Table struct {
	output.Rows
	// Count is the number of models after LIMIT, or under GROUP BY the number of groups.
	Count int
	// Models are those that Count counts, in the order of the rows. It is nil under GROUP BY.
	Models iter.Seq[index.Model]
}

// CountsModels reports whether a table's Count is that of all matching models, which a plan gives faster.
func CountsModels(program *ir.Program) bool {
	return len(program.GroupBy) == 0 && (program.Limit == nil || program.Grouped())
}

// NewTable shapes the answer of a program on an index.
func NewTable(ctx context.Context, ix *index.Index, program *ir.Program, answer *runtime.Answer) (*Table, error) {
	t := &Table{Count: answer.Count(), Models: answer.Models()}
	if program.Plain() && !program.Count {
		t.Rows = attributeRows(ix, answer.Columns(), t.Models, t.Count)
		return t, nil
	}
	shaped, err := answer.Table(ctx)
	if err != nil {
		return nil, err
	}
	t.Rows = shapedRows(ix, program, shaped)
	switch {
	case len(program.GroupBy) > 0:
		t.Count, t.Models = shaped.Len(), nil
	case !program.Grouped():
		t.Count, t.Models = shaped.Len(), func(yield func(index.Model) bool) {
			for row := range shaped.Rows() {
				if model, _ := row.Model(); !yield(model) {
					return
				}
			}
		}
	}
	return t, nil
}

var errNoPaths = errors.New("the rows of GROUP BY are groups, which have no paths; choose another --format")

func shapedRows(ix *index.Index, program *ir.Program, table *runtime.Table) output.Rows {
	selected := spellOut(ix, program)
	columns, attributes := make([]output.Column, len(selected)), make([]string, len(selected))
	for i, column := range table.Columns() {
		columns[i], attributes[i] = output.Column{Name: column.Name, Kind: kindOf(selected[i], table.Grouped())}, selected[i].Name
	}
	all := func(yield func([]string) bool) {
		selection, cells := ix.Select(attributes), make([]string, len(columns))
		var labels []string
		for row := range table.Rows() {
			model, isModel := row.Model()
			if isModel {
				selection.Read(model, cells)
			}
			for i, column := range columns {
				switch {
				case column.Kind == output.List:
					labels = row.Labels(labels[:0], i)
					cells[i] = output.ListCell(labels)
				case column.Kind == output.Boolean:
					cells[i] = strconv.FormatBool(row.Holds(i))
				case column.Kind == output.Integer:
					cells[i] = strconv.Itoa(row.Count(i))
				case !isModel:
					cells[i] = row.Text(i)
				}
			}
			if !yield(cells) {
				return
			}
		}
	}
	return output.Rows{Columns: columns, All: all}
}

// spellOut returns the program's columns as its table has them.
func spellOut(ix *index.Index, program *ir.Program) (columns []ir.Column) {
	if program.Count {
		return []ir.Column{{Kind: ir.CountColumn}}
	}
	for _, column := range program.Columns {
		if !column.All {
			columns = append(columns, column)
			continue
		}
		for _, name := range ix.AttributeNames() {
			columns = append(columns, ir.Column{Name: name})
		}
	}
	return columns
}

func kindOf(column ir.Column, grouped bool) output.Kind {
	switch {
	case column.Kind == ir.SetColumn && grouped:
		return output.Label // a set gives a group for each of its labels
	case column.Kind == ir.SetColumn:
		return output.List
	case column.Kind == ir.ConditionColumn:
		return output.Boolean
	case column.Kind == ir.CountColumn:
		return output.Integer
	}
	return output.Text
}

package table

import (
	"fmt"
	"strconv"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// maxColumns keeps a query of many stars from multiplying the attributes without end.
const maxColumns = 1 << 16

// spellOut fills in the selected columns.
func (b *builder) spellOut() error {
	if b.Program.Count {
		b.Selected = []ir.Column{{Kind: ir.CountColumn}}
	}
	for _, c := range b.Program.Columns {
		if !c.All {
			b.Selected = append(b.Selected, c)
			continue
		}
		for _, name := range b.Index.AttributeNames() {
			b.Selected = append(b.Selected, ir.Column{Name: name})
		}
		if len(b.Selected) > maxColumns {
			return fmt.Errorf("%w: its table has more than the limit of %d columns", budget.ErrLimit, maxColumns)
		}
	}
	if b.Program.Grouped() {
		return nil
	}
	// Only now is it known which headings * brings.
	_, err := (&ir.Program{Columns: b.Selected}).CheckColumns()
	return err
}

// Len returns the number of rows.
func (t *Table) Len() int {
	if t.order != nil {
		return len(t.order)
	}
	return len(t.places)
}

func (t *Table) row(position int) int {
	if t.order != nil {
		return int(t.order[position])
	}
	return position
}

// Model returns the model of the row at a position, or the first of its group.
func (t *Table) Model(position int) index.Model { return t.model(t.places[t.row(position)]) }

func (t *Table) model(at place) index.Model { return t.segments[at.segment].Model(int(at.model)) }

// Count returns the number of models in the group at a position.
func (t *Table) Count(position int) int { return int(t.counts[t.row(position)]) }

// Holds returns the value of a selected condition.
func (t *Table) Holds(position, column int) bool {
	at := t.places[t.row(position)]
	return t.computed[t.Selected[column].Register].vectors[at.segment].codesOf(at.model)[0] != 0
}

// labels returns the codes of a selected set, or of the one label of a group.
func (t *Table) labels(position, column int) (set *setVector, model uint32, codes []uint32) {
	c, row := t.computed[t.Selected[column].Register], t.row(position)
	at := t.places[row]
	set = c.vectors[at.segment].(*setVector)
	if c.codes != nil {
		return set, at.model, c.codes[row : row+1]
	}
	return set, at.model, set.codesOf(at.model)
}

// AppendLabels appends the labels of a selected set, as the model spells them.
func (t *Table) AppendLabels(labels []string, position, column int) []string {
	set, model, codes := t.labels(position, column)
	var buffer [128]byte
	for _, code := range codes {
		labels = append(labels, string(set.appendSpelling(buffer[:0], model, code)))
	}
	return labels
}

// Append appends the value of any selected column as text. A comma and a space part the labels of a set.
func (t *Table) Append(buffer []byte, position, column int) []byte {
	switch c := &t.Selected[column]; c.Kind {
	case ir.SetColumn:
		set, model, codes := t.labels(position, column)
		for i, code := range codes {
			if i > 0 {
				buffer = append(buffer, ", "...)
			}
			buffer = set.appendSpelling(buffer, model, code)
		}
		return buffer
	case ir.ConditionColumn:
		return strconv.AppendBool(buffer, t.Holds(position, column))
	case ir.CountColumn:
		return strconv.AppendInt(buffer, int64(t.Count(position)), 10)
	default:
		return t.Model(position).AppendAttribute(buffer, c.Name)
	}
}

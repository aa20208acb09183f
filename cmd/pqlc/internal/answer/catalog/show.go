package catalog

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/vocabulary"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// ParsePredicates returns the binary predicates of the given names. The name "all" stands for each.
func ParsePredicates(names []string) ([]ir.Predicate, error) {
	var chosen []ir.Predicate
	for _, name := range names {
		var known []string
		before := len(chosen)
		for _, predicate := range ir.AllPredicates() {
			if predicate.Definition().Arity != 2 || predicate.Definition().Family == ir.Counting {
				continue
			}
			known = append(known, predicate.String())
			if strings.EqualFold(name, "all") || strings.EqualFold(name, predicate.String()) {
				chosen = append(chosen, predicate)
			}
		}
		if len(chosen) == before {
			return nil, fmt.Errorf("there is no relation %q; give all, or any of %s", name, strings.Join(known, ", "))
		}
	}
	return chosen, nil
}

// Show prints a model's attributes, verdict and labels. It adds a matrix for
// each of the predicates or, if there are none, one that sums up the order of the labels.
func Show(ctx context.Context, c *console.Console, model index.Model, predicates []ir.Predicate) error {
	var fields []Field
	for _, name := range model.AttributeNames() {
		value, _ := model.Attribute(name)
		fields = append(fields, Field{name, value})
	}
	if model.Verdict() != nets.Sound {
		fields = append(fields, Field{"Verdict", model.Verdict().String()}, Field{"Reason", model.Reason()})
	}
	for _, note := range model.Notes() {
		fields = append(fields, Field{"Note", note})
	}
	PrintFields(c, fields)

	relations := model.Relations()
	if relations == nil || len(relations.Labels) == 0 {
		return nil
	}
	m := newMatrix(relations)
	if len(predicates) == 0 {
		c.Printf("")
		m.print(c, m.order)
		c.Printf("")
		c.Printf("The row's label is:  > before   < after   | concurrent with   # never in a run with")
		c.Printf("                     ~ in more than one order with the column's")
		return showProperties(c, model)
	}
	for _, predicate := range predicates {
		if err := ctx.Err(); err != nil {
			return err
		}
		judge, err := Judge(ctx, model, predicate)
		if err != nil {
			return err
		}
		c.Printf("")
		c.Printf("%s(X, Y), with X the row and Y the column, holds when %s.", predicate, predicate.Definition().Meaning)
		m.print(c, truth(judge))
	}
	return nil
}

// showProperties prints who does what, and with which data, unless the model is a bare net that says nothing of that.
func showProperties(c *console.Console, model index.Model) error {
	rows := vocabulary.PropertiesOf(model)
	for row := range rows.All {
		for _, cell := range row[1:] {
			if cell != output.ListCell([]string{"activity"}) && cell != output.ListCell([]string{"transition"}) {
				c.Printf("")
				return output.Write(c, output.Table, rows)
			}
		}
	}
	return nil
}

// A Field is one line of a description: a name and its value.
type Field struct{ Name, Value string }

// PrintFields prints each name, and its value in a column beside it.
func PrintFields(c *console.Console, fields []Field) {
	width := 0
	for _, field := range fields {
		width = max(width, display.Width(display.Text(field.Name)))
	}
	for _, field := range fields {
		c.Printf("%s", strings.TrimRight(display.Pad(display.Text(field.Name), width+2)+field.Value, " "))
	}
}

// print prints the matrix in bands of columns, each narrow enough for a line.
func (m *matrix) print(c *console.Console, cell func(x, y int) byte) {
	const pageWidth, fewestColumns = 120, 10
	digits := len(strconv.Itoa(len(m.sequence)))
	headings := m.headings(digits)
	width := c.Width()
	if width == 0 {
		width = pageWidth
	}
	band := max((width-display.Width(headings[0]))/(digits+1), fewestColumns)
	for first := 0; first < len(m.sequence); first += band {
		if first > 0 {
			c.Printf("")
		}
		columns := m.sequence[first:min(first+band, len(m.sequence))]
		line := []byte(headings[0])
		for i := range columns {
			line = fmt.Appendf(line, " %*d", digits, first+i+1)
		}
		c.Printf("%s", line)
		for i, x := range m.sequence {
			line = append(line[:0], headings[i+1]...)
			for _, y := range columns {
				line = append(append(line, strings.Repeat(" ", digits)...), cell(x, y))
			}
			c.Printf("%s", line)
		}
	}
}

// headings returns the start of the header and of each row, all of one width.
func (m *matrix) headings(digits int) []string {
	labels, width := make([]string, len(m.sequence)), len("label")
	for i, x := range m.sequence {
		labels[i] = display.Label(m.Spellings[x])
		width = max(width, display.Width(labels[i]))
	}
	heading := func(number, label, occurs string) string {
		return fmt.Sprintf("%*s  %s  %-9s ", digits, number, display.Pad(label, width), occurs)
	}
	headings := []string{heading("", "label", "occurs")}
	for i, x := range m.sequence {
		headings = append(headings, heading(strconv.Itoa(i+1), labels[i], m.frequency(x)))
	}
	return headings
}

package output

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

const (
	gap = "  "
	// narrowest is the width below which a column is not squeezed to fit a terminal.
	narrowest = 12
	// widestPadding keeps one huge cell from padding every other row to its size.
	widestPadding = 200
)

// A layout places the cells of a table.
type layout struct {
	columns []Column
	widths  []int
	// wraps says that cells are broken to their columns' widths.
	wraps bool
}

// writeTable walks the rows once to measure them and once to write them. If
// limit is not zero, it wraps the widest columns to keep lines within it.
func writeTable(w *bufio.Writer, rows Rows, limit int) error {
	l := layout{columns: rows.Columns, widths: make([]int, len(rows.Columns)), wraps: limit > 0}
	l.measure(rows.names())
	for row := range rows.All {
		l.measure(row)
	}
	if l.wraps {
		l.squeeze(limit)
	}
	rules := make([]string, len(l.widths))
	for i, width := range l.widths {
		rules[i] = strings.Repeat("-", width)
	}
	if !l.wraps && l.widths[len(rules)-1] > longestLastRule {
		rules[len(rules)-1] = strings.Repeat("-", longestLastRule)
	}
	_, err := w.Write(l.appendRow(l.appendRow(nil, rows.names()), rules))
	for row := range rows.All {
		if _, err = w.Write(l.appendRow(w.AvailableBuffer(), row)); err != nil {
			break
		}
	}
	return err
}

// longestLastRule limits the dashes under the last heading, since that column may hold long sentences.
const longestLastRule = 48

func (l *layout) measure(row []string) {
	for i, cell := range row {
		l.widths[i] = max(l.widths[i], min(display.Width(display.Text(cell)), widestPadding))
	}
}

// squeeze narrows the widest columns, the first of them first, until the table fits.
func (l *layout) squeeze(limit int) {
	excess := len(gap)*(len(l.widths)-1) - limit
	for _, width := range l.widths {
		excess += width
	}
	for widest := slices.Max(l.widths); widest > narrowest; widest-- {
		for i := range l.widths {
			if excess > 0 && l.widths[i] == widest {
				l.widths[i], excess = widest-1, excess-1
			}
		}
	}
}

func (l *layout) appendRow(out []byte, row []string) []byte {
	if !l.wraps {
		return l.appendLine(out, func(column int) string { return display.Text(row[column]) })
	}
	cells, height := make([][]string, len(row)), 1
	for i, cell := range row {
		cells[i] = display.Wrap(display.Text(cell), l.widths[i])
		height = max(height, len(cells[i]))
	}
	for line := range height {
		out = l.appendLine(out, func(column int) string {
			if line < len(cells[column]) {
				return cells[column][line]
			}
			return ""
		})
	}
	return out
}

func (l *layout) appendLine(out []byte, cell func(column int) string) []byte {
	for i, column := range l.columns {
		text := cell(i)
		padding := strings.Repeat(" ", max(l.widths[i]-display.Width(text), 0))
		if !column.Kind.isNumber() {
			out = append(append(out, text...), padding...)
		} else {
			out = append(append(out, padding...), text...)
		}
		out = append(out, gap...)
	}
	return append(bytes.TrimRight(out, " "), '\n')
}

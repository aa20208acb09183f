// Package sheet writes CSV that a spreadsheet shows as text and never runs, and
// reads CSV as spreadsheets save it.
package sheet

import (
	"slices"
	"strings"
	"unicode"
)

// formulaStarts begin a formula. Some spreadsheets accept the full-width forms too.
const formulaStarts = "=+-@＝＋－＠"

// cellBreaks start a new cell in a spreadsheet that expects them to.
const cellBreaks = ";\t\r\n"

// special marks the bytes that may call for quotes or an apostrophe.
var special = func() (table [256]bool) {
	for _, c := range []byte(`,"` + cellBreaks) {
		table[c] = true
	}
	return table
}()

// appendOrdinary is the quick way for a cell that is written as it is. It appends no other.
func appendOrdinary(out []byte, cell string) (_ []byte, ok bool) {
	if cell == "" || !('A' <= cell[0] && cell[0] <= 'z' || '/' <= cell[0] && cell[0] <= '9') {
		return out, false
	}
	start := len(out)
	out = slices.Grow(out, len(cell))[:start+len(cell)]
	copied := out[start:][:len(cell)]
	for i := range copied {
		if copied[i] = cell[i]; special[cell[i]] {
			return out[:start], false
		}
	}
	return out, true
}

// AppendRow appends one record and its line break.
//
// A cell that would start a formula gets an apostrophe before it. So does the
// rest of a cell after a semicolon, a tab or a line break, since a spreadsheet
// that expects another separator starts a new cell there, whatever the quotes.
func AppendRow(out []byte, cells []string) []byte {
	for i, cell := range cells {
		if i > 0 {
			out = append(out, ',')
		}
		var ok bool
		if out, ok = appendOrdinary(out, cell); !ok && (cell != "" || len(cells) == 1) {
			out = appendCell(out, Defuse(cell))
		}
	}
	return append(out, '\n')
}

func appendCell(out []byte, cell string) []byte {
	// A lone empty cell is quoted, as readers skip empty lines.
	if cell != "" && !strings.ContainsAny(cell, `,"`+cellBreaks) {
		return append(out, cell...)
	}
	out = append(out, '"')
	out = append(out, strings.ReplaceAll(cell, `"`, `""`)...)
	return append(out, '"')
}

// Defuse adds the apostrophes that [AppendRow] does. It leaves its own result as it is.
func Defuse(cell string) string {
	var out strings.Builder
	copied := 0 // the bytes of cell that are in out
	start := 0  // where a cell may begin, or -1 once it has begun as text
	for at, r := range cell {
		switch {
		case strings.ContainsRune(cellBreaks, r):
			start = at + 1
		case start < 0, r == '"', unicode.IsSpace(r), !unicode.IsGraphic(r):
		case strings.ContainsRune(formulaStarts, r):
			out.WriteString(cell[copied:start])
			out.WriteByte('\'')
			copied, start = start, -1
		default:
			start = -1
		}
	}
	if out.Len() == 0 {
		return cell
	}
	return out.String() + cell[copied:]
}

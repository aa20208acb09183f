// Package sheet writes CSV that a spreadsheet shows as text and never runs, and
// reads CSV as spreadsheets save it.
package sheet

import (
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

// isOrdinary is the quick test for a cell that is written as it is.
func isOrdinary(cell string) bool {
	for i := range len(cell) {
		if special[cell[i]] {
			return false
		}
	}
	return cell != "" && ('A' <= cell[0] && cell[0] <= 'z' || '/' <= cell[0] && cell[0] <= '9')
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
		if isOrdinary(cell) {
			out = append(out, cell...)
			continue
		}
		// A lone empty cell is quoted, as readers skip empty lines.
		out = appendCell(out, Defuse(cell), cell == "" && len(cells) == 1)
	}
	return append(out, '\n')
}

func appendCell(out []byte, cell string, quoted bool) []byte {
	if !quoted && !strings.ContainsAny(cell, `,"`+cellBreaks) {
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

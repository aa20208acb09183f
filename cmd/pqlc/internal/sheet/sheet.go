// Package sheet writes CSV that a spreadsheet shows as text and never runs.
package sheet

import (
	"strings"
	"unicode"
)

// formulaStarts begin a formula. Some spreadsheets accept the full-width forms too.
const formulaStarts = "=+-@＝＋－＠"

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
		// A lone empty cell is quoted, as readers skip empty lines.
		out = appendCell(out, defuse(cell), cell == "" && len(cells) == 1)
	}
	return append(out, '\n')
}

func appendCell(out []byte, cell string, quoted bool) []byte {
	if !quoted && !strings.ContainsAny(cell, ",;\t\"\r\n") {
		return append(out, cell...)
	}
	out = append(out, '"')
	out = append(out, strings.ReplaceAll(cell, `"`, `""`)...)
	return append(out, '"')
}

func defuse(cell string) string {
	var out strings.Builder
	copied := 0 // the bytes of cell that are in out
	start := 0  // where a cell may begin, or -1 once it has begun as text
	for at, r := range cell {
		switch {
		case r == ';' || r == '\t' || r == '\r' || r == '\n':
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

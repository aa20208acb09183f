package output

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// needQuotes are the characters for which a cell is quoted, as some spreadsheet gives each a meaning.
const needQuotes = ",\";\t\r\n"

// special marks the bytes that may call for quotes or an apostrophe.
var special = func() (table [256]bool) {
	for _, c := range []byte(needQuotes) {
		table[c] = true
	}
	return table
}()

// appendOrdinary is the quick way to append a cell that needs neither quotes nor an
// apostrophe. For any other cell it appends nothing, and reports false.
func appendOrdinary(out []byte, cell string) (_ []byte, ok bool) {
	if cell == "" || !('A' <= cell[0] && cell[0] <= 'z' || '/' <= cell[0] && cell[0] <= '9') {
		return out, false
	}
	start := len(out)
	out = slices.Grow(out, len(cell))[:start+len(cell)]
	copied := out[start:][:len(cell)]
	for i := range copied {
		copied[i] = cell[i]
		if special[cell[i]] {
			return out[:start], false
		}
	}
	return out, true
}

// AppendCSVRow appends one row and its line break. No cell of it runs as a formula in a spreadsheet.
func AppendCSVRow(out []byte, cells []string) []byte {
	for i, cell := range cells {
		if i > 0 {
			out = append(out, ',')
		}
		var ok bool
		if out, ok = appendOrdinary(out, cell); !ok && (cell != "" || len(cells) == 1) {
			out = appendCSVCell(out, sheet.Defuse(cell))
		}
	}
	return append(out, '\n')
}

func appendCSVCell(out []byte, cell string) []byte {
	// A lone empty cell is quoted, as readers skip empty lines.
	if cell != "" && !strings.ContainsAny(cell, needQuotes) {
		return append(out, cell...)
	}
	out = append(out, '"')
	out = append(out, strings.ReplaceAll(cell, `"`, `""`)...)
	return append(out, '"')
}

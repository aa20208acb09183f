package sheet

import (
	"iter"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// formulaStarts begin a formula. Some spreadsheets accept the full-width forms too.
const formulaStarts = "=+-@＝＋－＠"

// cellBreaks start a new cell in a spreadsheet that expects another separator, whatever the quotes.
const cellBreaks = ";\t\r\n"

// Defuse puts an apostrophe before a cell that a spreadsheet would run as a
// formula. It does the same after each semicolon, tab and line break in the
// cell, where a spreadsheet that expects another separator starts a new cell.
// It leaves its own result as it is.
func Defuse(cell string) string {
	if !strings.ContainsAny(cell, formulaStarts) {
		return cell
	}
	var out strings.Builder
	for piece := range pieces(cell) {
		if isFormula(piece) {
			out.WriteByte('\'')
		}
		out.WriteString(piece)
	}
	return out.String()
}

// pieces cuts a cell after each of the cellBreaks.
func pieces(cell string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for rest := cell; rest != ""; {
			end := strings.IndexAny(rest, cellBreaks) + 1
			if end == 0 {
				end = len(rest)
			}
			if !yield(rest[:end]) {
				return
			}
			rest = rest[end:]
		}
	}
}

func isFormula(text string) bool {
	for _, r := range text {
		if r != '"' && !unicode.IsSpace(r) && unicode.IsGraphic(r) {
			return strings.ContainsRune(formulaStarts, r)
		}
	}
	return false
}

// valuePattern matches what a spreadsheet may turn into a number, a date, a time
// or a truth value: 007, 1.10, 1e5, 3/4, 50%, 12:30 PM, MARCH1, 2. Okt. It errs on
// the side of matching, since an apostrophe too many does no harm.
var valuePattern = sync.OnceValue(func() *regexp.Regexp {
	const (
		month = `jan(uary?)?|feb(ruary?)?|mar(ch)?|märz?|mrz|apr(il)?|ma[iy]|jun[ei]?|jul[iy]?|aug(ust)?|sep(t|tember)?|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?`
		sign  = `[\s\p{Zs}\p{Sc}.,:/%()+-]`
	)
	return regexp.MustCompile(`^(?i:true|false|wahr|falsch|(` + sign + `|` + month + `)*\d(\d|` + sign + `|` + month + `|[et][+-]?\d|[ap]m?)*)$`)
})

// needsApostrophe looks past the apostrophes that a piece starts with. Such a
// piece gets one more, so that [unprotect] can always take one away.
func needsApostrophe(piece string, isWholeCell bool) bool {
	piece = strings.TrimLeft(piece, "'")
	return isFormula(piece) || isWholeCell && valuePattern().MatchString(piece)
}

// protect is like [Defuse], but also keeps numbers and dates text, and can be undone.
func protect(cell string) string {
	var out strings.Builder
	for piece := range pieces(cell) {
		if needsApostrophe(piece, piece == cell) {
			out.WriteByte('\'')
		}
		out.WriteString(piece)
	}
	return out.String()
}

// unprotect undoes [protect].
func unprotect(cell string) string {
	if !strings.Contains(cell, "'") {
		return cell
	}
	var out strings.Builder
	for piece := range pieces(cell) {
		if piece[0] == '\'' && needsApostrophe(piece, piece == cell) {
			piece = piece[1:]
		}
		out.WriteString(piece)
	}
	return out.String()
}

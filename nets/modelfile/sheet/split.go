package sheet

// This file splits CSV by hand, since encoding/csv does not give the source of
// a cell, which an edit must keep, and does not take a lone CR for a line end.

import (
	"iter"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
)

const byteOrderMark = "\uFEFF"

// asciiCompatible turns UTF-16 and UTF-32 into UTF-8, and leaves all else as it
// is. A code page is decoded cell by cell, so that the source keeps its bytes.
func asciiCompatible(data []byte) string {
	if wide, _ := charset.Wide(data); wide != nil {
		data, _ = wide.NewDecoder().Bytes(data) // faults become U+FFFD
	}
	return string(data)
}

// separatorLine matches the first line by which Excel is told the separator.
var separatorLine = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?i)"?sep=([\t !#-~])"?[,;\t ]*(\r\n|\r|\n)`)
})

// cutPreamble returns the rest of the source, and the separator that it declares, if any.
func (t *Table) cutPreamble(source string) (rest, declared string) {
	rest = strings.TrimPrefix(source, byteOrderMark)
	if match := separatorLine().FindStringSubmatch(rest); match != nil {
		rest, declared = rest[len(match[0]):], match[1]
	}
	t.preamble = source[:len(source)-len(rest)]
	return rest, declared
}

// split yields all the rows of the source that follows the preamble.
func (t *Table) split(source string, separator byte) iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		var cells []string
		for rest, line := source, 1+countLineEnds(t.preamble); rest != ""; {
			row := &Row{Line: line, table: t}
			cells, row.source, row.badQuote = cutRow(cells[:0], rest, separator)
			rest = rest[len(row.source):]
			row.lineEnd = rest[:min(1, len(rest))]
			if strings.HasPrefix(rest, "\r\n") {
				row.lineEnd = "\r\n"
			}
			rest, line = rest[len(row.lineEnd):], line+1+countLineEnds(row.source)
			row.Cells = make([]string, len(cells))
			for i, cell := range cells {
				row.Cells[i] = cellText(cell)
			}
			if !yield(row) {
				return
			}
		}
	}
}

func countLineEnds(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

// cutRow appends the sources of the first row's cells, and returns the source of that row.
// A cell whose quotes are wrong is taken as if they were text, which is right for a title.
func cutRow(cells []string, source string, separator byte) (_ []string, row string, badQuote bool) {
	isEnd := func(at int) bool {
		return at == len(source) || source[at] == separator || source[at] == '\n' || source[at] == '\r'
	}
	skipBlanks := func(at int) int {
		for !isEnd(at) && (source[at] == ' ' || source[at] == '\t') {
			at++
		}
		return at
	}
	for start := 0; ; {
		end := skipBlanks(start)
		if !isEnd(end) && source[end] == '"' {
			if length := quotedLength(source[end:]); length > 0 && isEnd(skipBlanks(end+length)) {
				end += length
			} else {
				badQuote = true
			}
		}
		for !isEnd(end) {
			end++
		}
		cells = append(cells, source[start:end])
		if end == len(source) || source[end] != separator {
			return cells, source[:end], badQuote
		}
		start = end + 1
	}
}

// quotedLength measures the quoted value that starts a text. It returns 0 if the value is not closed.
func quotedLength(text string) int {
	for at := 1; at < len(text); at++ {
		if strings.HasPrefix(text[at:], `""`) {
			at++
		} else if text[at] == '"' {
			return at + 1
		}
	}
	return 0
}

// cellText returns what the source of a cell stands for.
func cellText(source string) string {
	text := strings.Trim(source, " \t")
	if strings.HasPrefix(text, `"`) && quotedLength(text) == len(text) {
		text = lineEnds.Replace(strings.ReplaceAll(text[1:len(text)-1], `""`, `"`))
	}
	if !utf8.ValidString(text) {
		repaired, _ := charset.Repair([]byte(text))
		text = string(repaired)
	}
	return unprotect(strings.TrimSpace(text))
}

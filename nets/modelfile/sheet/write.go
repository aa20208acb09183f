package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
)

// A cellKind says how a spreadsheet is to take a cell that was set.
type cellKind int

const (
	textCell cellKind = iota
	numberCell
)

// Add returns a new, empty row. It stands right after the given row, or at the
// end of the file if that is nil. It does not appear in [Table.Rows].
func (t *Table) Add(after *Row) *Row {
	if after == nil {
		after = t.last
	}
	row := &Row{table: t}
	t.link(row, after)
	return row
}

// Set gives the row a text in the named column, which is added to the header if
// it is not there. A text that a spreadsheet would take for a formula, a number
// or a date is written with an apostrophe before it, which reading takes away.
func (r *Row) Set(column, text string) {
	r.set(r.table.column(column), strings.TrimSpace(lineEnds.Replace(text)), textCell)
}

// SetNumber is like [Row.Set], for a cell that a spreadsheet is to take for a number.
func (r *Row) SetNumber(column string, number float64) {
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if r.table.separator == ';' { // spreadsheets save semicolons where the comma is the decimal mark
		text = strings.Replace(text, ".", ",", 1)
	}
	r.set(r.table.column(column), text, numberCell)
}

// column returns the position of a column, which it adds if need be.
func (t *Table) column(name string) int {
	if t.Header.find(name) < 0 {
		t.Header.set(len(t.Header.Cells), name, textCell)
	}
	return t.Header.find(name)
}

func (r *Row) set(at int, text string, kind cellKind) {
	for len(r.Cells) <= at {
		r.Cells = append(r.Cells, "")
	}
	if r.Cells[at] == text {
		return
	}
	if r.changed == nil {
		r.changed = map[int]cellKind{}
	}
	r.Cells[at], r.changed[at] = text, kind
}

// Bytes returns the file that [Edit] would now write.
func (t *Table) Bytes() ([]byte, error) {
	old := t.original
	source := asciiCompatible(old)
	page, lineEnd := codePageOf(source), "\n"
	if t.first.lineEnd != "" {
		lineEnd = t.first.lineEnd
	}
	out := []byte(t.preamble)
	for row := t.first; row != nil; row = row.next {
		text, err := row.encode(page)
		if err != nil {
			return nil, err
		}
		out = append(append(out, text...), row.lineEnd...)
		if row.lineEnd == "" && (row.next != nil || row.Line == 0) {
			out = append(out, lineEnd...)
		}
	}
	if wide, name := charset.Wide(old); wide != nil {
		if again, _ := wide.NewEncoder().Bytes([]byte(source)); !bytes.Equal(again, old) {
			return nil, errors.New("it has bytes that are not valid " + name + saveAsUTF8)
		}
		return wide.NewEncoder().Bytes(out)
	}
	if isASCII(source) && !isASCII(string(out)) {
		// Without the mark, Excel would read the new text in a code page.
		out = append([]byte(byteOrderMark), out...)
	}
	return out, nil
}

const saveAsUTF8 = `; open it in your spreadsheet, save it as "CSV UTF-8", and try again`

// encode keeps the source of each cell that was not set.
func (r *Row) encode(page codePage) (string, error) {
	if r.Line > 0 && r.changed == nil {
		return r.source, nil
	}
	separator := string(r.table.separator)
	cells, _, _ := cutRow(nil, r.source, r.table.separator)
	for len(cells) < len(r.table.Header.Cells) {
		cells = append(cells, "")
	}
	for at, text := range r.Cells {
		kind, isChanged := r.changed[at]
		if !isChanged {
			continue
		}
		if kind == textCell {
			text = protect(text)
		}
		if strings.ContainsAny(text, `"`+cellBreaks+separator) {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		if !utf8.ValidString(text) || strings.Contains(text, "\x00") {
			return "", fmt.Errorf("%q has bytes that are not text", r.Cells[at])
		}
		var ok bool
		if cells[at], ok = page.encode(text); !ok {
			return "", fmt.Errorf("it is not in UTF-8, and its encoding cannot hold %q%s", r.Cells[at], saveAsUTF8)
		}
	}
	return strings.Join(cells, separator), nil
}

// A codePage is what can be told about the encoding of a source.
type codePage int

const (
	noCodePage codePage = iota // UTF-8
	windows1252
	unknownCodePage
)

// codePageOf takes a source for Windows-1252 unless it has many runs of bytes
// above ASCII. Western words have few of them, and words in Cyrillic, Greek or
// Asian scripts have nothing else.
func codePageOf(source string) codePage {
	if utf8.ValidString(source) || strings.HasPrefix(source, byteOrderMark) {
		return noCodePage
	}
	high, inRuns := 0, 0
	for i := range len(source) {
		if source[i] >= utf8.RuneSelf {
			high++
			if i >= 2 && source[i-1] >= utf8.RuneSelf && source[i-2] >= utf8.RuneSelf {
				inRuns++
			}
		}
	}
	if inRuns*5 > high {
		return unknownCodePage
	}
	return windows1252
}

// encode reports false unless both pqlc and the file's owner would read the text back as it is.
func (page codePage) encode(text string) (encoded string, ok bool) {
	if page == noCodePage || isASCII(text) {
		return text, true
	}
	encoded, err := charmap.Windows1252.NewEncoder().String(text)
	readBack, _ := charset.Repair([]byte(encoded))
	return encoded, page == windows1252 && err == nil && string(readBack) == text
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

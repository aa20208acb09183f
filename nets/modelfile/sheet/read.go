// Package sheet reads and edits the files that people keep beside their models:
// tables, as any spreadsheet saves them, and plain text.
//
// A table may be in UTF-8, UTF-16, UTF-32 or a code page, which is taken for
// Windows-1252 with a warning. It may have commas, semicolons, tabs or bars
// between its cells, a "sep=" line, a title above its header, and empty rows.
package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
)

// A Table is a CSV file with a header.
type Table struct {
	Header *Row
	// Rows are the rows below the header that the file had when it was read,
	// other than empty ones and repetitions of the header.
	Rows []*Row
	// Warning says what had to be assumed about the encoding, if anything.
	Warning string

	// original is the bytes that the table was read from.
	original []byte
	// preamble is the byte-order mark and the "sep=" line, if the file has them.
	preamble  string
	separator byte
	// first and last are the ends of the list of all rows, titles and empty ones included.
	first, last *Row
}

// A Row is a row of a [Table].
type Row struct {
	// Line is where the row starts in the file, counted from 1. It is 0 for a new row.
	Line int
	// Cells are trimmed, and are without the apostrophes that [Row.Set] adds.
	Cells []string

	table *Table
	next  *Row
	// source is the row as the file has it, and lineEnd is what follows it.
	source, lineEnd string
	badQuote        bool
	// changed lists the positions of the cells that were set.
	changed map[int]cellKind
}

// Get returns the row's cell in the named column, or "" if there is none.
// Letter case does not matter in the name.
func (r *Row) Get(column string) string {
	if at := r.table.Header.find(column); 0 <= at && at < len(r.Cells) {
		return r.Cells[at]
	}
	return ""
}

func (r *Row) find(text string) int {
	return slices.IndexFunc(r.Cells, func(cell string) bool { return strings.EqualFold(cell, text) })
}

// filled returns the cells from the first to the last that is not empty, and the position of the first.
func (r *Row) filled() (cells []string, start int) {
	cells = r.Cells
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	for start < len(cells) && cells[start] == "" {
		start++
	}
	return cells[start:], start
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Decode returns a text file as UTF-8 without a byte-order mark, and with "\n"
// at the end of its lines. The warning says what had to be assumed about the
// encoding, if anything. The name is for messages, and may be empty.
func Decode(name string, data []byte) (text, warning string, err error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")) {
		return "", "", errorAt(name, 0, "the file is a workbook or an archive; save it as CSV or as plain text")
	}
	decoded, warning, err := charset.Decode(data, "")
	if err != nil {
		return "", "", errorAt(name, 0, err.Error())
	}
	text = lineEnds.Replace(string(decoded))
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", "", errorAt(name, 1+strings.Count(before, "\n"), "there is a zero byte, so this is not a text file; save it as UTF-8")
	}
	if warning != "" && name != "" {
		warning = name + ": " + warning
	}
	return text, warning, nil
}

// errorAt leaves out an empty name, and a line of 0.
func errorAt(name string, line int, cause string) error {
	switch {
	case name != "" && line > 0:
		return fmt.Errorf("%s:%d: %s", name, line, cause)
	case name != "":
		return fmt.Errorf("%s: %s", name, cause)
	case line > 0:
		return fmt.Errorf("line %d: %s", line, cause)
	}
	return errors.New(cause)
}

// Read reads a table whose header has the given columns, in any order and among
// any others. An empty file is a table with those columns and no rows.
func Read(name string, data []byte, columns ...string) (*Table, error) {
	t, err := read(name, data, func(top []*Row) (header *Row, fit int) {
		for _, row := range top {
			if !slices.ContainsFunc(columns, func(column string) bool { return row.find(column) < 0 }) {
				return row, 1
			}
		}
		return nil, 0
	})
	if errors.Is(err, errNoHeader) {
		return nil, errorAt(name, 0, "the file has no header with the columns "+strings.Join(columns, ", "))
	}
	if err != nil {
		return nil, err
	}
	if t.Header == nil {
		t.Header = t.Add(nil)
		for i, column := range columns {
			t.Header.set(i, column, textCell)
		}
	}
	for _, row := range t.Rows {
		if row.width() > len(t.Header.Cells) {
			return nil, errorAt(name, row.Line, "the row has more cells than the header; put quotes around a text that holds the separator")
		}
	}
	return t, nil
}

// headerWindow is the number of rows, other than empty ones, among which the header is sought.
const headerWindow = 21

var errNoHeader = errors.New("no header")

// A headerFinder picks the header among the first rows that are not empty. The
// better the rows look, the higher is fit, and 0 means that they have no header.
type headerFinder func(top []*Row) (header *Row, fit int)

// read splits a file by the separator that fits best. An empty file gives a table without a header.
func read(name string, data []byte, findHeader headerFinder) (*Table, error) {
	_, warning, err := Decode(name, data)
	if err != nil {
		return nil, err
	}
	t := &Table{Warning: warning, original: data, separator: ','}
	source, declared := t.cutPreamble(asciiCompatible(data))
	headerLine, bestFit, isEmpty := 0, 0, true
	for _, separator := range []byte(declared + ",;\t|") {
		top := t.topRows(source, separator)
		if len(top) == 0 {
			t.separator, isEmpty = separator, true
			break
		}
		isEmpty = false
		if header, fit := findHeader(top); fit > bestFit {
			t.separator, headerLine, bestFit = separator, header.Line, fit
		}
		if bestFit > 0 && string(separator) == declared {
			break
		}
	}
	if bestFit == 0 && !isEmpty {
		return nil, errNoHeader
	}
	for row := range t.split(source, t.separator) {
		t.link(row, t.last)
		cells, _ := row.filled()
		switch {
		case row.Line < headerLine || len(cells) == 0:
		case row.badQuote:
			return nil, errorAt(name, row.Line, `a quoted value is not closed, or text follows its closing quote; write "" for a quote inside quotes`)
		case row.Line == headerLine:
			t.Header = row
		case !slices.Equal(row.Cells, t.Header.Cells): // tables that were pasted together repeat the header
			t.Rows = append(t.Rows, row)
		}
	}
	return t, nil
}

func (t *Table) topRows(source string, separator byte) (top []*Row) {
	for row := range t.split(source, separator) {
		if cells, _ := row.filled(); len(cells) > 0 {
			top = append(top, row)
		}
		if len(top) == headerWindow {
			break
		}
	}
	return top
}

// link puts a row into the list of all rows. The row before it is nil only while the list is empty.
func (t *Table) link(row, before *Row) {
	if before == nil {
		t.first = row
	} else {
		row.next, before.next = before.next, row
	}
	if before == t.last {
		t.last = row
	}
}

// Package sapsam streams the CSV files of the SAP Signavio Academic Models, in
// which each row holds one diagram as JSON. It keeps one row in memory.
package sapsam

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/modelfile/internal/charset"
)

// The columns, as [normal] spells them.
const (
	idColumn   = "model id"
	nameColumn = "name"
	jsonColumn = "model json"
)

// maxRow is the size of a row in bytes, enough for ten thousand shapes.
const maxRow = 32 << 20

// headerWindow is the number of lines among which the header is sought.
const headerWindow = 20

// A Row is one model.
type Row struct {
	Line           int
	ID, Name, JSON string
	// Header names the Cells, which are those of the whole row. The name and the JSON are left empty.
	Header, Cells []string
	// Err says that the row is broken.
	Err error
}

// A Table is the form of a file, as its start shows it.
type Table struct {
	// above counts the lines above the header.
	above     int
	separator rune
	lineEnd   byte
	header    []string
	head      []byte
}

func normal(heading string) string {
	return strings.ToLower(strings.ReplaceAll(strings.TrimSpace(heading), "_", " "))
}

func (t *Table) column(name string) int {
	return slices.IndexFunc(t.header, func(heading string) bool { return normal(heading) == name })
}

// Sniff returns the table that a file starts with, or nil. It accepts what
// spreadsheets save: any common encoding and separator, and titles above the header.
func Sniff(head []byte) *Table {
	if len(head) == 0 || head[0] == '<' || head[0] == '{' {
		return nil
	}
	text, _, _ := charset.Decode(head, "")
	t := &Table{head: head, lineEnd: '\n'}
	if !bytes.Contains(text, []byte("\n")) {
		t.lineEnd = '\r'
	}
	for line := range bytes.SplitSeq(text, []byte{t.lineEnd}) {
		if strings.Contains(normal(string(line)), jsonColumn) {
			for _, t.separator = range ",;\t|" {
				t.header, _ = t.reader(bytes.NewReader(line)).Read()
				if t.column(idColumn) >= 0 && t.column(jsonColumn) >= 0 {
					return t
				}
			}
		}
		if t.above++; t.above == headerWindow {
			break
		}
	}
	return nil
}

func (t *Table) reader(text io.Reader) *csv.Reader {
	reader := csv.NewReader(text)
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = t.separator, -1, t.separator != '\t'
	return reader
}

// Rows yields the rows of the whole file. An error is the last item.
func (t *Table) Rows(file io.Reader) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		source := &rowSource{file: charset.Narrow(file, t.head), lineEnd: t.lineEnd}
		lines := &lineReader{text: bufio.NewReaderSize(source, 1<<16)}
		for range t.above + 1 {
			_, _ = lines.text.ReadBytes('\n') // an error comes again with the first row
		}
		reader := t.reader(lines)
		// The reader counts from the header, and counts a repeated line twice.
		linesBefore := t.above + 1
		for repeat := false; ; {
			source.read = 0
			if repeat {
				lines.unread, linesBefore = lines.line, linesBefore-1
			}
			cells, err := reader.Read()
			syntax, isSyntax := errors.AsType[*csv.ParseError](err)
			// A quote that is not closed takes in the start of the next row, so that line is read again.
			isRepeated := repeat
			repeat = isSyntax && syntax.Line > syntax.StartLine
			var row Row
			switch {
			case err == io.EOF:
				return
			case source.read > maxRow:
				yield(row, fmt.Errorf("a row is larger than the limit of %d MiB", maxRow>>20))
				return
			case isRepeated && !repeat && len(cells) < t.column(jsonColumn):
				continue // it was the end of the broken row after all
			case isSyntax:
				row = t.row(cells, linesBefore+syntax.StartLine)
				row.Err = fmt.Errorf("line %d: a quoted value is not closed, or a quote in it is not doubled", row.Line)
				if repeat {
					row.Err = fmt.Errorf("%w; the value runs on to line %d", row.Err, linesBefore+syntax.Line)
				}
			case err != nil:
				yield(row, err)
				return
			case slices.Equal(cells, t.header), !slices.ContainsFunc(cells, func(cell string) bool { return strings.TrimSpace(cell) != "" }):
				continue
			default:
				line, _ := reader.FieldPos(0)
				row = t.row(cells, linesBefore+line)
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

// A lineReader gives no more than a line at a time, so that its user reads no further than it has parsed.
type lineReader struct {
	text *bufio.Reader
	// line is the latest line, and unread is what is left of it.
	line, unread []byte
}

func (r *lineReader) Read(buffer []byte) (int, error) {
	if len(r.unread) == 0 {
		line, err := r.text.ReadBytes('\n')
		if len(line) == 0 {
			return 0, err
		}
		r.line, r.unread = line, line
	}
	n := copy(buffer, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (t *Table) row(cells []string, line int) Row {
	row := Row{Line: line, Header: t.header, Cells: make([]string, len(t.header))}
	for i, cell := range cells[:min(len(cells), len(t.header))] {
		heading := normal(t.header[i])
		if heading == jsonColumn {
			row.JSON = cell
			continue
		}
		// The cell is copied, since it shares its memory with the row's JSON, which is large.
		text, _, _ := charset.Decode([]byte(cell), "")
		cell = string(bytes.TrimSpace(text))
		switch heading {
		case nameColumn:
			row.Name = cell
		case idColumn:
			row.ID, row.Cells[i] = cell, cell
		default:
			row.Cells[i] = cell
		}
	}
	return row
}

// A rowSource ends lines with "\n", and stops a row that has outgrown the limit.
type rowSource struct {
	file    io.Reader
	lineEnd byte
	read    int
}

func (s *rowSource) Read(buffer []byte) (int, error) {
	if s.read > maxRow {
		return 0, io.ErrUnexpectedEOF
	}
	n, err := s.file.Read(buffer)
	s.read += n
	if s.lineEnd != '\n' {
		copy(buffer, bytes.ReplaceAll(buffer[:n], []byte{s.lineEnd}, []byte("\n")))
	}
	return n, err
}

package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
)

// A Record is a row of a file that is not empty.
type Record struct {
	Line int
	// Cells are trimmed.
	Cells []string
}

// A Table is a CSV file with a header.
type Table struct {
	// Title is the rows above the header.
	Title  []Record
	Header Record
	Rows   []Record
}

// ErrNoHeader says that none of a file's first rows is the header that was sought.
var ErrNoHeader = errors.New("no header")

// maxTitleRows is how many rows may stand above the header.
const maxTitleRows = 20

// Read reads a table with commas, semicolons, tabs or bars between its cells:
// the first of these with which isHeader accepts one of the first rows.
func Read(name, text string, isHeader func(cells []string) bool) (*Table, error) {
	for _, separator := range ",;\t|" {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
		reader.LazyQuotes = true // a title is free text
		table := new(Table)
		for len(table.Title) <= maxTitleRows {
			record, err := next(reader)
			if err != nil {
				break
			}
			if isHeader(record.Cells) {
				table.Header = record
				return table, table.readRows(name, reader)
			}
			// Excel takes a first line such as "sep=;" for the separator, which is a comma once written again.
			if !strings.HasPrefix(record.Cells[0], "sep=") {
				table.Title = append(table.Title, record)
			}
		}
	}
	return nil, ErrNoHeader
}

func (t *Table) readRows(name string, reader *csv.Reader) error {
	reader.LazyQuotes = false // or a quote that is never closed would swallow the rows after it
	for {
		record, err := next(reader)
		if err == io.EOF {
			return nil
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return fmt.Errorf(`%s:%d: %w; put the cell in quotes, and write "" for a quote in it`, name, fault.StartLine, fault.Err)
		}
		t.Rows = append(t.Rows, record)
	}
}

func next(reader *csv.Reader) (Record, error) {
	for {
		cells, err := reader.Read()
		if err != nil {
			return Record{}, err
		}
		isEmpty := true
		for i, cell := range cells {
			cells[i] = strings.TrimSpace(cell)
			isEmpty = isEmpty && cells[i] == ""
		}
		if !isEmpty {
			line, _ := reader.FieldPos(0)
			return Record{Line: line, Cells: cells}, nil
		}
	}
}

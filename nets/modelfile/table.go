package modelfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A record is a row that is not empty, without the empty cells at its end.
type record struct {
	line  int
	cells []string
}

// headerWindow is the number of records among which the header is sought.
const headerWindow = 20

// findHeader passes over titles. The header is the widest record above the
// first that names a model file; if none does, it is the first with two cells.
func findHeader(records []record) int {
	top := records[:min(len(records), headerWindow)]
	firstRow := slices.IndexFunc(top, isModelRow)
	if firstRow < 0 {
		return max(0, slices.IndexFunc(top, func(r record) bool { return len(r.cells) > 1 }))
	}
	header := 0
	for i, r := range top[:firstRow] {
		if width := len(top[header].cells); len(r.cells) > width || len(r.cells) == width && isKeyHeading(r.cells[0]) {
			header = i
		}
	}
	return header
}

func isModelRow(r record) bool { return len(r.cells) > 1 && namesModel(r) }

func isKeyHeading(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, "file") || strings.HasPrefix(name, "model") || name == "path" || name == "name"
}

// split parses the text with the separator that fits it best.
func split(text string) ([]record, error) {
	if first, rest, _ := strings.Cut(text, "\n"); len(first) >= len("sep=;") && strings.EqualFold(first[:4], "sep=") {
		return parseRecords("\n"+rest, rune(first[4]), -1)
	}
	best, bestFit := ',', 0
	for _, separator := range "\t;,|" {
		sample, _ := parseRecords(text, separator, headerWindow)
		if f := fit(sample); f > bestFit {
			best, bestFit = separator, f
		}
	}
	return parseRecords(text, best, -1)
}

// fit scores the records that a separator gives. Rows that start with a file
// name count most, and after that the width of the header.
func fit(sample []record) int {
	if len(sample) == 0 {
		return 0
	}
	width := min(len(sample[findHeader(sample)].cells)-1, 999)
	if width > 0 && slices.ContainsFunc(sample, isModelRow) {
		return 1000 + width
	}
	return width
}

// parseRecords returns up to limit records, or all if that is negative, and on an
// error those before it.
func parseRecords(text string, separator rune, limit int) ([]record, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	var records []record
	for len(records) != limit {
		start := reader.InputOffset()
		cells, err := reader.Read()
		var syntax *csv.ParseError
		var line int
		switch {
		case err == nil:
			line, _ = reader.FieldPos(0)
		case err == io.EOF:
			return withoutMargin(records), nil
		case !errors.As(err, &syntax):
			return records, err
		case syntax.StartLine == syntax.Line && syntax.Err == csv.ErrBareQuote:
			// A quote inside a cell, as in 5" disk, is text.
			line, cells = syntax.Line, parseLoosely(text[start:reader.InputOffset()], reader)
		default:
			return records, fmt.Errorf("line %d: a quoted value is not closed, or text follows its closing quote", syntax.StartLine)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) > 0 {
			records = append(records, record{line, cells})
		}
	}
	return withoutMargin(records), nil
}

func parseLoosely(line string, like *csv.Reader) []string {
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.TrimLeadingSpace, reader.LazyQuotes = like.Comma, like.TrimLeadingSpace, true
	cells, _ := reader.Read() // with lazy quotes, any line parses
	return cells
}

// withoutMargin drops the empty columns to the left of a table.
func withoutMargin(records []record) []record {
	margin := -1
	for _, r := range records {
		if first := slices.IndexFunc(r.cells, func(c string) bool { return c != "" }); margin < 0 || first < margin {
			margin = first
		}
	}
	for i := range records {
		records[i].cells = records[i].cells[margin:]
	}
	return records
}

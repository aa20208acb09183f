// Package output writes rows in each of pqlc's formats.
package output

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// A Format is a way to write rows.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
	JSONL Format = "jsonl"
	Paths Format = "paths"
	Count Format = "count"
	Arrow Format = "arrow"
)

// Formats lists every format, with commas between them.
const Formats = "table,csv,json,jsonl,paths,count,arrow"

// ForFile returns the format that a file's extension names, or else a table.
func ForFile(path string) Format {
	switch named := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))); named {
	case CSV, JSON, JSONL, Arrow:
		return named
	}
	return Table
}

// Check reports whether the format can be written to the console.
func (f Format) Check(c *console.Console) error {
	if f == Arrow && c.IsTerminal() {
		return errors.New("the arrow format is binary; send the output to a file or a pipe")
	}
	return nil
}

// Separate sets one result off from the next, in the formats that allow an empty line.
func (f Format) Separate(c *console.Console) {
	if f == Table || f == CSV || f == Paths {
		c.Out.WriteByte('\n')
	}
}

// Write writes rows as they come, so that its memory does not grow with their number.
func Write(c *console.Console, format Format, rows Rows) error {
	if err := format.Check(c); err != nil {
		return err
	}
	switch format {
	case CSV:
		return writeCSV(c, rows)
	case JSON:
		return writeJSON(c.Out, rows)
	case JSONL:
		return writeJSONL(c.Out, rows)
	case Paths:
		return writeLines(c, rows)
	case Count:
		return writeCount(c, rows)
	case Arrow:
		return writeArrow(c.Out, rows)
	}
	return writeTable(c.Out, rows.flattened(), c.Width())
}

func writeCSV(c *console.Console, rows Rows) error {
	appendRow := AppendCSVRow
	if c.IsTerminal() {
		appendRow = func(out []byte, row []string) []byte {
			return append(out, display.Block(string(AppendCSVRow(nil, row)))...)
		}
	}
	if _, err := c.Out.Write(appendRow(nil, rows.names())); err != nil {
		return err
	}
	return encodeLines(c.Out, rows.flattened(), appendRow)
}

func writeLines(c *console.Console, rows Rows) error {
	return encodeLines(c.Out, rows, func(out []byte, row []string) []byte {
		return append(append(out, display.Text(row[0])...), '\n')
	})
}

func writeCount(c *console.Console, rows Rows) error {
	count := 0
	for range rows.All {
		count++
	}
	_, err := fmt.Fprintln(c.Out, count)
	return err
}

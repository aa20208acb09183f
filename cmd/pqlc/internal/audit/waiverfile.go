package audit

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/sheet"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/textfile"
)

// A WaiverFile is a CSV file with the columns rule, location and reason, in any order and among any others.
type WaiverFile struct {
	Waivers []Waiver
	// Warning says what had to be assumed about the file, if anything.
	Warning string

	table *sheet.Table
	// columns has the position of each of waiverColumns.
	columns [len(waiverColumns)]int
}

var waiverColumns = [...]string{"rule", "location", "reason"}

// MaxWaiverFile is the most bytes in a waiver file: room for some 300,000 waivers.
const MaxWaiverFile = 32 << 20

// ReadWaivers reads a waiver file. An empty one has no waivers.
func ReadWaivers(name string, data []byte) (*WaiverFile, error) {
	if len(data) > MaxWaiverFile {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB on a waiver file; waive folders instead of models", name, MaxWaiverFile>>20)
	}
	text, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(text.Text) == "" {
		text.Text = strings.Join(waiverColumns[:], ",")
	}
	f := &WaiverFile{Warning: text.Warning}
	f.table, err = sheet.Read(name, text.Text, f.findColumns)
	if errors.Is(err, sheet.ErrNoHeader) {
		return nil, fmt.Errorf("%s has no header with the columns rule, location and reason", name)
	}
	if err != nil {
		return nil, err
	}
	var errs []error
	for _, row := range f.table.Rows {
		waiver, err := f.waiver(row)
		if waiver.File, waiver.Line = name, row.Line; err == nil {
			f.Waivers = append(f.Waivers, waiver)
		} else if len(errs) < maxErrors {
			errs = append(errs, fmt.Errorf("%s:%d: %w", name, row.Line, err))
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	return f, nil
}

func (f *WaiverFile) findColumns(header []string) bool {
	for i, name := range waiverColumns {
		f.columns[i] = slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(cell, name) })
	}
	return !slices.Contains(f.columns[:], -1)
}

func (f *WaiverFile) waiver(row sheet.Record) (Waiver, error) {
	if width := len(f.table.Header.Cells); len(row.Cells) > width && strings.Join(row.Cells[width:], "") != "" {
		return Waiver{}, errors.New("the row has more cells than the header; put a text that holds the separator in quotes")
	}
	var cells [len(waiverColumns)]string
	for i, column := range f.columns {
		if column >= len(row.Cells) || row.Cells[column] == "" {
			return Waiver{}, fmt.Errorf("the waiver has no %s", waiverColumns[i])
		}
		cells[i] = row.Cells[column]
	}
	return Waiver{Rule: cells[0], Location: cells[1], Reason: cells[2]}, nil
}

// newReason stands in a written waiver until a person gives a better one.
const newReason = "accepted as found"

// Extend writes the file with all its rows and columns, and a new row for each
// finding of a report that is not waived. It returns the number of those.
func (f *WaiverFile) Extend(ctx context.Context, w io.Writer, report *Report) (added int, err error) {
	out := bufio.NewWriter(w)
	for _, record := range slices.Concat(f.table.Title, []sheet.Record{f.table.Header}, f.table.Rows) {
		out.Write(sheet.AppendRow(out.AvailableBuffer(), record.Cells))
	}
	present, row := newWaiverIndex(f.Waivers), make([]string, len(f.table.Header.Cells))
	for _, result := range report.Results {
		for finding := range result.Findings() {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			if finding.Outcome == Waived || len(slices.Collect(present.covering(result.Name, finding.Model))) > 0 {
				continue
			}
			for i, cell := range [...]string{display.OneLine(result.Name), finding.Model.Path(), newReason} {
				row[f.columns[i]] = cell
			}
			out.Write(sheet.AppendRow(out.AvailableBuffer(), row))
			added++
		}
	}
	return added, out.Flush()
}

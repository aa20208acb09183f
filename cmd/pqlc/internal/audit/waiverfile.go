package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

// A WaiverFile is a CSV file with the columns rule, location and reason, in any
// order and among any others. It may have the column outcome.
type WaiverFile struct {
	Waivers []Waiver
	// Warnings say what had to be assumed about the file.
	Warnings []string
}

var waiverColumns = []string{"rule", "location", "reason"}

// MaxWaiverFile is the most bytes in a waiver file: room for some 300,000 waivers.
const MaxWaiverFile = 32 << 20

// ReadWaivers reads a waiver file. An empty one has no waivers.
func ReadWaivers(name string, data []byte) (*WaiverFile, error) {
	if len(data) > MaxWaiverFile {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB on a waiver file; waive folders instead of models", name, MaxWaiverFile>>20)
	}
	table, err := sheet.Read(name, data, waiverColumns...)
	if err != nil {
		return nil, err
	}
	return waiversOf(name, table)
}

func waiversOf(name string, table *sheet.Table) (*WaiverFile, error) {
	file := new(WaiverFile)
	if table.Warning != "" {
		file.Warnings = append(file.Warnings, table.Warning)
	}
	var errs []error
	for _, row := range table.Rows {
		if missing := slices.IndexFunc(waiverColumns, func(column string) bool { return row.Get(column) == "" }); missing >= 0 {
			errs = append(errs, fmt.Errorf("%s:%d: the waiver has no %s", name, row.Line, waiverColumns[missing]))
		}
		waiver := Waiver{Rule: row.Get("rule"), Location: row.Get("location"), Reason: row.Get("reason"), File: name, Line: row.Line}
		outcome := row.Get("outcome")
		if at := slices.IndexFunc(waivable, func(o Outcome) bool { return strings.EqualFold(o.String(), outcome) }); at >= 0 {
			waiver.Only = &waivable[at]
		} else if outcome != "" && len(file.Warnings) < maxErrors {
			// This is no error, since an older file may use a column of this name for something else.
			file.Warnings = append(file.Warnings, fmt.Sprintf(`%s:%d: the outcome %.40q is neither "violated" nor "unchecked", so the waiver covers both`, name, row.Line, outcome))
		}
		file.Waivers = append(file.Waivers, waiver)
	}
	return file, errors.Join(errs[:min(len(errs), maxErrors)]...)
}

// newReason stands in a written waiver until a person gives a better one.
const newReason = "accepted as found"

// AddWaivers adds a row to a waiver file for each finding of a report that no waiver
// covers, and returns the number of those. The file need not exist.
func AddWaivers(ctx context.Context, path string, report *Report) (added int, err error) {
	err = sheet.Edit(ctx, path, waiverColumns, func(table *sheet.Table) error {
		file, err := waiversOf(path, table)
		if err != nil {
			return err
		}
		present := newWaiverIndex(file.Waivers)
		for _, result := range report.Results {
			for finding := range result.Findings() {
				if err := ctx.Err(); err != nil {
					return err
				}
				if finding.Outcome == Waived || len(slices.Collect(present.covering(result.Name, finding.Model, finding.Outcome))) > 0 {
					continue
				}
				row := table.Add(nil)
				row.Set("rule", display.OneLine(result.Name))
				row.Set("location", finding.Model.Path())
				row.Set("reason", newReason)
				row.Set("outcome", finding.Outcome.String())
				added++
			}
		}
		return nil
	})
	return added, err
}

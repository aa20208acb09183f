package findings

import (
	"bufio"
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
)

// A row is the outcome of one model under one rule, as JSON Lines and CSV give it.
type row struct {
	audit.Finding
	rule *audit.Result
	// trace is nil unless one trace shows a violation.
	trace []string
	// branches are those that the trace takes.
	branches []string
	message  string
	// file is empty, and line zero, where they are not known.
	file string
	line int
}

func eachRow(ctx context.Context, report *audit.Report, listed func(*audit.Result) audit.ModelSet, write func(*row) error) error {
	for _, result := range report.Results {
		for finding := range result.FindingsOf(listed(result)) {
			r := row{Finding: finding, rule: result}
			if file, ok := sourceOf(finding.Model); ok {
				r.file = file.path
			}
			if finding.HasCounterexample() {
				c, err := result.Counterexample(ctx, finding.Model)
				if err != nil {
					return err
				}
				r.trace, r.message, r.line = c.Trace(), c.Summary, c.Line
				if r.trace != nil {
					r.branches = c.Runs[0].Branches
				}
			}
			if err := cmp.Or(ctx.Err(), write(&r)); err != nil {
				return err
			}
		}
	}
	return nil
}

// WriteJSONL writes an object for each finding. Programs take each row for a violated, waived or
// unchecked model, so another outcome gets a row for its doubt only if a flag asks for that.
func WriteJSONL(ctx context.Context, w *bufio.Writer, report *audit.Report) error {
	listed := func(result *audit.Result) audit.ModelSet {
		if report.All || report.FailOnDoubt {
			return report.Listed(result)
		}
		return report.Listed(result).And(result.Models(audit.Violated, audit.Waived, audit.Unchecked))
	}
	return eachRow(ctx, report, listed, func(r *row) error {
		_, err := w.Write(r.appendJSON(w.AvailableBuffer()))
		return err
	})
}

func (r *row) appendJSON(out []byte) []byte {
	member := func(key, text string) { out = output.AppendString(append(out, key...), text) }
	list := func(key string, texts []string) { out = output.AppendList(append(out, key...), output.ListCell(texts)) }
	member(`{"rule":`, r.rule.Name)
	member(`,"path":`, r.Model.Path())
	member(`,"outcome":`, r.Outcome.String())
	if r.trace != nil {
		list(`,"trace":`, r.trace)
	} else {
		out = append(out, `,"trace":null`...)
	}
	if len(r.branches) > 0 {
		list(`,"branches":`, r.branches)
	}
	member(`,"severity":`, r.rule.Severity.String())
	if r.message != "" {
		member(`,"message":`, r.message)
	}
	if r.Outcome == audit.Waived {
		member(`,"reason":`, r.Reason)
	}
	if r.file != "" {
		member(`,"file":`, r.file)
		if r.line > 0 {
			out = strconv.AppendInt(append(out, `,"line":`...), int64(r.line), 10)
		}
	}
	if len(r.Doubts) > 0 {
		opening := `,"doubts":[{"kind":`
		for _, doubt := range r.Doubts {
			member(opening, doubt.Kind.String())
			member(`,"message":`, doubt.Message)
			opening = `},{"kind":`
		}
		out = append(out, "}]"...)
	}
	if len(r.Lacks) > 0 {
		list(`,"lacks":`, r.Lacks)
	}
	if notes := r.Model.Notes(); len(notes) > 0 {
		list(`,"notes":`, notes)
	}
	return append(out, "}\n"...)
}

var csvColumns = []string{"rule", "path", "outcome", "severity", "message", "trace", "doubts", "lacks", "notes", "reason", "file", "line"}

// WriteCSV writes a row for each listed outcome, for a spreadsheet. A list has a line of its cell for each item.
func WriteCSV(ctx context.Context, c *console.Console, report *audit.Report) error {
	c.Document(string(output.AppendCSVRow(nil, csvColumns)))
	return eachRow(ctx, report, report.Listed, func(r *row) error {
		c.Document(string(output.AppendCSVRow(nil, r.cells())))
		return c.Failure()
	})
}

func (r *row) cells() []string {
	var doubts []string
	for _, doubt := range r.Doubts {
		doubts = append(doubts, doubt.Kind.String()+": "+doubt.Message)
	}
	reason, line := "", ""
	if r.Outcome == audit.Waived {
		reason = r.Reason
	}
	if r.line > 0 {
		line = strconv.Itoa(r.line)
	}
	return []string{
		r.rule.Name, r.Model.Path(), r.Outcome.String(), r.rule.Severity.String(), r.message, joinLabels(r.trace, " → "),
		joinLabels(doubts, "\n"), joinLabels(r.Lacks, "\n"), joinLabels(r.Model.Notes(), "\n"), reason, r.file, line,
	}
}

// joinLabels puts each text on one line, and a separator between them.
func joinLabels(texts []string, separator string) string {
	lines := make([]string, len(texts))
	for i, text := range texts {
		lines[i] = display.OneLine(text)
	}
	return strings.Join(lines, separator)
}

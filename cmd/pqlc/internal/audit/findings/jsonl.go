package findings

import (
	"bufio"
	"context"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
)

// WriteJSONL writes an object for each finding.
func WriteJSONL(ctx context.Context, w *bufio.Writer, report *audit.Report) error {
	for _, result := range report.Results {
		for finding := range result.Findings() {
			counterexample, err := result.Counterexample(ctx, finding.Model)
			if err != nil {
				return err
			}
			if _, err := w.Write(appendFinding(w.AvailableBuffer(), result, finding, counterexample)); err != nil {
				return err
			}
		}
	}
	return nil
}

func appendFinding(out []byte, result *audit.Result, finding audit.Finding, counterexample *audit.Counterexample) []byte {
	member := func(key, text string) { out = output.AppendString(append(out, key...), text) }
	member(`{"rule":`, result.Name)
	member(`,"path":`, finding.Model.Path())
	member(`,"outcome":`, finding.Outcome.String())
	if trace := counterexample.Trace(); trace != nil {
		out = output.AppendList(append(out, `,"trace":`...), output.ListCell(trace))
	} else {
		out = append(out, `,"trace":null`...)
	}
	member(`,"severity":`, result.Severity.String())
	member(`,"message":`, counterexample.Summary)
	if finding.Outcome == audit.Waived {
		member(`,"reason":`, finding.Reason)
	}
	if file, ok := sourceOf(finding.Model); ok {
		member(`,"file":`, file.path)
		if line := counterexample.Line; line > 0 {
			out = strconv.AppendInt(append(out, `,"line":`...), int64(line), 10)
		}
	}
	return append(out, "}\n"...)
}

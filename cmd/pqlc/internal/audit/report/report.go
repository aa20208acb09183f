// Package report writes an audit as one HTML file that an auditor can sign, file or print.
// The first page has the verdict and what it rests on. The findings follow, each
// folded to a few lines, so that a printout has only the drawings that were opened.
package report

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"io"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing/page"
)

//go:embed report.css
var style string

// A writer streams a report, so that its memory does not grow with the number of findings.
type writer struct {
	*page.Writer
	ctx    context.Context
	report *audit.Report
}

var titles = map[audit.Kind]string{audit.RuleAudit: "Process audit", audit.ModelCheck: "Soundness check", audit.ReferenceCheck: "Check of references"}

// Write writes the report of an audit.
func Write(ctx context.Context, out io.Writer, r *audit.Report) error {
	w := &writer{Writer: page.Start(ctx, out, titles[r.Kind], style), ctx: ctx, report: r}
	w.firstPage()
	w.remedies()
	w.findings("Violations", audit.Violated)
	w.doubts()
	w.unchecked()
	if !r.OmitWaived {
		w.findings("Waived findings", audit.Waived)
	}
	w.unusedWaivers()
	w.rules()
	w.notes()
	return w.End()
}

// maxListed is the most items in one list or table. Beyond it a spreadsheet serves better than a page.
const maxListed = 1000

// more returns a line that counts the items that a list leaves out, or nil if there are none.
func more(total int, noun string) *page.Element {
	if total <= maxListed {
		return nil
	}
	return page.Text("p", "muted", "This list leaves out "+display.Count(total-maxListed, "more "+noun)+". The CSV report with --all has every outcome.")
}

// folded returns an element that shows only its summary until it is opened.
func folded(class string, summary *page.Element, content ...*page.Element) *page.Element {
	return page.Tag("details", class, summary).Add(content...)
}

func ruleAnchor(rule int) string { return "rule-" + strconv.Itoa(rule+1) }

// findingAnchor is the same under every rule for an unchecked model, which is shown once.
func findingAnchor(rule int, f audit.Finding) string {
	path := fmt.Sprintf("%x", sha256.Sum256([]byte(f.Model.Path())))[:16]
	if f.Outcome == audit.Unchecked {
		return "unchecked-" + path
	}
	return ruleAnchor(rule) + "-" + path
}

// ruleTitle returns a rule's number, which heads its column in the table of models, and its name.
func ruleTitle(rule int, result *audit.Result) string {
	return strconv.Itoa(rule+1) + ". " + display.Label(result.Name)
}

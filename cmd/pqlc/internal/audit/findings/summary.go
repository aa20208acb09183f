package findings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// NoteResults tells standard error what a table would have shown of each rule, except for its findings.
func NoteResults(c *console.Console, report *audit.Report) {
	for _, result := range report.Results {
		c.Notef("%s: %s", display.Label(result.Name), tally(result))
		for _, line := range describeRule(result) {
			c.Notef("  %s", line)
		}
	}
}

// tally returns a text such as "1 violated, 0 satisfied, 2 not applicable, 0 unchecked".
func tally(result *audit.Result) string {
	var parts []string
	for _, count := range countsForPeople(result) {
		if count.models > 0 || !slices.Contains([]string{audit.Waived.String(), lackingState, doubtState}, count.state) {
			parts = append(parts, display.Number(count.models)+" "+count.state)
		}
	}
	return strings.Join(parts, ", ")
}

// NoteEmptyScopes warns on standard error of each rule that checks nothing.
// The table says so too, but nobody reads the table of an audit that passed.
func NoteEmptyScopes(c *console.Console, report *audit.Report) {
	for _, result := range report.Results {
		if result.ChecksNothing {
			c.Warnf("%s: %s", display.Label(result.Name), audit.EmptyScope)
		}
	}
}

// NoteVerdict ends an audit on standard error. Its last line says whether the audit passed.
func NoteVerdict(c *console.Console, report *audit.Report) {
	for _, warning := range slices.Concat(report.Notes, describeUnused(report)) {
		c.Warnf("%s", warning)
	}
	if slices.ContainsFunc(report.Results, func(r *audit.Result) bool { return len(unknown(r)) > 0 }) {
		c.Notef("if it is right that no model has a label, accept it with --allow-label TEXT")
	}
	failing, gaps := report.Failing(), report.Gaps()
	scope, failures := display.Count(report.Models, "model"), report.Failures()
	if report.Kind == audit.RuleAudit {
		failures += " on " + scope
		scope = display.Count(len(report.Results), "rule") + " on " + scope
		if outside := report.Models - report.Union((*audit.Result).InScope).Count(); outside > 0 {
			c.Notef("outside the scope of every rule: %s", display.Count(outside, "model"))
		}
	}
	verdict := "passed: " + scope
	switch {
	case failing > 0:
		if gaps != "" {
			c.Notef("gaps: %s", gaps)
		}
		verdict = "failed: " + failures
	case gaps != "":
		verdict = fmt.Sprintf("passed with gaps: %s; %s", scope, gaps)
	}
	strict := *report
	strict.Strict = true
	if more := strict.Failing(); more > failing && report.Kind == audit.RuleAudit {
		verdict += "; --strict would fail " + display.Count(more, "rule")
	}
	c.Notef("%s", verdict)
}

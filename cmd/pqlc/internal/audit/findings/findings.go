// Package findings writes the report of an audit, for people and for CI servers.
// Each writer finds a counterexample as it comes to it, so its memory does not
// grow with the number of findings.
package findings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

// counted are the outcomes that a report gives the numbers of.
var counted = []audit.Outcome{audit.Violated, audit.Waived, audit.Satisfied, audit.NotApplicable, audit.Unchecked}

// fewLabels is the most labels of one task that a line for people lists.
const fewLabels = 20

// tally returns a text such as "1 violated, 0 satisfied, 2 not applicable, 0 unchecked".
func tally(counts audit.Counts) string {
	var parts []string
	for _, outcome := range counted {
		if outcome != audit.Waived || counts[outcome] > 0 {
			parts = append(parts, display.Number(counts[outcome])+" "+outcome.String())
		}
	}
	return strings.Join(parts, ", ")
}

func spellings(matches []index.Match) []string {
	labels := make([]string, len(matches))
	for i, match := range matches {
		labels[i] = match.Spelling
	}
	return labels
}

func describeTask(task audit.Task) string {
	if len(task.Labels) == 0 {
		return display.Label(task.String()) + " is in no model"
	}
	return display.Label(task.String()) + " is " + display.Labels(spellings(task.Labels), fewLabels)
}

func describeUnknown(label audit.UnknownLabel) string {
	text := "no model has " + display.Label(label.Text)
	if len(label.Nearest) > 0 {
		text += "; nearest: " + display.Labels(label.Nearest, fewLabels)
	}
	return text
}

// unknown returns the labels that are findings.
func unknown(result *audit.Result) []audit.UnknownLabel {
	return slices.DeleteFunc(slices.Clone(result.Unknown), func(label audit.UnknownLabel) bool { return label.Allowed })
}

// describeUnused returns a line for each waiver that covers nothing.
func describeUnused(report *audit.Report) []string {
	rules := map[string]bool{audit.AnyRule: true}
	for _, result := range report.Results {
		rules[audit.NameKey(result.Name)] = true
	}
	var lines []string
	for _, w := range report.UnusedWaivers {
		line := fmt.Sprintf("%s:%d: the waiver of %q at %s covers nothing", w.File, w.Line, w.Rule, w.Location)
		if !rules[audit.NameKey(w.Rule)] {
			line += ", as there is no such rule"
		}
		lines = append(lines, line)
	}
	return lines
}

// describeCounterexample returns the summary and the runs, each on one safe line.
func describeCounterexample(c *audit.Counterexample) []string {
	lines := []string{display.Text(c.Summary)}
	for _, run := range c.Runs {
		steps := make([]string, len(run.Trace))
		for i, label := range run.Trace {
			steps[i] = display.Label(label)
		}
		lines = append(lines, "Counterexample: "+cmp.Or(strings.Join(steps, " → "), "(no visible event)"))
	}
	return lines
}

// NoteResults tells standard error what a table would have shown of each rule, but for its findings.
func NoteResults(c *console.Console, report *audit.Report) {
	for _, result := range report.Results {
		c.Notef("%s: %s", display.Label(result.Name), tally(result.Counts))
		for _, task := range result.Tasks {
			if len(task.Labels) > 1 {
				c.Notef("  task %s", describeTask(task))
			}
		}
		for _, label := range unknown(result) {
			c.Notef("  unknown label: %s", describeUnknown(label))
		}
		for _, warning := range result.Warnings {
			c.Notef("  warning: %s", warning)
		}
	}
}

// NoteEmptyScopes repeats on standard error the one warning of a table that a pass must not hide.
func NoteEmptyScopes(c *console.Console, report *audit.Report) {
	for _, result := range report.Results {
		if result.ChecksNothing {
			c.Warnf("%s: %s", display.Label(result.Name), audit.EmptyScope)
		}
	}
}

// NoteVerdict ends an audit on standard error, with its warnings and whether it has passed.
func NoteVerdict(c *console.Console, report *audit.Report) {
	strict := report.Strict
	for _, warning := range slices.Concat(report.Notes, describeUnused(report)) {
		c.Warnf("%s", warning)
	}
	failing, warning, unknownLabels := 0, 0, false
	for _, result := range report.Results {
		if result.Fails(strict) {
			failing++
		} else if result.Fails(true) {
			warning++
		}
		unknownLabels = unknownLabels || len(unknown(result)) > 0
	}
	if unknownLabels {
		c.Notef("--allow-label TEXT accepts a label that no model has")
	}
	outcome := "passed: " + display.Count(len(report.Results), "rule")
	if failing > 0 {
		outcome = fmt.Sprintf("failed: %s of %s", display.Number(failing), display.Count(len(report.Results), "rule"))
	}
	if outcome += " on " + display.Count(report.Models, "model"); warning > 0 {
		outcome += fmt.Sprintf("; --strict would fail %s", display.Number(failing+warning))
	}
	c.Notef("%s", outcome)
}

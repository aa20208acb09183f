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
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

// counted are the outcomes that a report gives the numbers of.
var counted = []audit.Outcome{audit.Violated, audit.Waived, audit.Satisfied, audit.NotApplicable, audit.Unchecked}

// fewLabels is the most labels of one task that a line for people lists.
const fewLabels = 20

// A count is the number of models in one state under a rule.
type count struct {
	state  string
	models int
}

// The states that are counted beside the outcomes.
const (
	lackingState = "satisfied but lacking a task"
	doubtState   = "in doubt"
)

// countsForPrograms has each outcome whole, and then the parts of them that lack a task or are in doubt.
func countsForPrograms(result *audit.Result) (counts []count) {
	for _, outcome := range counted {
		counts = append(counts, count{outcome.String(), result.Counts[outcome]})
	}
	return append(counts, count{lackingState, result.Lacking}, count{doubtState, result.InDoubt().Count()})
}

// countsForPeople splits the satisfied models into those with all of the rule's tasks, and those without.
func countsForPeople(result *audit.Result) (counts []count) {
	for _, outcome := range counted {
		if outcome == audit.Satisfied {
			counts = append(counts, count{outcome.String(), result.Counts[outcome] - result.Lacking}, count{lackingState, result.Lacking})
		} else {
			counts = append(counts, count{outcome.String(), result.Counts[outcome]})
		}
	}
	return append(counts, count{doubtState, result.InDoubt().Count()})
}

func spellings(matches []index.Match) []string {
	labels := make([]string, len(matches))
	for i, match := range matches {
		labels[i] = match.Spelling
	}
	return labels
}

// describeTask says which labels a task took in.
func describeTask(task audit.Task) string {
	if len(task.Labels) == 0 {
		return display.Label(task.String()) + " is in no model"
	}
	return display.Label(task.String()) + " takes in " + display.Labels(spellings(task.Labels), fewLabels)
}

func describeUnknown(label audit.UnknownLabel) string {
	text := "no model has " + display.Label(label.Text)
	if len(label.Nearest) > 0 {
		text += "; nearest: " + display.Labels(label.Nearest, fewLabels)
	}
	return text
}

// unknown returns the unknown labels that were not allowed.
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
		} else if w.Only != nil {
			line += "; it is only for the outcome " + w.Only.String()
		}
		lines = append(lines, line)
	}
	return lines
}

// describeCounterexample returns the summary and the runs, each on one safe line.
func describeCounterexample(c *audit.Counterexample) []string {
	lines := []string{display.Text(c.Summary)}
	for _, run := range c.Runs {
		lines = append(lines, "Counterexample: "+cmp.Or(display.Text(joinLabels(run.Trace, " → ")), "(no visible event)"))
		if len(run.Branches) > 0 {
			lines = append(lines, "It takes: "+display.Text(strings.Join(run.Branches, "; ")))
		}
	}
	return lines
}

// describeContext returns a safe line for each thing that one should know in reading an outcome.
func describeContext(finding audit.Finding) (lines []string) {
	if len(finding.Lacks) > 0 && finding.Outcome != audit.NotApplicable {
		lines = append(lines, "lacks: "+display.Labels(finding.Lacks, fewLabels))
	}
	for _, doubt := range finding.Doubts {
		lines = append(lines, display.Label(fmt.Sprintf("doubt (%s): %s", doubt.Kind, doubt.Message)))
	}
	for _, note := range finding.Model.Notes() {
		lines = append(lines, "note: "+display.Label(note))
	}
	return lines
}

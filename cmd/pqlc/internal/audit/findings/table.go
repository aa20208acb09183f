package findings

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// lackingColumn is short, so that the table fits a terminal. A line below the table explains it.
const lackingColumn = "lacks a task"

// WriteTable writes each rule's tasks and findings, and then a table of the counts.
func WriteTable(ctx context.Context, c *console.Console, report *audit.Report) error {
	var rows [][]string
	for _, result := range report.Results {
		if err := printResult(ctx, c, result, report.Listed(result)); err != nil {
			return err
		}
		row := []string{display.OneLine(result.Name), result.Severity.String()}
		for _, count := range countsForPeople(result) {
			row = append(row, display.Number(count.models))
		}
		rows = append(rows, row)
	}
	columns := output.Columns("rule", "severity")
	for _, count := range countsForPeople(report.Results[0]) {
		columns = append(columns, output.Column{Name: strings.Replace(count.state, lackingState, lackingColumn, 1), Kind: output.Integer})
	}
	if err := output.Write(c, output.Table, output.Rows{Columns: columns, All: slices.Values(rows)}); err != nil {
		return err
	}
	if slices.ContainsFunc(report.Results, func(r *audit.Result) bool { return r.Lacking > 0 }) {
		c.Printf("%s: satisfied, but lacks a task of the rule; --all names these models", lackingColumn)
	}
	return c.Failure()
}

func printResult(ctx context.Context, c *console.Console, result *audit.Result, listed audit.ModelSet) error {
	c.Printf("%s (%s, %s)", display.OneLine(result.Name), result.Severity, result.Place())
	for _, line := range describeRule(result) {
		c.Printf("  %s", line)
	}
	violated := result.Models(audit.Violated)
	for _, models := range []audit.ModelSet{violated, listed.AndNot(violated)} {
		for finding := range result.FindingsOf(models) {
			if err := printFinding(ctx, c, result, finding); err != nil {
				return err
			}
		}
	}
	return c.Out.WriteByte('\n')
}

// describeRule returns a line for each task that is more than its own label, each unknown label and each warning.
func describeRule(result *audit.Result) (lines []string) {
	for _, task := range result.Tasks {
		isOwnLabel := !task.Named && len(task.Parts) == 1 && task.Parts[0].Match == ir.Exact
		if !isOwnLabel {
			lines = append(lines, "task "+describeTask(task))
		}
	}
	for _, label := range unknown(result) {
		lines = append(lines, "unknown label: "+describeUnknown(label))
	}
	for _, warning := range result.Warnings {
		lines = append(lines, "warning: "+warning)
	}
	return lines
}

const indent = "    "

func printFinding(ctx context.Context, c *console.Console, result *audit.Result, finding audit.Finding) error {
	heading := finding.Outcome.String() + ": " + finding.Model.Path()
	switch {
	case finding.Reason != "":
		c.Printf("  %s (%s)", heading, display.OneLine(finding.Reason))
		return cmp.Or(ctx.Err(), c.Failure())
	case finding.Model.Verdict() != nets.Sound:
		c.Printf("  %s (unsound, and judged on the runs that complete)", heading)
	default:
		c.Printf("  %s", heading)
	}
	if finding.Outcome == audit.Violated {
		counterexample, err := result.Counterexample(ctx, finding.Model)
		if err != nil {
			return err
		}
		if len(counterexample.Claims) == 0 {
			c.Printf("%s%s", indent, counterexample.Summary)
		}
		for _, claim := range counterexample.Claims {
			answer.PrintClaim(c, indent, claim)
		}
	}
	for _, line := range describeContext(finding) {
		c.Printf("%s%s", indent, line)
	}
	return cmp.Or(ctx.Err(), c.Failure())
}

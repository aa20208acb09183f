package findings

import (
	"cmp"
	"context"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/nets"
)

// WriteTable writes each rule's tasks and findings, and then a table of the counts.
func WriteTable(ctx context.Context, c *console.Console, report *audit.Report) error {
	columns := output.Columns("rule", "severity")
	for _, outcome := range counted {
		columns = append(columns, output.Column{Name: outcome.String(), Kind: output.Integer})
	}
	var rows [][]string
	for _, result := range report.Results {
		if err := printResult(ctx, c, result); err != nil {
			return err
		}
		row := []string{display.OneLine(result.Name), result.Severity.String()}
		for _, outcome := range counted {
			row = append(row, display.Number(result.Counts[outcome]))
		}
		rows = append(rows, row)
	}
	return output.Write(c, output.Table, output.Rows{Columns: columns, All: slices.Values(rows)})
}

func printResult(ctx context.Context, c *console.Console, result *audit.Result) error {
	c.Printf("%s (%s, %s)", display.OneLine(result.Name), result.Severity, result.Place())
	for _, task := range result.Tasks {
		c.Printf("  task %s", describeTask(task))
	}
	for _, label := range unknown(result) {
		c.Printf("  unknown label: %s", describeUnknown(label))
	}
	for _, warning := range result.Warnings {
		c.Printf("  warning: %s", warning)
	}
	for finding := range result.Findings() {
		if err := printFinding(ctx, c, result, finding); err != nil {
			return err
		}
	}
	return c.Out.WriteByte('\n')
}

func printFinding(ctx context.Context, c *console.Console, result *audit.Result, finding audit.Finding) error {
	const indent = "    "
	path := finding.Model.Path()
	if finding.Outcome != audit.Violated {
		c.Printf("  %s: %s (%s)", finding.Outcome, path, display.OneLine(finding.Reason))
		return cmp.Or(ctx.Err(), c.Failure())
	}
	counterexample, err := result.Counterexample(ctx, finding.Model)
	if err != nil {
		return err
	}
	if finding.Model.Verdict() != nets.Sound {
		path += " (unsound, and judged on the runs that complete)"
	}
	c.Printf("  %s: %s", finding.Outcome, path)
	if len(counterexample.Claims) == 0 {
		c.Printf("%s%s", indent, counterexample.Summary)
	}
	for _, claim := range counterexample.Claims {
		answer.PrintClaim(c, indent, claim)
	}
	return c.Failure()
}

package main

import (
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/modelfile"
)

// checkReferences lists the calls, messages and signals that lead nowhere. Only a call fails the check,
// since another system may well catch a message. So does an unreadable file, which may hide a broken call.
func (cmd *checkCmd) checkReferences(c *console.Console, bar *console.Bar, options index.Options) error {
	ctx, stop := interruptible()
	references, report, err := index.CheckReferences(ctx, cmd.Paths, options)
	stop()
	bar.Clear()
	if err != nil {
		return err
	}
	rows, calls := make([][]string, len(references.Broken)), 0
	for i, r := range references.Broken {
		rows[i] = []string{r.Path, string(r.Kind), r.Name, r.Reason}
		if r.Kind == modelfile.CallReference {
			calls++
		}
	}
	if len(rows) > 0 || cmd.format() != output.Table {
		result := output.Rows{Columns: output.Columns("path", "kind", "name", "reason"), All: slices.Values(rows)}
		if err := output.Write(c, cmd.format(), result); err != nil {
			return err
		}
	}
	s := summary{console: c, verbose: cmd.Verbose}
	s.list("warning: ", slices.Concat(report.Warnings, unreadableLines(report.LeftOut)), verboseHint)
	c.Notef("checked %s: %s, and %s that nothing catches", display.Count(references.Checked, "reference"),
		display.Count(calls, "broken call"), display.Count(len(rows)-calls, "throw"))
	s.notRead(&report)
	s.passedOver(report.PassedOver)
	if calls > 0 || len(report.LeftOut) > 0 {
		return errFindings
	}
	return nil
}

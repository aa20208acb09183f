package main

import (
	"errors"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type checkCmd struct {
	Paths      []string `arg:"" name:"path" optional:"" help:"Model files, and folders of them."`
	Models     []string `placeholder:"PATH" sep:"none" help:"Another way to give a path, as in the other commands."`
	References bool     `help:"Instead of verdicts, list the calls that lead nowhere, and the messages and signals that nothing catches."`
	checkOutputFlags
	analysisFlags
}

func (*checkCmd) Help() string {
	return `Stores nothing. Exits with 1 if any model is not sound, or with --references if a call is broken.

Examples:

    pqlc check models --format csv
    pqlc check models -o check.html -o check.sarif
    pqlc check models --references`
}

func (cmd *checkCmd) Run(c *console.Console) error {
	cmd.Paths = append(cmd.Paths, cmd.Models...)
	if len(cmd.Paths) == 0 {
		return errors.New(`give the model files or folders to check; "pqlc ls" lists the verdicts of an index`)
	}
	bar := c.NewBar()
	options, err := cmd.options(c, bar)
	if err != nil {
		return err
	}
	if err := cmd.format().Check(c); err != nil {
		return err
	}
	relaxCollector()
	if cmd.wantsReport() {
		return cmd.report(c, bar, options)
	}
	if cmd.References {
		return cmd.checkReferences(c, bar, options)
	}
	ctx, stop := interruptible()
	findings, report, err := index.Check(ctx, cmd.Paths, options)
	stop()
	bar.Clear()
	if err != nil {
		return err
	}
	rows := make([][]string, len(findings))
	for i, f := range findings {
		rows[i] = []string{f.Path, f.Verdict.String(), f.Reason}
	}
	result := output.Rows{Columns: output.Columns("path", "verdict", "reason"), All: slices.Values(rows)}
	if err := output.Write(c, cmd.format(), result); err != nil {
		return err
	}
	summary{console: c, verbose: cmd.Verbose}.checked(findings, &report)
	if slices.ContainsFunc(findings, func(f index.Finding) bool { return f.Verdict != nets.Sound }) {
		return errFindings
	}
	return nil
}

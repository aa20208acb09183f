package main

import (
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

type indexCmd struct {
	Paths []string `arg:"" name:"path" help:"Model files, and folders of them."`
	indexFlag
	Into  string `placeholder:"/FOLDER" help:"The folder of the index that the models go into (default /)."`
	Prune bool   `help:"Remove the models whose files are gone."`
	Watch bool   `help:"Keep the index current as the files change, until interrupted."`
	analysisFlags
}

func (*indexCmd) Help() string {
	return `Reads BPMN, EPML, ARIS AML and PNML. Only new and changed files are analysed.

Examples:

    pqlc index models
    pqlc index exports/emea --into /emea --prune --watch`
}

func (cmd *indexCmd) Run(c *console.Console) error {
	bar := c.NewBar()
	options, err := cmd.options(bar)
	if err != nil {
		return err
	}
	options.Into, options.Prune = cmd.Into, cmd.Prune
	ctx, stop := interruptible()
	defer stop()
	defer raiseHeapFloor()()
	s := summary{console: c, verbose: cmd.Verbose}

	if cmd.Watch {
		defer bar.Clear()
		return index.Watch(ctx, cmd.dir(), cmd.Paths, options, s.watcher(bar))
	}
	report, err := index.Update(ctx, cmd.dir(), cmd.Paths, options)
	bar.Clear()
	if err != nil {
		return err
	}
	s.indexed(&report)
	if slices.ContainsFunc(report.LeftOut, isUnreadable) {
		return errFindings
	}
	return nil
}

func isUnreadable(f index.Finding) bool { return f.Verdict == nets.Unreadable }

type checkCmd struct {
	Paths []string `arg:"" name:"path" help:"Model files, and folders of them."`
	formatFlag
	analysisFlags
}

func (*checkCmd) Help() string {
	return `Stores nothing. Exits with 1 if any model is not sound.

Example:

    pqlc check models --format csv`
}

func (cmd *checkCmd) Run(c *console.Console) error {
	bar := c.NewBar()
	options, err := cmd.options(bar)
	if err != nil {
		return err
	}
	if err := cmd.format().Check(c); err != nil {
		return err
	}
	ctx, stop := interruptible()
	relaxCollector()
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

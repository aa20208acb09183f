package main

import (
	"context"
	"errors"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/glossary"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
)

// prepareSuggestions checks, before any work is done, that --suggest has a file to write to.
func (cmd *auditCmd) prepareSuggestions() error {
	switch {
	case !cmd.Suggest:
		return nil
	case cmd.Glossary == "" || cmd.Glossary == standardStream:
		return errors.New("--suggest writes into a glossary; name its file, which need not exist, as in --glossary glossary.csv")
	}
	cmd.glossaryMayBeNew = true
	guard := outfile.Guard{Inputs: append([]string{cmd.Waivers, cmd.WriteWaivers}, cmd.Rules...)}
	return guard.Check(string(cmd.Glossary))
}

func (cmd *auditCmd) suggest(ctx context.Context, c *console.Console, report *audit.Report) error {
	suggestions, err := report.Suggestions(ctx)
	if err != nil {
		return err
	}
	added, undecided, err := glossary.AddSuggestions(ctx, string(cmd.Glossary), suggestions)
	switch {
	case err != nil:
	case undecided == 0:
		c.Notef("there is nothing more to decide in %s", cmd.Glossary)
	default:
		c.Notef(`added %s to %s; write yes or no in the column "decision" of the %s, and run this command again`,
			display.Count(added, "suggestion"), cmd.Glossary, display.Count(undecided, "undecided row"))
	}
	return err
}

package main

import (
	"context"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
)

type explainCmd struct {
	queryInput
	Analyze bool `help:"Run the query, and show models in, models out and time for each instruction."`
	timeoutFlag
	askFlags
	rulesFlag
}

func (*explainCmd) Help() string {
	return `Example:

    pqlc explain --analyze 'SELECT * FROM * WHERE CanOccur(~"check credit")'`
}

func (cmd *explainCmd) Run(c *console.Console) error {
	cmd.without = cmd.Without.Rewrites
	return cmd.within(func(ctx context.Context) error { return cmd.run(ctx, c) })
}

func (cmd *explainCmd) run(ctx context.Context, c *console.Console) error {
	queries, err := cmd.compile(ctx, c, cmd.Without.RuleSet)
	if err != nil {
		return err
	}
	return cmd.ask(ctx, c, output.Table, func(p *answer.Printer) error {
		if err := p.Explain(ctx, queries, cmd.Analyze); err != nil {
			return err
		}
		return p.NoteLeftOut(queries...)
	})
}

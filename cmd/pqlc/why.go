package main

import (
	"context"
	"errors"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/compiler"
)

type whyCmd struct {
	modelArgument
	queryInput
	drawFlag
	timeoutFlag
	askFlags
}

func (*whyCmd) Help() string {
	return `Prints the truth of each condition in the model, and a run that shows it wherever one does.

Examples:

    pqlc why /sales/webshop.bpmn 'SELECT * FROM * WHERE AlwaysOccurs("Ship goods")'
    pqlc why express -f rule.pql --draw express.svg --draw express-coloured.bpmn`
}

func (cmd *whyCmd) Run(c *console.Console) error {
	if looksLikeQuery(cmd.Model) && !looksLikeQuery(cmd.Text) && cmd.File == "" {
		return errors.New("give the model first, and then the query: pqlc why MODEL 'TEXT'")
	}
	return cmd.within(func(ctx context.Context) error { return cmd.run(ctx, c) })
}

func (cmd *whyCmd) run(ctx context.Context, c *console.Console) error {
	queries, err := cmd.compile(ctx, c, compiler.AllRules)
	if err != nil {
		return err
	}
	if len(cmd.Draw) > 0 && len(queries) > 1 {
		return errors.New("--draw shows one run, so it takes one query")
	}
	// An audit takes in the unsound models, so its findings must be explicable as they are.
	cmd.Unsound = cmd.Unsound || queries[0].Program.Rule != nil
	path := cmd.locate(&cmd.sourceFlags)
	return cmd.ask(ctx, c, output.Table, func(p *answer.Printer) error {
		model, err := p.Index.FindModel(path)
		if err != nil {
			return err
		}
		guard, err := cmd.guard(p.Index, cmd.File)
		if err != nil {
			return err
		}
		explanation, err := p.Why(ctx, queries, model)
		if err != nil {
			return err
		}
		return cmd.draw(ctx, c, guard, model, explanation)
	})
}

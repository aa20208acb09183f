package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/batch"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
)

type runCmd struct {
	Plan  string `arg:"" help:"A plan that \"pqlc compile\" wrote; - is standard input."`
	Batch string `placeholder:"FILE" help:"Run the plan for each line, a JSON object of values, and answer as jsonl (default) or count; - is standard input."`
	setFlag
	answerFlags
}

func (*runCmd) Help() string {
	return `Examples:

    pqlc run owners.plan --format csv
    pqlc run before.plan --set 'first=Check credit' --set 'then=Ship goods'
    pqlc run before.plan --batch pairs.jsonl`
}

func (cmd *runCmd) Run(c *console.Console) error {
	if cmd.Plan == standardStream && cmd.Batch == standardStream {
		return errors.New("the plan and --batch cannot both be standard input")
	}
	in, name, err := openInput(c, cmd.Plan)
	if err != nil {
		return err
	}
	defer in.Close()
	queries, err := compiled.FromPlan(name, in)
	if err != nil {
		return err
	}
	if cmd.Batch != "" {
		return cmd.runBatch(c, name, queries)
	}
	if queries, err = cmd.fill(queries); err != nil {
		return err
	}
	return cmd.within(func(ctx context.Context) error { return cmd.printAnswers(ctx, c, cmd.Plan, queries) })
}

func (cmd *runCmd) runBatch(c *console.Console, name string, queries []compiled.Query) error {
	if len(queries) > 1 {
		return fmt.Errorf("%s has %d queries, but --batch answers one on each line", name, len(queries))
	}
	defaults, err := cmd.values()
	if err != nil {
		return err
	}
	parser, err := batch.Values(queries[0].Program, defaults)
	if err != nil {
		return err
	}
	return cmd.printBatch(c, cmd.Batch, []string{cmd.Batch, cmd.Plan}, parser)
}

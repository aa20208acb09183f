package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A diffFormat is a way to write a difference.
type diffFormat string

const diffJSON diffFormat = "json"

// diffWork is some seconds. The relations are known by then, and a reader is waiting for them.
const diffWork = nets.DefaultWork / 20

type diffCmd struct {
	Old    string     `arg:"" help:"A model file, a folder of models, an index folder, or a path in the index."`
	New    string     `arg:"" help:"The version to compare it with."`
	Format diffFormat `enum:"table,json" default:"table" placeholder:"F" help:"The output format: table (default) or json."`
	Rules  []string   `placeholder:"FILE" sep:"none" help:"Also show the rules of this file whose outcome has changed. It may be repeated."`
	setFlag
	similarityFlags
	indexFlag
	analysisFlags `embed:"" set:"timeout=The time to analyse each model, and to compare each pair, such as 2m (default a fixed amount of work: about 30s for a model, and a twentieth of that for a pair)."`
}

func (*diffCmd) Help() string {
	return `Compares what the models can do, not how they are drawn. Exits with 1 if that differs.

Examples:

    pqlc diff old/order.bpmn new/order.bpmn
    pqlc diff /sales/webshop.bpmn /sales/express.bpmn --format json
    pqlc diff old new --rules rules.pql`
}

func (cmd *diffCmd) Run(c *console.Console) (err error) {
	defer raiseHeapFloor()()
	ctx := context.Background()
	rules, errRules := readRules(ctx, c, cmd.Rules)
	options, errOptions := cmd.auditOptions()
	if err := errors.Join(errRules, errOptions); err != nil {
		return err
	}
	old, err := cmd.openSide(ctx, c, cmd.Old)
	if err != nil {
		return err
	}
	defer old.Index.Close()
	new, err := cmd.openSide(ctx, c, cmd.New)
	if err != nil {
		return err
	}
	defer new.Index.Close()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer old.Index.Recover(&err)
	defer new.Index.Recover(&err)

	pairs, err := pairSides(c, old, new)
	if err != nil {
		return err
	}
	limits := compare.Limits{Budget: nets.Budget{Memory: int64(cmd.Memory), Work: diffWork}, Time: cmd.Timeout, Jobs: cmd.Jobs}
	if cmd.Timeout > 0 {
		limits.Budget.Work = 0
	}
	results, err := compare.Pairs(ctx, old.Collection, new.Collection, pairs, limits)
	if err == nil && len(rules) > 0 {
		var warnings []string
		warnings, err = compare.AddRules(ctx, old.Collection, new.Collection, results, rules, options)
		for _, warning := range warnings {
			c.Warnf("%s", warning)
		}
	}
	if err == nil {
		err = cmd.print(c, old, new, results)
	}
	if err == nil && slices.ContainsFunc(results, compare.Result.IsFinding) {
		return errFindings
	}
	return err
}

func (cmd *diffCmd) auditOptions() (options audit.Options, err error) {
	engine, err := cmd.engine()
	if err != nil {
		return options, err
	}
	options.Runtime = runtime.Options{Similarity: engine, Threshold: &cmd.Threshold}
	options.Values, err = cmd.values()
	return options, err
}

// pairSides returns the pairs of models to compare.
func pairSides(c *console.Console, old, new *diffSide) ([]compare.Pair, error) {
	if old.Index.Reading() != new.Index.Reading() && old.kind != noVersion && new.kind != noVersion {
		c.Warnf("%s was read with %v, and %s with %v", old.name, old.Index.Reading(), new.name, new.Index.Reading())
	}
	switch {
	case old.kind == oneModel && new.kind == oneModel:
		before, after := old.only(), new.only()
		return []compare.Pair{{Old: &before, New: &after}}, errors.Join(checkComparable(old.name, before), checkComparable(new.name, after))
	case (old.kind == folderOfModels) != (new.kind == folderOfModels) && old.kind != noVersion && new.kind != noVersion:
		return nil, fmt.Errorf("%s and %s cannot be compared, as only one of them is a folder", old.name, new.name)
	}
	return compare.Match(old.Collection, new.Collection), nil
}

func (cmd *diffCmd) print(c *console.Console, old, new *diffSide, results []compare.Result) (err error) {
	table, isPair := compare.Table{Console: c, Verbose: cmd.Verbose}, old.kind == oneModel && new.kind == oneModel
	var text string
	switch {
	case cmd.Format == diffJSON && isPair:
		text, err = compare.ModelJSON(results[0])
	case cmd.Format == diffJSON:
		text, err = compare.CollectionJSON(results)
	case isPair:
		table.Model(results[0])
	default:
		table.Collection(results)
	}
	c.Document(text)
	return err
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare/diffpage"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/runtime"
)

// A diffFormat is a way to write a difference.
type diffFormat string

const (
	diffAsTable diffFormat = "table"
	diffAsJSON  diffFormat = "json"
	diffAsHTML  diffFormat = "html"
)

var diffFormatOfExtension = map[string]diffFormat{".json": diffAsJSON, ".html": diffAsHTML, ".htm": diffAsHTML}

type diffCmd struct {
	Old    string      `arg:"" help:"A model file, a folder of models, an index folder, or a path in the index."`
	New    string      `arg:"" help:"The version to compare it with."`
	Format *diffFormat `enum:"table,json,html" placeholder:"F" help:"The output format: table (default), json, or html, which draws both versions."`
	outputFlag
	Rules []string `placeholder:"FILE" sep:"none" help:"Also show the rules of this file whose outcome has changed. It may be repeated."`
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
    pqlc diff old new --rules rules.pql -o changes.html`
}

// AfterApply refuses the flags that only rules can use, if there are no rules. Kong
// calls it, and alone knows whether a flag with a default was given.
func (cmd *diffCmd) AfterApply(parsed *kong.Context) error {
	for _, step := range parsed.Path {
		if flag := step.Flag; flag != nil && len(cmd.Rules) == 0 && slices.Contains([]string{"similarity", "threshold", "set"}, flag.Name) {
			return fmt.Errorf("--%s applies only to the rules of --rules; to count two wordings as one task, give --glossary", flag.Name)
		}
	}
	return nil
}

func (cmd *diffCmd) format() diffFormat {
	if cmd.Format != nil {
		return *cmd.Format
	}
	return cmp.Or(diffFormatOfExtension[extension(cmd.Output)], diffAsTable)
}

func (cmd *diffCmd) Run(c *console.Console) error {
	if cmd.Format == nil {
		if err := cmd.checkExtension(slices.Sorted(maps.Keys(diffFormatOfExtension))...); err != nil {
			return err
		}
	}
	return cmd.redirect(c, output.Table, append([]string{cmd.Old, cmd.New, string(cmd.Glossary)}, cmd.Rules...), cmd.run)
}

func (cmd *diffCmd) run(c *console.Console) (err error) {
	defer raiseHeapFloor()()
	ctx := context.Background()
	rules, errRules := readRules(ctx, c, new(audit.RuleReader), cmd.Rules)
	options, errOptions := cmd.auditOptions()
	if err := errors.Join(errRules, errOptions); err != nil {
		return err
	}
	old, err := cmd.openSide(ctx, c, cmd.Old)
	if err != nil {
		return err
	}
	defer func() { old.Index.Close() }()
	new, err := cmd.openSide(ctx, c, cmd.New)
	if err != nil {
		return err
	}
	defer func() { new.Index.Close() }()
	if err := shareGlossary(ctx, c, old, new); err != nil {
		return err
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer old.Index.Recover(&err)
	defer new.Index.Recover(&err)

	if cmd.Silent != nil && !old.isRead && !new.isRead {
		return errors.New(`--silent applies when model files are read, and both versions are in an index; give it to "pqlc index"`)
	}
	pairs, err := pairSides(ctx, c, old, new)
	if err != nil {
		return err
	}
	limits := compare.Limits{Memory: int64(cmd.Memory), Time: cmd.Timeout, Jobs: cmd.Jobs}
	results, err := compare.Pairs(ctx, old.Collection, new.Collection, pairs, limits)
	if err == nil && len(rules) > 0 {
		var warnings []string
		warnings, err = compare.AddRules(ctx, old.Collection, new.Collection, results, rules, options)
		for _, warning := range warnings {
			c.Warnf("%s", warning)
		}
	}
	if err == nil {
		err = cmd.print(ctx, c, old, new, results)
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
func pairSides(ctx context.Context, c *console.Console, old, new *diffSide) ([]compare.Pair, error) {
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
	return compare.Match(ctx, old.Collection, new.Collection)
}

func (cmd *diffCmd) print(ctx context.Context, c *console.Console, old, new *diffSide, results []compare.Result) (err error) {
	table, isPair := diffTable{console: c, verbose: cmd.Verbose}, old.kind == oneModel && new.kind == oneModel
	var text string
	switch format := cmd.format(); {
	case format == diffAsHTML:
		err = diffpage.Write(ctx, c.Out, old.name, new.name, results)
		if err == nil {
			noteTallies(c, results)
		}
	case format == diffAsJSON && isPair:
		text, err = compare.ModelJSON(results[0])
	case format == diffAsJSON:
		text, err = compare.CollectionJSON(results)
	case isPair:
		table.model(results[0])
	default:
		table.collection(results)
	}
	c.Document(text)
	return err
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/findings"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

type auditCmd struct {
	Rules []string `arg:"" name:"rules" help:"Files of RULE statements, plans of them, or Declare files; - is standard input."`
	reportFlags
	All                bool     `help:"Also list the models that satisfy a rule, and those that it does not apply to."`
	FailOnDoubt        bool     `help:"Also fail if any outcome is in doubt."`
	Strict             bool     `help:"Also fail on a warning, and on a model that cannot be checked."`
	Waivers            string   `placeholder:"FILE" help:"A CSV file of accepted findings, with the columns rule, location, reason and outcome."`
	WriteWaivers       string   `placeholder:"FILE" help:"Add a waiver for each of today's findings to this file, which need not exist."`
	OmitWaived         bool     `help:"Only count the waived findings, and do not list them. GitHub would show them as alerts."`
	AllowLabel         []string `placeholder:"TEXT" sep:"none" help:"Accept that no model has this label. It may be repeated."`
	AllowUnknownLabels bool     `help:"Accept every label that no model has."`
	SkipDataConditions bool     `help:"Skip and list the Declare constraints that have a data or time condition, instead of refusing their file."`
	Suggest            bool     `help:"Add the labels that may be wordings of the rules' tasks to the file of --glossary, for you to decide."`
	setFlag
	timeoutFlag
	askFlags `embed:"" set:"unsound=Changes nothing: an audit always takes in the unsound models that have a run."`
}

func (*auditCmd) Help() string {
	return `Exits with 1 if a rule of severity error is violated, or names a label that no model has.

Examples:

    pqlc audit rules.pql --models models
    pqlc audit rules.pql --models models --glossary glossary.csv --suggest
    pqlc audit rules.pql discovered.decl --waivers waivers.csv --strict
    pqlc audit rules.pql --models models -o report.html -o findings.sarif`
}

func (cmd *auditCmd) Run(c *console.Console) error {
	for _, path := range cmd.Rules {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder, not a file of rules; to audit the models in it, give --models %[1]s", path)
		}
	}
	if err := cmd.checkOutputs(append(slices.Clone(cmd.Rules), cmd.Waivers, cmd.WriteWaivers, string(cmd.Glossary))); err != nil {
		return err
	}
	if err := cmd.prepareSuggestions(); err != nil {
		return err
	}
	cmd.writesReport = true
	return cmd.within(func(ctx context.Context) error { return cmd.run(ctx, c) })
}

func (cmd *auditCmd) run(ctx context.Context, c *console.Console) error {
	reader := &audit.RuleReader{SkipConditions: cmd.SkipDataConditions}
	rules, errRules := readRules(ctx, c, reader, cmd.Rules)
	options, errOptions := cmd.auditOptions(c)
	if err := errors.Join(errRules, errOptions, cmd.checkWaiversToExtend(c)); err != nil {
		return err
	}
	return cmd.readContext(ctx, c, func(ix *index.Index) error {
		return cmd.audit(ctx, c, ix, rules, options, reader.Skipped)
	})
}

// readRules returns the errors of all the files together.
func readRules(ctx context.Context, c *console.Console, reader *audit.RuleReader, paths []string) ([]audit.Rule, error) {
	var all []audit.Rule
	errs := make([]error, len(paths))
	for i, path := range paths {
		name, data, err := readFile(c, path, audit.MaxRuleFile)
		errs[i] = err
		if err == nil {
			var rules []audit.Rule
			rules, errs[i] = reader.Read(ctx, name, data)
			all = append(all, rules...)
		}
	}
	if len(all) == 0 && len(reader.Skipped) > 0 {
		errs = append(errs, errors.New("there is no rule to check, as every constraint has a data or time condition"))
	}
	return all, errors.Join(errs...)
}

func (cmd *auditCmd) auditOptions(c *console.Console) (options audit.Options, err error) {
	options = audit.Options{AllowedLabels: cmd.AllowLabel, AllowUnknown: cmd.AllowUnknownLabels}
	if options.Runtime, err = cmd.options(); err != nil {
		return options, err
	}
	if options.Values, err = cmd.values(); err != nil || cmd.Waivers == "" {
		return options, err
	}
	file, err := readWaivers(c, cmd.Waivers)
	if err == nil {
		options.Waivers = file.Waivers
	}
	return options, err
}

func (cmd *auditCmd) audit(ctx context.Context, c *console.Console, ix *index.Index, rules []audit.Rule, options audit.Options, skipped []string) error {
	if ix.Len() == 0 {
		return errors.New("there is no model to audit")
	}
	// An index remembers its glossary, so no flag need name that file.
	if err := cmd.checkOutputs([]string{ix.Glossary().File()}); err != nil {
		return err
	}
	report, err := audit.Run(ctx, ix, rules, options)
	if err != nil {
		return err
	}
	report.Notes, report.Skipped = append(report.Notes, skipped...), len(skipped)
	if err := cmd.describeSource(ctx, ix, report); err != nil {
		return err
	}
	report.Policy = audit.Policy{Strict: cmd.Strict, FailOnDoubt: cmd.FailOnDoubt, All: cmd.All, OmitWaived: cmd.OmitWaived}
	if err := cmd.writeReport(ctx, c, report); err != nil {
		return err
	}
	if cmd.showsTable() {
		findings.NoteEmptyScopes(c, report)
	} else {
		findings.NoteResults(c, report)
	}
	if cmd.WriteWaivers != "" {
		if err := cmd.extendWaivers(ctx, c, report); err != nil {
			return err
		}
	}
	if cmd.Suggest {
		if err := cmd.suggest(ctx, c, report); err != nil {
			return err
		}
	}
	findings.NoteVerdict(c, report)
	if report.Failing() > 0 {
		return errFindings
	}
	return nil
}

// describeSource says where the models came from, and whether their files have changed since.
func (cmd *auditCmd) describeSource(ctx context.Context, ix *index.Index, report *audit.Report) error {
	if cmd.Silent != nil {
		report.Settings = append(report.Settings, audit.Setting{Name: "Hidden labels", Value: "--silent " + cmd.Silent.String()})
	}
	report.Source = strings.Join(cmd.Models, ", ")
	if len(cmd.Models) > 0 {
		return nil
	}
	report.Source = cmd.dir()
	earlierNotes := len(report.Notes)
	if cmd.Glossary == "" && ix.Glossary().Changed() {
		report.Notes = append(report.Notes, changedGlossaryWarning(ix.Glossary().File()))
	}
	status, err := ix.Status(ctx)
	if err != nil {
		return err
	}
	if warning := staleWarning(status); warning != "" {
		report.Notes = append(report.Notes, warning)
	}
	if len(status.Outdated) > 0 {
		report.Notes = append(report.Notes, fmt.Sprintf("an earlier release or other options read %s of the index, so outcomes may differ and doubts may be missing; %s",
			display.Count(len(status.Outdated), "model"), updateHint(&status)))
	}
	report.Stale = len(report.Notes) > earlierNotes
	return nil
}

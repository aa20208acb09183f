package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/findings"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/report"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/release/version"
	"github.com/pqlc/pqlc/index"
)

// An auditFormat is a way to write the report of an audit.
type auditFormat string

const (
	auditTable auditFormat = "table"
	auditJSONL auditFormat = "jsonl"
	auditJUnit auditFormat = "junit"
	auditSARIF auditFormat = "sarif"
	auditHTML  auditFormat = "html"
)

type auditCmd struct {
	Rules  []string     `arg:"" name:"rules" help:"Files of RULE statements, plans of them, or Declare files; - is standard input."`
	Format *auditFormat `enum:"table,jsonl,junit,sarif,html" placeholder:"F" help:"The output format: table (default), jsonl, junit, sarif or html."`
	outputFlag
	Strict             bool     `help:"Also fail on a warning, and on a model that cannot be checked."`
	Waivers            string   `placeholder:"FILE" help:"A CSV file of accepted findings, with the columns rule, location and reason."`
	WriteWaivers       string   `placeholder:"FILE" help:"Add a waiver for each of today's findings to this file, which need not exist."`
	AllowLabel         []string `placeholder:"TEXT" sep:"none" help:"Accept that no model has this label. It may be repeated."`
	AllowUnknownLabels bool     `help:"Accept every label that no model has."`
	setFlag
	timeoutFlag
	askFlags `embed:"" set:"unsound=Changes nothing: an audit always takes in the unsound models that have a run."`
}

func (*auditCmd) Help() string {
	return `Exits with 1 if a rule of severity error is violated, or names a label that no model has.

Examples:

    pqlc audit rules.pql --models models
    pqlc audit rules.pql discovered.decl --waivers waivers.csv --strict
    pqlc audit rules.pql --models models -o report.html`
}

var auditFormatOfExtension = map[string]auditFormat{".jsonl": auditJSONL, ".xml": auditJUnit, ".sarif": auditSARIF, ".html": auditHTML, ".htm": auditHTML}

func (cmd *auditCmd) format() auditFormat {
	if cmd.Format != nil {
		return *cmd.Format
	}
	return cmp.Or(auditFormatOfExtension[extension(cmd.Output)], auditTable)
}

func (cmd *auditCmd) Run(c *console.Console) error {
	for _, path := range cmd.Rules {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder, not a file of rules; to audit the models in it, give --models %[1]s", path)
		}
	}
	if cmd.Format == nil {
		if err := cmd.checkExtension(slices.Sorted(maps.Keys(auditFormatOfExtension))...); err != nil {
			return err
		}
	}
	return cmd.within(func(ctx context.Context) error { return cmd.run(ctx, c) })
}

func (cmd *auditCmd) run(ctx context.Context, c *console.Console) error {
	rules, errRules := readRules(ctx, c, cmd.Rules)
	options, errOptions := cmd.auditOptions(c)
	extended, errExtended := cmd.waiversToExtend(c)
	if err := errors.Join(errRules, errOptions, errExtended); err != nil {
		return err
	}
	inputs := append(slices.Clone(cmd.Rules), cmd.Waivers, cmd.WriteWaivers)
	return cmd.redirect(c, output.Table, inputs, func(out *console.Console) error {
		return cmd.readContext(ctx, out, func(ix *index.Index) error {
			return cmd.audit(ctx, out, ix, rules, options, extended)
		})
	})
}

// readRules returns the errors of all the files together.
func readRules(ctx context.Context, c *console.Console, paths []string) ([]audit.Rule, error) {
	var all []audit.Rule
	errs := make([]error, len(paths))
	for i, path := range paths {
		name, data, err := readFile(c, path, audit.MaxRuleFile)
		if errs[i] = err; err == nil {
			var rules []audit.Rule
			rules, errs[i] = audit.ReadRules(ctx, name, data)
			all = append(all, rules...)
		}
	}
	return all, errors.Join(errs...)
}

func readWaivers(c *console.Console, path string) (*audit.WaiverFile, error) {
	name, data, err := readFile(c, path, audit.MaxWaiverFile)
	if err != nil {
		return nil, err
	}
	file, err := audit.ReadWaivers(name, data)
	if err == nil && file.Warning != "" {
		c.Warnf("%s", file.Warning)
	}
	return file, err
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

// waiversToExtend returns the present contents of the file of --write-waivers, or nil without that flag.
func (cmd *auditCmd) waiversToExtend(c *console.Console) (*audit.WaiverFile, error) {
	switch {
	case cmd.WriteWaivers == "":
		return nil, nil
	case cmd.WriteWaivers == standardStream || filepath.Clean(cmd.WriteWaivers) == filepath.Clean(cmd.Output):
		return nil, errors.New("--write-waivers needs a file of its own")
	}
	guard := outfile.Guard{Inputs: cmd.Rules}
	if err := guard.Check(cmd.WriteWaivers); err != nil {
		return nil, err
	}
	file, err := readWaivers(c, cmd.WriteWaivers)
	if errors.Is(err, fs.ErrNotExist) {
		return audit.ReadWaivers(cmd.WriteWaivers, nil)
	}
	return file, err
}

func (cmd *auditCmd) audit(ctx context.Context, c *console.Console, ix *index.Index, rules []audit.Rule, options audit.Options, extended *audit.WaiverFile) error {
	if ix.Len() == 0 {
		return errors.New("there is no model to audit")
	}
	report, err := audit.Run(ctx, ix, rules, options)
	if err != nil {
		return err
	}
	if err := cmd.describeSource(ctx, ix, report); err != nil {
		return err
	}
	if err := cmd.write(ctx, c, report); err != nil {
		return err
	}
	if cmd.format() != auditTable || !isStandardOutput(cmd.Output) {
		findings.NoteResults(c, report)
	} else {
		findings.NoteEmptyScopes(c, report)
	}
	if extended != nil {
		if err := cmd.extendWaivers(ctx, c, extended, report); err != nil {
			return err
		}
	}
	if findings.NoteOutcome(c, report, cmd.Strict); report.Fails(cmd.Strict) {
		return errFindings
	}
	return nil
}

// describeSource says where the models came from, and whether their files have changed since.
func (cmd *auditCmd) describeSource(ctx context.Context, ix *index.Index, report *audit.Report) error {
	if report.Source = strings.Join(cmd.Models, ", "); len(cmd.Models) > 0 {
		return nil
	}
	report.Source = cmd.dir()
	warning, err := staleWarning(ctx, ix)
	if warning != "" {
		report.Notes = append(report.Notes, warning)
	}
	return err
}

func (cmd *auditCmd) write(ctx context.Context, c *console.Console, r *audit.Report) error {
	switch cmd.format() {
	case auditJSONL:
		return findings.WriteJSONL(ctx, c.Out, r)
	case auditJUnit:
		return findings.WriteJUnit(ctx, c.Out, r, cmd.Strict)
	case auditSARIF:
		return findings.WriteSARIF(ctx, c.Out, r, version.String())
	case auditHTML:
		return report.Write(ctx, c.Out, r)
	}
	return findings.WriteTable(ctx, c, r)
}

func (cmd *auditCmd) extendWaivers(ctx context.Context, c *console.Console, file *audit.WaiverFile, report *audit.Report) error {
	added := 0
	err := outfile.ReplaceCSV(cmd.WriteWaivers, func(w io.Writer) (err error) {
		added, err = file.Extend(ctx, w, report)
		return err
	})
	if err == nil {
		c.Notef("added %s to %s", display.Count(added, "waiver"), cmd.WriteWaivers)
	}
	return err
}

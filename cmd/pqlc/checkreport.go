package main

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/findings"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
)

// checkOutputFlags say whether a check prints rows, or writes the reports that an audit has.
type checkOutputFlags struct {
	Format *output.Format `enum:"${formats},junit,sarif,html" placeholder:"F" help:"The output format: table (default), csv, json, jsonl, paths, count or arrow; or a report: junit, sarif or html."`
	Output []string       `short:"o" sep:"none" placeholder:"FILE" help:"Write a report to this .xml, .sarif or .html file. It may be repeated."`
}

func (f *checkOutputFlags) format() output.Format { return (&formatFlag{f.Format}).format() }

func isReportFormat(format output.Format) bool {
	return slices.Contains([]output.Format{junitFormat, sarifFormat, htmlFormat}, format)
}

func (f *checkOutputFlags) wantsReport() bool { return len(f.Output) > 0 || isReportFormat(f.format()) }

// report loads the models into an index in memory, since a report needs their nets for its lines and drawings.
func (cmd *checkCmd) report(c *console.Console, bar *console.Bar, options index.Options) (err error) {
	to := reportFlags{Format: cmd.Format, Output: cmd.Output}
	for _, d := range to.destinations() {
		if !isReportFormat(d.format) {
			return fmt.Errorf("-o %s: check writes only reports to files, so end the name in .xml, .sarif or .html; for another format, redirect standard output", d.Output)
		}
	}
	if err := to.checkOutputs([]string{string(cmd.Glossary)}); err != nil {
		return err
	}
	if cmd.References {
		options.With &^= index.EndToEnd // Each reference is shown in the model that has it.
	}
	ctx, stop := interruptible()
	defer stop()
	ix, loaded, err := index.Load(ctx, cmd.Paths, options)
	bar.Clear()
	if err != nil {
		return err
	}
	defer ix.Close()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if ix.Len() == 0 {
		return errors.New("there is no model to check")
	}
	r, err := cmd.findFaults(ctx, ix, options)
	bar.Clear()
	if err != nil {
		return err
	}
	r.Source, r.Notes = strings.Join(cmd.Paths, ", "), append(r.Notes, loaded.Warnings...)
	if err := to.writeReport(ctx, c, r); err != nil {
		return err
	}
	s := summary{console: c, verbose: cmd.Verbose}
	s.list("", faultLines(r), verboseHint)
	s.notRead(&loaded)
	s.passedOver(loaded.PassedOver)
	findings.NoteVerdict(c, r)
	if r.Failing() > 0 {
		return errFindings
	}
	return nil
}

func (cmd *checkCmd) findFaults(ctx context.Context, ix *index.Index, options index.Options) (*audit.Report, error) {
	if !cmd.References {
		return audit.Check(ix), nil
	}
	references, _, err := index.CheckReferences(ctx, cmd.Paths, options)
	if err != nil {
		return nil, err
	}
	return audit.CheckReferences(ix, references.Broken)
}

// faultLines returns a line for each finding, so that the log of a CI job says why it failed.
func faultLines(r *audit.Report) (lines []string) {
	for _, result := range r.Results {
		for finding := range result.Findings() {
			for _, reason := range result.Reasons(finding.Model) {
				lines = append(lines, finding.Model.Path()+": "+reason)
			}
		}
	}
	return lines
}

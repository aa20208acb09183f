package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/findings"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/report"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/release/version"
)

// The formats that only a report of findings has.
const (
	junitFormat output.Format = "junit"
	sarifFormat output.Format = "sarif"
	htmlFormat  output.Format = "html"
)

var reportFormatOfExtension = map[string]output.Format{
	".csv": output.CSV, ".jsonl": output.JSONL, ".xml": junitFormat, ".sarif": sarifFormat, ".html": htmlFormat, ".htm": htmlFormat,
}

// reportFlags say where the report of an audit goes, and in which formats.
type reportFlags struct {
	Format *output.Format `enum:"table,csv,jsonl,junit,sarif,html" placeholder:"F" help:"The output format: table (default), csv, jsonl, junit, sarif or html."`
	Output []string       `short:"o" sep:"none" placeholder:"FILE" help:"Write to this file, in the format that its extension names unless --format is given. It may be repeated; - is standard output."`
}

// A destination is a file, or standard output, and the format that it gets.
type destination struct {
	outputFlag
	format output.Format
}

// destinations returns each file once. --format gives the format of a single file. Among
// several files, it gives the format of those whose extension names none.
func (f *reportFlags) destinations() (list []destination) {
	var paths []string
	for _, path := range f.Output {
		if !slices.ContainsFunc(paths, func(earlier string) bool { return sameOutput(earlier, path) }) {
			paths = append(paths, path)
		}
	}
	if len(paths) == 0 {
		paths = []string{standardStream}
	}
	for _, path := range paths {
		format := reportFormatOfExtension[extension(path)]
		if f.Format != nil && (format == "" || len(paths) == 1) {
			format = *f.Format
		}
		list = append(list, destination{outputFlag{path}, cmp.Or(format, output.Table)})
	}
	return list
}

// checkOutputs refuses, before any work is done, what could not be written or would lose something.
func (f *reportFlags) checkOutputs(inputs []string) error {
	var guard outfile.Guard
	for _, path := range f.Output {
		if isStandardOutput(path) {
			continue
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return sameOutput(input, path) }) {
			return fmt.Errorf("writing %s would overwrite the input file of that name", path)
		}
		file := outputFlag{path}
		if err := file.checkExtension(slices.Sorted(maps.Keys(reportFormatOfExtension))...); err != nil && f.Format == nil {
			return err
		}
		if err := guard.Check(path); err != nil {
			return err
		}
	}
	return nil
}

func sameOutput(a, b string) bool {
	if isStandardOutput(a) || isStandardOutput(b) {
		return isStandardOutput(a) && isStandardOutput(b)
	}
	return outfile.Same(a, b)
}

// writesTo reports whether a report goes to a file, however its path is spelt.
func (f *reportFlags) writesTo(path string) bool {
	return slices.ContainsFunc(f.Output, func(file string) bool { return sameOutput(file, path) })
}

// showsTable reports whether a person sees the table, so that standard error need not repeat it.
func (f *reportFlags) showsTable() bool {
	return slices.ContainsFunc(f.destinations(), func(d destination) bool { return d.format == output.Table && isStandardOutput(d.Output) })
}

func (f *reportFlags) writeReport(ctx context.Context, c *console.Console, r *audit.Report) error {
	for _, to := range f.destinations() {
		if err := to.redirect(c, to.format, nil, func(out *console.Console) error { return writeReport(ctx, out, to.format, r) }); err != nil {
			return err
		}
	}
	return nil
}

func writeReport(ctx context.Context, c *console.Console, format output.Format, r *audit.Report) error {
	switch format {
	case output.CSV:
		return findings.WriteCSV(ctx, c, r)
	case output.JSONL:
		return findings.WriteJSONL(ctx, c.Out, r)
	case junitFormat:
		return findings.WriteJUnit(ctx, c.Out, r)
	case sarifFormat:
		return findings.WriteSARIF(ctx, c, r, version.String())
	case htmlFormat:
		return report.Write(ctx, c.Out, r)
	}
	return findings.WriteTable(ctx, c, r)
}

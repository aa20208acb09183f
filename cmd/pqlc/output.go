package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
)

type formatFlag struct {
	Format *output.Format `enum:"${formats}" placeholder:"F" help:"The output format: table (default), csv, json, jsonl, paths, count or arrow."`
}

func (f *formatFlag) format() output.Format {
	if f.Format == nil {
		return output.Table
	}
	return *f.Format
}

// formatFor lets the name of the output file choose the format, unless the flag does.
func (f *formatFlag) formatFor(file outputFlag) (output.Format, error) {
	if f.Format != nil {
		return *f.Format, nil
	}
	return output.ForFile(file.Output), file.checkExtension(".csv", ".json", ".jsonl", ".arrow")
}

// outputFlag sends a command's results to a file.
type outputFlag struct {
	Output string `short:"o" placeholder:"FILE" help:"Write to this file, in the format that its extension names unless --format is given."`
}

// checkExtension refuses a file whose name promises a format that it would not get.
// One that ends in .txt, or has no extension, promises none.
func (f *outputFlag) checkExtension(known ...string) error {
	ext := extension(f.Output)
	if ext == "" || ext == ".txt" || slices.Contains(known, ext) {
		return nil
	}
	return fmt.Errorf("-o %s: this command has no format for %s files; end the name in %s or .txt, or give --format",
		f.Output, ext, strings.Join(known, ", "))
}

// redirect gives write a console whose results go where the flag says. The file
// is replaced only if write does its work, and never if it is one of the inputs.
func (f *outputFlag) redirect(c *console.Console, format output.Format, inputs []string, write func(*console.Console) error) error {
	if isStandardOutput(f.Output) {
		return write(c)
	}
	guard := outfile.Guard{Inputs: inputs}
	if err := guard.Check(f.Output); err != nil {
		return err
	}
	replace := outfile.Replace
	if format == output.CSV {
		replace = outfile.ReplaceCSV
	}
	defer removeDraftsOnInterrupt()()
	var outcome error
	err := replace(f.Output, func(file io.Writer) error {
		redirected := c.To(file)
		if outcome = write(redirected); outcome != nil && outcome != errFindings {
			return outcome
		}
		return redirected.Out.Flush()
	})
	return cmp.Or(err, outcome)
}

// removeDraftsOnInterrupt lets Ctrl-C still end the process at once, but leave no half-written file, until stop is called.
func removeDraftsOnInterrupt() (stop func()) {
	ctx, release := interruptible()
	cancel := context.AfterFunc(ctx, func() {
		outfile.RemoveDrafts()
		os.Exit(exitInterrupted)
	})
	return func() {
		cancel()
		release()
	}
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// isStandardOutput reports whether the value of an -o flag means standard output.
func isStandardOutput(path string) bool { return path == "" || path == standardStream }

// writeDocument writes a text to standard output, or to a file that the guard allows.
func writeDocument(c *console.Console, path string, text []byte, guard *outfile.Guard) error {
	if isStandardOutput(path) {
		c.Document(string(text))
		return nil
	}
	return guard.Write(path, text)
}

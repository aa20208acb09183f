package main

import (
	"errors"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/compiler"
)

type fmtCmd struct {
	Files []string `arg:"" optional:"" name:"file" help:"Query files (default standard input)."`
	Write bool     `short:"w" xor:"mode" help:"Rewrite the files instead of printing them."`
	Check bool     `xor:"mode" help:"Only list the files that would change, and exit with 1 if there are any."`
}

func (*fmtCmd) Help() string {
	return `Comments are kept. If any file has an error, none is changed.

Example:

    pqlc fmt -w audit.pql`
}

func (cmd *fmtCmd) Run(c *console.Console) error {
	if len(cmd.Files) == 0 {
		cmd.Files = []string{standardStream}
	}
	if cmd.Write && slices.Contains(cmd.Files, standardStream) {
		return errors.New("-w rewrites files, so it cannot read standard input")
	}
	files, err := formatFiles(c, cmd.Files)
	if err != nil {
		return err
	}
	for _, file := range files {
		switch {
		case !cmd.Write && !cmd.Check:
			c.Document(file.text)
		case !file.changed:
		case cmd.Check:
			c.Printf("%s", file.name)
			err = errFindings
		default:
			if err := outfile.ReplaceWith(file.name, []byte(file.text)); err != nil {
				return err
			}
		}
	}
	return err
}

type formattedFile struct {
	name, text string
	changed    bool
}

// formatFiles returns the errors of all the files together.
func formatFiles(c *console.Console, paths []string) ([]formattedFile, error) {
	files, errs := make([]formattedFile, len(paths)), make([]error, len(paths))
	for i, path := range paths {
		name, text, err := readQueryFile(c, path)
		if err == nil {
			files[i].text, err = compiler.Format(name, text)
		}
		files[i].name, files[i].changed, errs[i] = name, files[i].text != text, err
	}
	return files, errors.Join(errs...)
}

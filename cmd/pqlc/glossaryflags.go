package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
)

// glossaryFlags choose the glossary. With neither, a stored index keeps its own.
type glossaryFlags struct {
	Glossary   fileName `xor:"glossary" placeholder:"FILE" help:"Count each wording in this table of term, label and decision as its term."`
	NoGlossary bool     `xor:"glossary" help:"Do without the glossary that the index remembers."`

	// glossaryMayBeNew is set by a command that writes the file, which then need not exist.
	glossaryMayBeNew bool
	// writesReport is set by a command whose own report has the notes on the models, and says if the remembered glossary has changed.
	writesReport bool
	// readGlossary keeps what was read, since the file may be a pipe.
	readGlossary *index.Glossary
}

// A fileName cannot be given as empty, so that an unset shell variable does not pass for an absent flag.
type fileName string

func (f *fileName) UnmarshalText(text []byte) error {
	*f = fileName(text)
	if len(text) == 0 {
		return errors.New("the file's name is empty")
	}
	return nil
}

// glossary returns nil if neither flag is given.
func (f *glossaryFlags) glossary(c *console.Console) (*index.Glossary, error) {
	switch {
	case f.NoGlossary:
		return new(index.Glossary), nil
	case f.Glossary == "" || f.readGlossary != nil:
		return f.readGlossary, nil
	}
	glossary, err := readGlossaryFile(c, string(f.Glossary))
	if errors.Is(err, fs.ErrNotExist) && f.glossaryMayBeNew {
		glossary, err = index.ParseGlossary(string(f.Glossary), nil)
	} else if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf(`%w; "pqlc audit RULES --glossary FILE --suggest" starts a new glossary`, err)
	}
	if warning := glossary.Warning(); warning != "" {
		c.Warnf("%s", warning)
	}
	if err == nil && len(glossary.Terms()) == 0 && !f.glossaryMayBeNew {
		c.Warnf("the glossary %s has no row with the decision yes or no, so it changes nothing", f.Glossary)
	}
	f.readGlossary = glossary
	return glossary, err
}

func readGlossaryFile(c *console.Console, file string) (*index.Glossary, error) {
	if file != "-" {
		return index.ReadGlossary(file)
	}
	data, err := io.ReadAll(c.In)
	if err != nil {
		return nil, err
	}
	return index.ParseGlossary("", data)
}

// underGlossary returns an index under a glossary that may not be its own, and closes the given one.
func underGlossary(ctx context.Context, c *console.Console, ix *index.Index, glossary *index.Glossary) (*index.Index, error) {
	defer ix.Close()
	bar := c.NewBar()
	reworded, report, err := ix.WithGlossary(ctx, glossary, index.Options{Progress: bar.Update})
	bar.Clear()
	if report.Stored >= manyReworded {
		c.Notef(`the index has another glossary, so %s were analysed again for this command; give the flag to "pqlc index" to store the result`,
			display.Count(report.Stored, "model"))
	}
	return reworded, err
}

// manyReworded is the number of models from which analysing them in every command is a noticeable wait.
const manyReworded = 1000

func changedGlossaryWarning(file string) string {
	if !isFile(file) {
		return fmt.Sprintf(`the glossary %s is gone, and the index still uses the decisions that it had; give --glossary FILE or --no-glossary to "pqlc index"`, file)
	}
	return fmt.Sprintf(`the glossary %s has changed, and the index still uses its earlier decisions; run "pqlc index PATH" again, or add --glossary FILE to this command`, file)
}

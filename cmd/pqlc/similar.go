package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

type similarCmd struct {
	Model      string `arg:"" optional:"" help:"The model's path in the index, its ID or name if that is unique, or a model file."`
	Top        *int   `placeholder:"K" help:"The number of models to list (default 10)."`
	Duplicates bool   `help:"Instead, group all the models that have equal labels and relations."`
	Unsound    bool   `help:"Also list the unsound models that are bounded and have a run."`
	formatFlag
	outputFlag
	timeoutFlag
	sourceFlags
}

func (*similarCmd) Help() string {
	return `The score goes from 0 to 1, and weighs the labels that two models share, their order and which of them occur together.

Examples:

    pqlc similar /sales/webshop.bpmn --top 3
    pqlc similar draft.bpmn --models models
    pqlc similar --duplicates --format csv`
}

func (cmd *similarCmd) Run(c *console.Console) error {
	switch {
	case cmd.Duplicates && (cmd.Model != "" || cmd.Top != nil):
		return errors.New("--duplicates groups all models, so it takes no model and no --top")
	case !cmd.Duplicates && cmd.Model == "":
		return errors.New("give a model, or --duplicates")
	case cmd.Top != nil && *cmd.Top < 1:
		return fmt.Errorf("--top is %d, but must be at least 1", *cmd.Top)
	}
	format, err := cmd.formatFor(cmd.outputFlag)
	if err != nil {
		return err
	}
	find := cmd.nearestRows
	if cmd.Duplicates {
		find = cmd.duplicateRows
	}
	return cmd.redirect(c, format, []string{string(cmd.Glossary)}, func(out *console.Console) error {
		return cmd.within(func(ctx context.Context) error {
			return cmd.readContext(ctx, out, func(ix *index.Index) error {
				rows, count, err := find(ctx, ix)
				if err == nil {
					err = output.Write(out, format, rows)
				}
				if err != nil {
					return err
				}
				if format == output.Table {
					out.Notef("(%s)", count)
				}
				return (&answer.Printer{Console: out, Index: ix, Options: runtime.Options{Unsound: cmd.Unsound}}).NoteLeftOut()
			})
		})
	})
}

// nearestRows returns the ranking, and a text that counts its rows.
func (cmd *similarCmd) nearestRows(ctx context.Context, ix *index.Index) (rows output.Rows, count string, err error) {
	options := index.NeighbourOptions{Top: 10, Unsound: cmd.Unsound}
	if cmd.Top != nil {
		options.Top = *cmd.Top
	}
	relations, indexed, err := cmd.readModel(ctx, ix)
	if err != nil {
		return rows, "", err
	}
	options.Except = indexed
	neighbours, err := ix.Neighbours(ctx, relations, options)
	cells := make([][]string, len(neighbours))
	for i, n := range neighbours {
		// Rounding down keeps 1.000 for the models that are equal.
		cells[i] = []string{n.Model.Path(), strconv.FormatFloat(math.Floor(n.Score*1000+1e-9)/1000, 'f', 3, 64), strconv.Itoa(n.Shared)}
	}
	rows.Columns = []output.Column{{Name: "path"}, {Name: "score", Kind: output.Decimal}, {Name: "shared_labels", Kind: output.Integer}}
	rows.All = slices.Values(cells)
	return rows, display.Count(len(cells), "model"), err
}

// readModel returns the relations of the model that is asked about, and its path in the index if it has one.
func (cmd *similarCmd) readModel(ctx context.Context, ix *index.Index) (_ *nets.Relations, indexed string, err error) {
	file, part := splitPart(cmd.Model)
	if !isFile(file) {
		model, err := ix.FindModel(cmd.Model)
		if err != nil {
			return nil, "", err
		}
		return model.Relations(), model.Path(), checkComparable(cmd.Model, model)
	}
	// The file is read as the index's own were, since it may have changed, or be none of them.
	own, _, err := index.Load(ctx, []string{file}, index.Options{Silent: cmd.Silent, With: ix.Reading(), Glossary: ix.Glossary()})
	if err != nil {
		return nil, "", err
	}
	defer own.Close()
	model, err := own.FindModel("/" + filepath.Base(file) + part)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", file, err)
	}
	return model.Relations(), pathOfFile(ix, file, model.Path()), checkComparable(cmd.Model, model)
}

// pathOfFile returns the path of the model that was read from a file, given how the path ends; or else "".
func pathOfFile(ix *index.Index, file, ending string) string {
	absolute, _ := filepath.Abs(file) // without it, no folder is tried
	for dir := filepath.Dir(absolute); ; dir = filepath.Dir(dir) {
		if model, found := ix.Model(ending); found {
			if source, known := model.File(); known && isSameFile(source, file) {
				return ending
			}
		}
		if dir == filepath.Dir(dir) {
			return ""
		}
		ending = "/" + filepath.Base(dir) + ending
	}
}

func checkComparable(name string, model index.Model) error {
	if model.Queryable() {
		return nil
	}
	return fmt.Errorf("%s cannot be compared, as it is %s: %s", name, model.Verdict(), model.Reason())
}

// duplicateRows returns a row for each model that has a duplicate, and a text that counts them.
func (cmd *similarCmd) duplicateRows(ctx context.Context, ix *index.Index) (rows output.Rows, count string, err error) {
	groups, err := ix.Duplicates(ctx, cmd.Unsound)
	models := 0
	for _, group := range groups {
		models += len(group)
	}
	rows.Columns = []output.Column{{Name: "path"}, {Name: "group", Kind: output.Integer}}
	rows.All = func(yield func([]string) bool) {
		for i, group := range groups {
			for _, model := range group {
				if !yield([]string{model.Path(), strconv.Itoa(i + 1)}) {
					return
				}
			}
		}
	}
	return rows, display.Count(models, "model") + " in " + display.Count(len(groups), "group"), err
}

func isSameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

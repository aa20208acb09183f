package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
)

type lsCmd struct {
	Location string `arg:"" optional:"" help:"A folder, file or model in the index (default /)."`
	Folders  bool   `xor:"what" help:"List folders, with the number of models in each."`
	LeftOut  bool   `xor:"what" help:"List only the models that are not sound."`
	formatFlag
	sourceFlags
}

func (*lsCmd) Help() string {
	return `Examples:

    pqlc ls /sales
    pqlc ls --left-out --format csv`
}

func (cmd *lsCmd) Run(c *console.Console) error {
	return cmd.readAt(c, cmd.Location, func(ix *index.Index, location string) error {
		if cmd.Folders {
			return output.Write(c, cmd.format(), catalog.Folders(ix, location))
		}
		return output.Write(c, cmd.format(), catalog.Models(ix, location, cmd.LeftOut))
	})
}

type showCmd struct {
	modelArgument
	Relation []string `short:"r" placeholder:"PREDICATE" help:"Show the matrices of these predicates, or of all, instead of the overview."`
	sourceFlags
}

func (*showCmd) Help() string {
	return `Examples:

    pqlc show /sales/webshop.bpmn
    pqlc show /sales/webshop.bpmn --relation Conflict,TotalCausal`
}

func (cmd *showCmd) Run(c *console.Console) error {
	predicates, err := catalog.ParsePredicates(cmd.Relation)
	if err != nil {
		return err
	}
	path := cmd.locate(&cmd.sourceFlags)
	return cmd.read(c, func(ix *index.Index) error {
		model, err := ix.FindModel(path)
		if err != nil {
			return err
		}
		return catalog.Show(context.Background(), c, model, predicates)
	})
}

type labelsCmd struct {
	Location   string `arg:"" optional:"" help:"A folder, file or model in the index (default /)."`
	Near       string `xor:"search" placeholder:"TEXT" help:"Search generously for the labels that are spelt like TEXT, the nearest first."`
	Like       string `xor:"search" placeholder:"TEXT" help:"List the labels that ~\"TEXT\" takes in, with their scores."`
	Commonest  bool   `help:"List first the labels that most models have."`
	Properties bool   `xor:"what" help:"Add each label's roles, pools, kinds, types, data objects and references."`
	Values     string `xor:"what" placeholder:"PROPERTY" help:"List the values of a property, such as Role, instead of labels."`
	similarityFlags
	formatFlag
	sourceFlags
}

func (*labelsCmd) Help() string {
	return `Examples:

    pqlc labels /sales --commonest
    pqlc labels --near insurance
    pqlc labels --like 'check credit' --threshold 0.5
    pqlc labels --values Role`
}

func (cmd *labelsCmd) Run(c *console.Console) error {
	engine, err := cmd.engine()
	if err != nil {
		return err
	}
	err = cmd.readAt(c, cmd.Location, func(ix *index.Index, location string) error {
		search := catalog.Search{Location: location, Like: cmd.Like, Near: cmd.Near, Engine: engine, Threshold: cmd.Threshold}
		search.Properties, search.ValuesOf, search.Commonest = cmd.Properties, cmd.Values, cmd.Commonest
		return catalog.PrintLabels(c, cmd.format(), ix, search)
	})
	if errors.Is(err, catalog.ErrNothingAt) && cmd.Like+cmd.Near == "" && !strings.Contains(cmd.Location, "/") {
		return fmt.Errorf("%w (to search for a label, use --near)", err)
	}
	return err
}

type exportCmd struct {
	modelArgument
	To     *string `enum:"pnml,dot" placeholder:"FORMAT" help:"The format: pnml, or dot for Graphviz. The default is pnml, unless -o names a .dot or .gv file."`
	Output string  `short:"o" placeholder:"FILE" help:"Where to write the net (default standard output)."`
	sourceFlags
}

func (*exportCmd) Help() string {
	return `Examples:

    pqlc export /sales/webshop.bpmn --to dot -o webshop.dot
    pqlc export models/order.bpmn`
}

func (cmd *exportCmd) wantsDOT() bool {
	if cmd.To != nil {
		return *cmd.To == "dot"
	}
	return extension(cmd.Output) == ".dot" || extension(cmd.Output) == ".gv"
}

func (cmd *exportCmd) Run(c *console.Console) error {
	write := modelfile.WritePNML
	if cmd.wantsDOT() {
		write = modelfile.WriteDOT
	}
	path := cmd.locate(&cmd.sourceFlags)
	return cmd.read(c, func(ix *index.Index) error {
		model, err := ix.FindModel(path)
		if err != nil {
			return err
		}
		net, err := model.Net()
		if err != nil {
			return err
		}
		if net == nil {
			return fmt.Errorf("%s has no net, as it is %s: %s", model.Path(), model.Verdict(), model.Reason())
		}
		name, _ := model.Attribute("Name")
		var out bytes.Buffer
		if err := write(&out, net, name); err != nil {
			return fmt.Errorf("%s: %w", model.Path(), err)
		}
		return writeDocument(c, cmd.Output, out.Bytes(), &outfile.Guard{Index: ix})
	})
}

type statsCmd struct {
	formatFlag
	sourceFlags
}

func (*statsCmd) Help() string {
	return `Example:

    pqlc stats --format json`
}

func (cmd *statsCmd) Run(c *console.Console) error {
	if format := cmd.format(); format == output.Paths || format == output.Count {
		return fmt.Errorf(`stats cannot print the format %s; to list or count models, use "pqlc ls"`, format)
	}
	return cmd.read(c, func(ix *index.Index) error {
		stats, err := ix.Stats()
		if err != nil {
			return err
		}
		if cmd.format() != output.Table {
			return output.Write(c, cmd.format(), statsRow(stats))
		}
		models := display.Number(stats.Models)
		if stats.Models > 0 {
			models += " (" + answer.Tally(stats.Verdicts) + ")"
		}
		catalog.PrintFields(c, []catalog.Field{
			{Name: "models", Value: models},
			{Name: "labels", Value: display.Number(stats.Labels)},
			{Name: "segments", Value: display.Number(stats.Segments)},
			{Name: "deleted", Value: display.Number(stats.Deleted)},
			{Name: "size", Value: display.Bytes(stats.Bytes)},
			{Name: "generation", Value: strconv.FormatUint(stats.Generation, 10)},
		})
		return nil
	})
}

func statsRow(stats index.Stats) output.Rows {
	var columns []output.Column
	var row []string
	add := func(name string, value int64) {
		columns = append(columns, output.Column{Name: name, Kind: output.Integer})
		row = append(row, strconv.FormatInt(value, 10))
	}
	add("models", int64(stats.Models))
	for verdict, count := range stats.Verdicts {
		add(nets.Verdict(verdict).String(), int64(count))
	}
	add("labels", int64(stats.Labels))
	add("segments", int64(stats.Segments))
	add("deleted", int64(stats.Deleted))
	add("bytes", stats.Bytes)
	add("generation", int64(stats.Generation))
	return output.Rows{Columns: columns, All: slices.Values([][]string{row})}
}

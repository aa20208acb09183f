package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/pqlc/pqlc/bench"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

type benchCmd struct {
	Queries     benchQueriesCmd     `cmd:"" default:"withargs" help:"Time files of queries or plans, or built-in workloads. This is the default."`
	Generate    benchGenerateCmd    `cmd:"" help:"Generate sound models, as files or straight into an index."`
	Experiments benchExperimentsCmd `cmd:"" help:"Time indexing and querying by collection size, threads, model size and threshold."`
}

func (*benchCmd) Help() string {
	return `Example:

    pqlc bench generate 100000 --vocabulary hot -i hot
    pqlc bench -i hot --workload templates,wide`
}

type plotsFlag struct {
	Plots string `placeholder:"DIR" help:"Also write SVG plots into this folder."`
}

type benchQueriesCmd struct {
	Files     []string `arg:"" optional:"" name:"file" help:"Files of queries or plans, each a category; - is standard input."`
	Workload  []string `enum:"templates,similar,wide,rules,declare,traces,audits" placeholder:"NAME" help:"Built-in workloads: templates (the default without a file), similar, wide, rules, declare, traces or audits."`
	Instances int      `default:"1" placeholder:"N" help:"The queries for each shape of a workload (default 1)."`
	Seed      uint64   `placeholder:"N" help:"Decides which labels a workload gets."`
	List      bool     `help:"Print the queries, one a line, instead of timing them."`

	Time        time.Duration `default:"20ms" help:"How long to repeat each query."`
	Repetitions int           `default:"10" placeholder:"N" help:"The least number of repetitions (default 10)."`
	Count       bool          `help:"Count each answer instead of building it."`
	Compare     []ruleSet     `sep:"none" placeholder:"RULES" help:"Also time each query with these rules or rewrites off. It can be given several times."`
	rulesFlag

	Format string `enum:"table,json,benchstat" default:"table" placeholder:"F" help:"The output format: table (default), json or benchstat."`
	By     string `enum:"category,query" default:"category" placeholder:"ROW" help:"The rows of the table: category (default) or query."`
	plotsFlag
	askFlags
}

func (*benchQueriesCmd) Help() string {
	return `Examples:

    pqlc bench audit.pql --by query
    pqlc bench --workload wide --compare all --plots plots
    pqlc bench --format benchstat > before.txt`
}

func (cmd *benchQueriesCmd) Run(c *console.Console) error {
	engine, err := cmd.engineFlags.options()
	if err != nil {
		return err
	}
	options := bench.Options{Runtime: engine, Time: cmd.Time, Repetitions: cmd.Repetitions, Count: cmd.Count}
	var variants []ruleSet
	for _, rules := range append([]ruleSet{{}}, cmd.Compare...) {
		if without := (ruleSet{cmd.Without.RuleSet | rules.RuleSet, cmd.Without.Rewrites | rules.Rewrites}); !slices.Contains(variants, without) {
			variants = append(variants, without)
			options.Without, options.Rewrites = append(options.Without, without.RuleSet), append(options.Rewrites, without.Rewrites)
		}
	}
	return cmd.read(c, func(ix *index.Index) error {
		queries, err := cmd.queries(c, ix)
		if err != nil {
			return err
		}
		if cmd.List {
			return listQueries(c, queries)
		}
		report, err := bench.Measure(context.Background(), ix, queries, options)
		if err != nil {
			return err
		}
		return cmd.print(c, report)
	})
}

func (cmd *benchQueriesCmd) queries(c *console.Console, ix *index.Index) (queries []bench.Query, err error) {
	if len(cmd.Files)+len(cmd.Workload) == 0 {
		cmd.Workload = []string{"templates"}
	}
	if cmd.List && len(cmd.Files) > 0 {
		return nil, errors.New("--list prints built-in workloads, and takes no file")
	}
	for _, file := range cmd.Files {
		read, err := readBenchFile(c, file)
		if err != nil {
			return nil, err
		}
		queries = append(queries, read...)
	}
	for _, name := range cmd.Workload {
		drawn, err := bench.Workload(ix, name, cmd.Instances, cmd.Seed)
		if err != nil {
			return nil, err
		}
		queries = append(queries, drawn...)
	}
	return queries, nil
}

// readBenchFile reads a plan or a text, and names its queries by their positions.
func readBenchFile(c *console.Console, path string) (queries []bench.Query, err error) {
	in, name, err := openInput(c, path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	data, err := io.ReadAll(io.LimitReader(in, max(ir.MaxPlanSize+1, maxQueryFile)))
	if err != nil {
		return nil, err
	}
	var programs []*ir.Program
	var text string
	// A plan's first byte begins no text in UTF-8, and no byte-order mark.
	isPlan := bytes.HasPrefix(data, []byte{0x89})
	if isPlan {
		programs, err = ir.ReadPlan(name, bytes.NewReader(data))
	} else if text, err = grammar.Decode(name, data); err == nil {
		programs, err = compiler.CompileAll(text, compiler.Options{Name: name})
	}
	for i, program := range programs {
		query := bench.Query{Name: fmt.Sprintf("%s#%d", name, i+1), Category: name, Program: program}
		if !isPlan {
			query.Text = program.Source
		}
		queries = append(queries, query)
	}
	return queries, err
}

func listQueries(c *console.Console, queries []bench.Query) error {
	var text strings.Builder
	for _, query := range queries {
		text.WriteString(query.Text + "\n")
	}
	c.Document(text.String())
	return nil
}

func (cmd *benchQueriesCmd) print(c *console.Console, report *bench.Report) (err error) {
	var text strings.Builder
	switch cmd.Format {
	case "json":
		err = report.WriteJSON(&text)
	case "benchstat":
		err = report.WriteBenchstat(&text)
	default:
		err = report.WriteTable(&text, cmd.By == "query")
	}
	c.Document(text.String())
	if err != nil || cmd.Plots == "" {
		return err
	}
	return report.WritePlots(cmd.Plots)
}

type benchGenerateCmd struct {
	Models     int    `arg:"" help:"The number of models."`
	Index      string `short:"i" xor:"target" required:"" placeholder:"DIR" help:"Store the models in the index in this folder."`
	Files      string `xor:"target" required:"" placeholder:"DIR" help:"Write PNML files into this new or empty folder."`
	Vocabulary string `enum:"rare,hot,academic" default:"rare" placeholder:"V" help:"rare (default): nearly every label is in one model. hot: labels follow Zipf's law. academic: labels and copies as in SAP-SAM."`
	Size       int    `placeholder:"N" help:"The mean number of tasks in a model (default about 11)."`
	Seed       uint64 `placeholder:"N" help:"Decides the models."`
}

func (*benchGenerateCmd) Help() string {
	return `Examples:

    pqlc bench generate 1000000 --vocabulary hot -i hot
    pqlc bench generate 1000 --size 40 --files models`
}

func (cmd *benchGenerateCmd) Run(c *console.Console) (err error) {
	ctx, stop := interruptible()
	defer stop()
	collection := bench.Collection{Models: cmd.Models, Hot: cmd.Vocabulary == "hot", Academic: cmd.Vocabulary == "academic", Size: cmd.Size, Seed: cmd.Seed}
	switch {
	case cmd.Files != "":
		return collection.WriteFiles(ctx, cmd.Files)
	case cmd.Index == "":
		return errors.New("give a folder to --index or --files")
	}
	bar := c.NewBar()
	defer bar.Clear()
	return collection.AddTo(ctx, cmd.Index, index.Options{Progress: func(p index.Progress) {
		p.Total = cmd.Models
		bar.Update(p)
	}})
}

type benchExperimentsCmd struct {
	Models int           `arg:"" optional:"" default:"100000" help:"The models in the largest collection (default 100000)."`
	Time   time.Duration `default:"2ms" help:"How long to repeat each query."`
	Format string        `enum:"table,json" default:"table" placeholder:"F" help:"The output format: table (default) or json."`
	plotsFlag
}

func (*benchExperimentsCmd) Help() string {
	return `Example:

    pqlc bench experiments 1000000 --plots plots`
}

func (cmd *benchExperimentsCmd) Run(c *console.Console) error {
	ctx, stop := interruptible()
	defer stop()
	experiments, err := bench.RunExperiments(ctx, cmd.Models, cmd.Time, func(step string) { c.Notef("%s", step) })
	if err != nil {
		return err
	}
	if cmd.Format == "json" {
		err = experiments.WriteJSON(c.Out)
	} else {
		err = experiments.WriteTable(c.Out)
	}
	if err != nil || cmd.Plots == "" {
		return err
	}
	return experiments.WritePlots(cmd.Plots)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/batch"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/compiler"
)

// queryInput is a query on the command line, or a file of them.
type queryInput struct {
	Text string `arg:"" optional:"" name:"query" help:"The query. Put it in single quotes."`
	File string `short:"f" placeholder:"FILE" help:"Read one or more queries from a file; - is standard input."`
}

func (in *queryInput) compile(c *console.Console, without compiler.RuleSet) (_ []answer.Query, err error) {
	name, text := "", in.Text
	switch {
	case in.Text != "" && in.File != "":
		return nil, errors.New("give a query or -f FILE, not both")
	case in.File != "":
		if name, text, err = readQueryFile(c, in.File); err != nil {
			return nil, err
		}
	case in.Text == "":
		return nil, errors.New("give a query, such as 'SELECT * FROM *', or -f FILE")
	case text == standardStream, !looksLikeQuery(text) && (strings.HasSuffix(text, ".pql") || isFile(text)):
		return nil, fmt.Errorf("to read queries from a file, give -f %s", text)
	}
	return answer.Compile(text, compiler.Options{Name: name, Without: without})
}

type queryCmd struct {
	queryInput
	Batch string `placeholder:"FILE" help:"Answer a query on each line, as jsonl (default) or count; - is standard input."`
	formatFlag
	askFlags
	rulesFlag
}

func (*queryCmd) Help() string {
	return `Examples:

    pqlc query 'SELECT "Path" FROM * WHERE AlwaysOccurs("Ship goods")'
    pqlc query --models models -f audit.pql --format csv
    pqlc query --batch - --format count`
}

func (cmd *queryCmd) Run(c *console.Console) error {
	if cmd.Batch != "" {
		return cmd.runBatch(c)
	}
	queries, err := cmd.compile(c, cmd.Without.RuleSet)
	if err != nil {
		return err
	}
	return cmd.printAnswers(c, cmd.format(), queries)
}

func (f *askFlags) printAnswers(c *console.Console, format output.Format, queries []answer.Query) error {
	return f.ask(c, format, func(p *answer.Printer) error {
		if err := p.Answers(context.Background(), queries); err != nil {
			return err
		}
		return p.NoteLeftOut()
	})
}

func (cmd *queryCmd) runBatch(c *console.Console) error {
	format := cmd.format()
	switch {
	case cmd.Text != "" || cmd.File != "":
		return errors.New("give a query, -f FILE or --batch FILE, but only one of them")
	case cmd.Format != nil && format != output.JSONL && format != output.Count:
		return fmt.Errorf("--batch answers on one line each, so its format is jsonl or count, not %s", format)
	}
	in, name, err := openInput(c, cmd.Batch)
	if err != nil {
		return err
	}
	defer in.Close()
	relaxCollector()
	return cmd.ask(c, format, func(p *answer.Printer) error {
		if err := p.NoteLeftOut(); err != nil {
			return err
		}
		b := batch.Batch{
			Index: p.Index, Options: p.Options, CountOnly: format == output.Count,
			Compiler: compiler.Options{Name: name, Without: cmd.Without.RuleSet},
		}
		bad, err := b.Run(context.Background(), in, c)
		if err != nil || bad == 0 {
			return err
		}
		c.Notef("%s could not be answered", display.Count(bad, "line"))
		return errFindings
	})
}

type explainCmd struct {
	queryInput
	Analyze bool `help:"Run the query, and show models in, models out and time for each instruction."`
	askFlags
	rulesFlag
}

func (*explainCmd) Help() string {
	return `Example:

    pqlc explain --analyze 'SELECT * FROM * WHERE CanOccur(~"check credit")'`
}

func (cmd *explainCmd) Run(c *console.Console) error {
	queries, err := cmd.compile(c, cmd.Without.RuleSet)
	if err != nil {
		return err
	}
	return cmd.ask(c, output.Table, func(p *answer.Printer) error {
		if err := p.Explain(context.Background(), queries, cmd.Analyze); err != nil {
			return err
		}
		return p.NoteLeftOut()
	})
}

type whyCmd struct {
	modelArgument
	queryInput
	askFlags
}

func (*whyCmd) Help() string {
	return `Prints the truth of each condition in the model, and a run that shows it wherever one does.

Example:

    pqlc why /sales/webshop.bpmn 'SELECT * FROM * WHERE AlwaysOccurs("Ship goods")'`
}

func (cmd *whyCmd) Run(c *console.Console) error {
	if looksLikeQuery(cmd.Model) && !looksLikeQuery(cmd.Text) && cmd.File == "" {
		return errors.New("give the model first, and then the query: pqlc why MODEL 'TEXT'")
	}
	queries, err := cmd.compile(c, compiler.AllRules)
	if err != nil {
		return err
	}
	path := cmd.locate(&cmd.sourceFlags)
	return cmd.ask(c, output.Table, func(p *answer.Printer) error {
		model, err := catalog.FindModel(p.Index, path)
		if err != nil {
			return err
		}
		return p.Why(context.Background(), queries, model.Path())
	})
}

package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/batch"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/compiler"
)

// queryInput is a query on the command line, or a file of them.
type queryInput struct {
	Text string `arg:"" optional:"" name:"query" help:"The query. Put it in single quotes."`
	File string `short:"f" placeholder:"FILE" help:"Read one or more queries from a file; - is standard input."`
	setFlag
}

func (in *queryInput) compile(ctx context.Context, c *console.Console, without compiler.RuleSet) (_ []compiled.Query, err error) {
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
	queries, err := compiled.FromText(ctx, text, compiler.Options{Name: name, Without: without})
	if err != nil {
		return nil, err
	}
	return in.fill(queries)
}

// answerFlags are those of the commands that print answers.
type answerFlags struct {
	formatFlag
	outputFlag
	repairedFlag
	timeoutFlag
	askFlags
}

// printAnswers answers queries that were read from the file input, if any.
func (f *answerFlags) printAnswers(ctx context.Context, c *console.Console, input string, queries []compiled.Query) error {
	if err := f.checkRepaired(queries); err != nil {
		return err
	}
	delayFirstCollection()
	format, err := f.formatFor(f.outputFlag)
	if err != nil {
		return err
	}
	return f.redirect(c, format, []string{input, string(f.Glossary)}, func(out *console.Console) error {
		return f.ask(ctx, out, format, func(p *answer.Printer) error {
			p.Repaired = string(f.Repaired)
			if err := p.Answers(ctx, queries); err != nil {
				return err
			}
			if err := p.NoteLeftOut(queries...); err != nil || p.Unrepaired == 0 {
				return err
			}
			return errFindings
		})
	})
}

// printBatch answers the query that each line of a file stands for. Inputs are the files that the command reads.
func (f *answerFlags) printBatch(c *console.Console, file string, inputs []string, parser batch.Parser) error {
	if f.Repaired != "" {
		return errors.New("--batch repairs nothing, so it takes no --repaired")
	}
	format := f.format()
	if f.Format != nil && format != output.JSONL && format != output.Count {
		return fmt.Errorf("--batch answers on one line each, so its format is jsonl or count, not %s", format)
	}
	if err := f.checkExtension(".jsonl"); err != nil && f.Format == nil {
		return err
	}
	in, name, err := openInput(c, file)
	if err != nil {
		return err
	}
	defer in.Close()
	relaxCollector()
	return f.redirect(c, format, append(inputs, string(f.Glossary)), func(out *console.Console) error {
		return f.ask(context.Background(), out, format, func(p *answer.Printer) error {
			if err := p.NoteLeftOut(); err != nil {
				return err
			}
			b := batch.Batch{
				Index: p.Index, Options: p.Options, Name: name, Parser: parser,
				CountOnly: format == output.Count, Timeout: time.Duration(f.Timeout),
			}
			bad, err := b.Run(context.Background(), in, out)
			if err != nil || bad == 0 {
				return err
			}
			c.Notef("%s could not be answered", display.Count(bad, "line"))
			return errFindings
		})
	})
}

type queryCmd struct {
	queryInput
	Batch string `placeholder:"FILE" help:"Answer a query on each line, as jsonl (default) or count; - is standard input."`
	answerFlags
	rulesFlag
}

func (*queryCmd) Help() string {
	return `Examples:

    pqlc query 'SELECT "Path" FROM * WHERE AlwaysOccurs("Ship goods")'
    pqlc query 'SELECT "Path" FROM * WHERE CanOccur($task)' --set 'task=Ship goods'
    pqlc query --models models -f owners.pql -o owners.csv
    pqlc query --batch - --format count`
}

func (cmd *queryCmd) Run(c *console.Console) error {
	cmd.without = cmd.Without.Rewrites
	if cmd.Batch != "" {
		return cmd.runBatch(c)
	}
	return cmd.within(func(ctx context.Context) error {
		queries, err := cmd.compile(ctx, c, cmd.Without.RuleSet)
		if err != nil {
			return err
		}
		return cmd.printAnswers(ctx, c, cmd.File, queries)
	})
}

func (cmd *queryCmd) runBatch(c *console.Console) error {
	if cmd.Text != "" || cmd.File != "" {
		return errors.New("give a query, -f FILE or --batch FILE, but only one of them")
	}
	values, err := cmd.values()
	if err != nil {
		return err
	}
	return cmd.printBatch(c, cmd.Batch, []string{cmd.Batch}, batch.Queries(cmd.Without.RuleSet, values))
}

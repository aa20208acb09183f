package main

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// A target is something that a query can be compiled to.
type target string

const (
	targetPlan target = "plan"
	targetAST  target = "ast"
	targetIR   target = "ir"
	targetGo   target = "go"
)

type compileCmd struct {
	File    string `arg:"" help:"A file of one or more queries; - is standard input."`
	Output  string `short:"o" placeholder:"FILE" help:"Where to write the result (default standard output)."`
	Emit    target `enum:"plan,ast,ir,go" default:"plan" placeholder:"WHAT" help:"What to write: plan (default), ast, ir or go."`
	Package string `placeholder:"NAME" help:"With --emit go, write a function in this package instead of a command."`
	rulesFlag
}

func (*compileCmd) Help() string {
	return `Compiling needs no index, and a plan runs on any.

Examples:

    pqlc compile audit.pql -o audit.plan
    pqlc compile audit.pql --emit go --package audit -o audit.go`
}

func (cmd *compileCmd) Run(c *console.Console) error {
	switch {
	case cmd.Package != "" && cmd.Emit != targetGo:
		return errors.New("--package goes with --emit go")
	case cmd.Emit == targetPlan && isStandardOutput(cmd.Output) && c.IsTerminal():
		return errors.New("a plan is binary; give -o FILE, or --emit ir to read it")
	}
	name, text, err := readQueryFile(c, cmd.File)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	if err := cmd.emit(&out, name, text); err != nil {
		return err
	}
	return writeDocument(c, cmd.Output, out.Bytes(), &outfile.Guard{Inputs: []string{cmd.File}})
}

func (cmd *compileCmd) emit(out *bytes.Buffer, name, text string) error {
	programs, err := compiler.CompileAll(text, compiler.Options{Name: name, Without: cmd.Without.RuleSet})
	if err != nil {
		return err
	}
	switch cmd.Emit {
	case targetAST:
		file, err := grammar.Parse(name, text)
		if err != nil {
			return err
		}
		return file.Dump(out)
	case targetIR:
		for i, program := range programs {
			if i > 0 {
				out.WriteByte('\n')
			}
			out.WriteString(program.String())
		}
		return nil
	case targetGo:
		if len(programs) > 1 {
			return fmt.Errorf("%s has %d queries, but --emit go takes one", name, len(programs))
		}
		return compiler.EmitGo(out, programs[0], cmd.Package)
	}
	return ir.WritePlan(out, programs)
}

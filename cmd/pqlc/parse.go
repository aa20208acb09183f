package main

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/release/version"
)

const description = `pqlc finds process models by their behaviour. It reads BPMN, EPC and Petri net files, and answers queries in PQL.

Example:

    pqlc index models
    pqlc query 'SELECT "Path" FROM * WHERE NOT Precedence("Receive payment", "Ship goods")'
    pqlc audit rules.pql -o report.html`

// application is the whole command line.
type application struct {
	Version  bool     `help:"Print the version."`
	Commands commands `embed:""`
}

// dispatch parses a command line and runs its command.
func dispatch(args []string, c *console.Console) error {
	if args = standardize(args); args[0] == "--version" || args[0] == "version" {
		c.Printf("pqlc %s", version.String())
		return nil
	}
	grammar, options := grammarFor(args[0])
	helped := false
	parser, err := newParser(grammar, append(options, kong.Writers(c.Out, c.Err), kong.Exit(func(int) { helped = true }))...)
	if err != nil {
		return err
	}
	parsed, err := parser.Parse(args)
	switch {
	case helped:
		return nil
	case err != nil:
		return usageError(err)
	}
	return runSelected(parsed, c)
}

// standardize rewrites what people type, but kong would refuse. The result is not empty.
func standardize(args []string) []string {
	switch args = slices.Clone(args); {
	case len(args) == 0:
		return []string{"--help"}
	case args[0] == "help":
		return append(args[1:], "--help")
	case len(args) > 2 && (args[0] == "-i" || args[0] == "--index"):
		args[0], args[1], args[2] = args[2], args[0], args[1]
	}
	for i, arg := range args {
		// A query that starts with a comment is no flag: no flag's name has white space.
		if name, _, _ := strings.Cut(arg, "="); strings.HasPrefix(arg, "--") && strings.ContainsAny(name, " \n") && strings.Contains(arg, "\n") {
			args[i] = " " + arg
		}
	}
	return args
}

// grammarFor returns a grammar with only the named command, if there is one.
// Reflecting on all of them would take kong longer than most queries take.
func grammarFor(name string) (grammar any, options []kong.Option) {
	field, ok := reflect.TypeFor[commands]().FieldByNameFunc(func(field string) bool { return strings.ToLower(field) == name })
	if !ok {
		return new(application), nil
	}
	command := reflect.New(field.Type).Interface()
	return new(struct{}), []kong.Option{kong.DynamicCommand(name, field.Tag.Get("help"), "", command)}
}

func newParser(grammar any, options ...kong.Option) (*kong.Kong, error) {
	return kong.New(grammar, append(options,
		kong.Name("pqlc"),
		kong.Description(description),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true, WrapUpperBound: 100}),
		kong.KindMapper(reflect.String, kong.MapperFunc(decodeString)),
		kong.Vars{"formats": output.Formats, "rules": ruleNames()},
	)...)
}

// decodeString keeps an argument's bytes. Kong's own mapper goes through JSON,
// which changes file names that are not UTF-8.
func decodeString(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(token.String())
	}
	return err
}

// runSelected calls the command itself, as kong would wrap its error in a list.
func runSelected(parsed *kong.Context, c *console.Console) error {
	type command interface{ Run(*console.Console) error }
	return parsed.Selected().Target.Addr().Interface().(command).Run(c)
}

func usageError(err error) error {
	fault, ok := errors.AsType[*kong.ParseError](err)
	if !ok || fault.Context == nil || fault.Context.Selected() == nil {
		return fmt.Errorf(`%w (see "pqlc --help")`, err)
	}
	command := fault.Context.Selected()
	takesModels := slices.ContainsFunc(command.Flags, func(flag *kong.Flag) bool { return flag.Name == "models" })
	// Kong says only in its message which argument was left over.
	if extra, found := strings.CutPrefix(err.Error(), "unexpected argument "); found && takesModels {
		if extra, _, _ = strings.Cut(extra, ", did you mean"); isFolder(extra) {
			return fmt.Errorf("%w; to read the models in that folder, give --models %s", err, extra)
		}
	}
	return fmt.Errorf("%w (see %q)", err, "pqlc "+command.Name+" --help")
}

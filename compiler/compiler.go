// Package compiler turns PQL into bitset programs: it parses, checks and lowers
// a query, optimises the result by named rules, and can emit it as Go source.
//
// Compiling needs no index. All functions are safe for concurrent use, and an
// error in a query is a [*grammar.Error], which holds all the mistakes found.
package compiler

import (
	"context"
	"sync"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// Options adjust a compilation. The zero value applies every rule.
type Options struct {
	// Name is the name of the file, for errors.
	Name string
	// Without switches rules off. With [AllRules] the program follows the source:
	// each condition has an instruction whose span is exactly that condition, and
	// that comes after any helper instructions with the same span.
	Without RuleSet
}

// Compile compiles a text that holds exactly one statement: a SELECT, a RULE or
// an INSERT, after any assignments.
//
// Whatever is optimised away, the program lists every task of the query and has
// an instruction for each location and attribute condition, so that binding
// reports the same unknown labels, locations and attributes.
func Compile(text string, options Options) (*ir.Program, error) {
	return CompileContext(context.Background(), text, options)
}

// CompileContext is like [Compile], but gives up with the context's error soon after it ends.
func CompileContext(ctx context.Context, text string, options Options) (*ir.Program, error) {
	w := workspaces.Get().(*workspace)
	defer w.release(text)
	file, err := w.parse(ctx, options.Name, text)
	if err != nil {
		return nil, err
	}
	if len(file.Queries) > 1 {
		return nil, file.Errorf(file.Queries[1].Span, "expected one query, found %d", len(file.Queries))
	}
	return w.compile(nil, file.Queries[0], options.Without)
}

// CompileAll compiles a text of one or more statements. A variable lasts to the
// end of the text. The source of each program stands on its own: it starts with
// the assignments that its statement needs from earlier ones, and ends with that statement.
func CompileAll(text string, options Options) ([]*ir.Program, error) {
	return CompileAllContext(context.Background(), text, options)
}

// CompileAllContext is like [CompileAll], but gives up with the context's error soon after it ends.
func CompileAllContext(ctx context.Context, text string, options Options) ([]*ir.Program, error) {
	w := workspaces.Get().(*workspace)
	defer w.release(text)
	if _, err := w.parse(ctx, options.Name, text); err != nil {
		return nil, err
	}
	return w.compileAll(options.Without)
}

// Format checks a text of any number of statements and returns it in the standard
// layout, with its comments, and with predicates spelled as in the manual.
func Format(name, text string) (string, error) {
	file, err := grammar.Parse(name, text)
	if err != nil {
		return "", err
	}
	var w workspace
	w.lowerer.start(context.Background(), file)
	if _, err := w.compileAll(AllRules); err != nil {
		return "", err
	}
	for _, query := range file.Queries {
		respell(query)
	}
	return file.Format(), nil
}

// A workspace is the scratch memory of one compilation. No program points into it.
type workspace struct {
	parser    grammar.Parser
	lowerer   lowerer
	optimizer optimizer
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// maxPooledText keeps a rare huge query from pinning its scratch memory.
const maxPooledText = 64 << 10

func (w *workspace) release(text string) {
	if len(text) <= maxPooledText && w.lowerer.steps <= maxPooledText {
		w.lowerer.ctx, w.lowerer.program = nil, nil
		workspaces.Put(w)
	}
}

func (w *workspace) parse(ctx context.Context, name, text string) (*grammar.File, error) {
	file, err := w.parser.ParseContext(ctx, name, text)
	if err == nil && len(file.Queries) == 0 {
		err = file.Errorf(grammar.Span{}, "there is no query").WithHint("the shortest is SELECT * FROM *;")
	}
	w.lowerer.start(ctx, file)
	return file, err
}

// compileAll goes on after a faulty statement, to find the faults of the others.
func (w *workspace) compileAll(without RuleSet) ([]*ir.Program, error) {
	l := &w.lowerer
	programs := make([]*ir.Program, len(l.file.Queries))
	var variables scope
	for i, query := range l.file.Queries {
		if !l.spend(query, 1) {
			break
		}
		inherited, fault := variables.enter(l.file, query)
		if fault != nil {
			l.fail(query, func() *grammar.Error { return fault })
			break
		}
		programs[i], _ = w.compile(inherited, query, without) // l.err has the errors of all
	}
	if err := l.err(); err != nil {
		return nil, err
	}
	return programs, nil
}

func (w *workspace) compile(inherited []*grammar.Node, query *grammar.Node, without RuleSet) (*ir.Program, error) {
	l := &w.lowerer
	l.lower(inherited, query)
	if l.failed {
		return nil, l.err()
	}
	code, program := &l.code, l.program
	if rules := AllRules &^ without; rules != 0 && !code.isOneAtom() {
		var err error
		if code, err = w.optimizer.optimize(l.ctx, code, l.links, rules); err != nil {
			return nil, err
		}
	}
	program.Source = source(l.file, inherited, query)
	program.Tasks, program.Parameters = l.tasks.export(), l.parameters.export()
	program.Instructions = code.export()
	return program, nil
}

// Package compiler turns PQL into bitset programs: it parses, checks and lowers
// a query, optimises the result by named rules, and can emit it as Go source.
//
// Compiling needs no index. All functions are safe for concurrent use, and an
// error in a query is a [*grammar.Error].
package compiler

import (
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

// Compile compiles a text that holds exactly one query.
//
// Whatever is optimised away, the program lists every task of the query and
// has an [ir.OpLocation] for each location, so that binding reports the same
// unknown labels and locations.
func Compile(text string, options Options) (*ir.Program, error) {
	w := workspaces.Get().(*workspace)
	defer w.release(text)
	file, err := w.parse(options.Name, text)
	if err != nil {
		return nil, err
	}
	if len(file.Queries) > 1 {
		return nil, file.Errorf(file.Queries[1].Span, "expected one query, found %d", len(file.Queries))
	}
	return w.compile(file, nil, file.Queries[0], options.Without)
}

// CompileAll compiles a text of one or more queries. A variable lasts to the end
// of the text. The source of each program stands on its own: it starts with the
// assignments that its query needs from earlier ones, and ends with that query.
func CompileAll(text string, options Options) ([]*ir.Program, error) {
	w := workspaces.Get().(*workspace)
	defer w.release(text)
	file, err := w.parse(options.Name, text)
	if err != nil {
		return nil, err
	}
	programs := make([]*ir.Program, len(file.Queries))
	var variables scope
	for i, query := range file.Queries {
		inherited, fault := variables.enter(file, query)
		if fault != nil {
			return nil, fault
		}
		if programs[i], err = w.compile(file, inherited, query, options.Without); err != nil {
			return nil, err
		}
	}
	return programs, nil
}

// Format checks a text of any number of queries and returns it in the standard
// layout, with its comments, and with predicates spelled as in the manual.
func Format(name, text string) (string, error) {
	file, err := grammar.Parse(name, text)
	if err != nil {
		return "", err
	}
	var l lowerer
	var variables scope
	for _, query := range file.Queries {
		inherited, err := variables.enter(file, query)
		if err == nil {
			err = l.lower(file, inherited, query)
		}
		if err != nil {
			return "", err
		}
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
	if len(text) <= maxPooledText {
		workspaces.Put(w)
	}
}

func (w *workspace) parse(name, text string) (*grammar.File, error) {
	file, err := w.parser.Parse(name, text)
	if err == nil && len(file.Queries) == 0 {
		err = file.Errorf(grammar.Span{}, "there is no query").WithHint("the shortest is SELECT * FROM *;")
	}
	return file, err
}

func (w *workspace) compile(file *grammar.File, inherited []*grammar.Node, query *grammar.Node, without RuleSet) (*ir.Program, error) {
	if err := w.lowerer.lower(file, inherited, query); err != nil {
		return nil, err
	}
	code := &w.lowerer.code
	if rules := AllRules &^ without; rules != 0 {
		code = w.optimizer.optimize(code, rules)
	}
	program := &ir.Program{
		Source:       source(file, inherited, query),
		Tasks:        append([]ir.Task(nil), w.lowerer.tasks.keys...),
		Instructions: code.export(),
	}
	program.Columns, program.Count = columns(query)
	return program, nil
}

func columns(query *grammar.Node) (columns []ir.Column, count bool) {
	attributes := selectOf(query).Args[0].Args
	if attributes[0].Kind == grammar.Count {
		return nil, true
	}
	columns = make([]ir.Column, len(attributes))
	for i, attribute := range attributes {
		columns[i] = ir.Column{Name: attribute.Text, All: attribute.Kind == grammar.Star}
	}
	return columns, false
}

func selectOf(query *grammar.Node) *grammar.Node { return query.Args[len(query.Args)-1] }

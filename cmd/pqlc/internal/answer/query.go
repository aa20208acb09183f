// Package answer puts compiled queries to an index, and prints their answers,
// their plans and their reasons. The commands and the shell share it.
package answer

import (
	"errors"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A Query is a program and the place that it came from.
type Query struct {
	Program *ir.Program

	// name and text are those of the file, of which this is query number.
	name, text string
	number     int
}

// Compile compiles the one or more queries of a text.
func Compile(text string, options compiler.Options) ([]Query, error) {
	programs, err := compiler.CompileAll(text, options)
	queries := make([]Query, len(programs))
	for i, program := range programs {
		queries[i] = Query{Program: program, name: options.Name, text: text, number: i}
	}
	return queries, err
}

// InText returns the query of a program that was compiled from a text. For a
// program of a plan, whose file is gone, the text is the program's own source.
func InText(name, text string, program *ir.Program) Query {
	return Query{Program: program, name: name, text: text}
}

// Locate gives a [runtime.Error] its line, column and caret. Other errors pass through.
func (q Query) Locate(err error) error {
	fault, ok := errors.AsType[*runtime.Error](err)
	if !ok || fault.Span == (ir.Span{}) {
		return err
	}
	file, start := &grammar.File{Name: q.name, Text: q.text}, int32(0)
	if q.text != q.Program.Source {
		parsed, parseErr := grammar.Parse(q.name, q.text)
		if parseErr != nil {
			return err
		}
		// A program's source is the assignments that it needs from earlier queries, and then
		// its own query. Only that last part stands at a known place in the file.
		query := parsed.Queries[q.number].Span
		start = query.End - int32(len(q.Program.Source))
		if start+fault.Span.Start < query.Start {
			return file.Errorf(query, "%s", fault.Message)
		}
	}
	return file.Errorf(grammar.Span{Start: start + fault.Span.Start, End: start + fault.Span.End}, "%s", fault.Message)
}

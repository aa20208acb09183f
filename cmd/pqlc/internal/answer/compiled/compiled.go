// Package compiled keeps each compiled query together with the text that it came
// from, so that a fault which shows only against an index still gets its line.
package compiled

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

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

// FromText compiles the one or more queries of a text.
func FromText(ctx context.Context, text string, options compiler.Options) ([]Query, error) {
	programs, err := compiler.CompileAllContext(ctx, text, options)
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

// FromPlan returns the queries of a plan file.
func FromPlan(name string, in io.Reader) ([]Query, error) {
	programs, err := ir.ReadPlan(name, in)
	queries := make([]Query, len(programs))
	for i, program := range programs {
		queries[i] = InText(fmt.Sprintf("%s, query %d", name, i+1), program.Source, program)
	}
	return queries, err
}

// Parameters returns the names of the queries' parameters, sorted and each once.
func Parameters(queries []Query) (names []string) {
	for _, query := range queries {
		names = append(names, query.Program.Parameters...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// With returns the queries with a value in place of each parameter. It is an
// error if a parameter has no value, or a value no parameter.
func With(queries []Query, values map[string]string) ([]Query, error) {
	programs := make([]*ir.Program, len(queries))
	for i, query := range queries {
		programs[i] = query.Program
	}
	programs, err := ir.WithValues(programs, values)
	if err != nil {
		return nil, err
	}
	filled := slices.Clone(queries)
	for i, program := range programs {
		filled[i].Program = program
	}
	return filled, nil
}

// Used returns those of the values that the queries have a parameter for.
func Used(queries []Query, values map[string]string) map[string]string {
	used := map[string]string{}
	for _, name := range Parameters(queries) {
		if value, ok := values[name]; ok {
			used[name] = value
		}
	}
	return used
}

// Move applies change to each fault of a query that an error holds, to place it in a larger file.
func Move(err error, change func(*grammar.Error)) error {
	switch err := err.(type) {
	case *grammar.Error:
		faults := err.All()
		for _, fault := range faults {
			change(fault)
		}
		return grammar.Join(faults)
	case interface{ Unwrap() []error }:
		var moved []error
		for _, err := range err.Unwrap() {
			moved = append(moved, Move(err, change))
		}
		return errors.Join(moved...)
	}
	return err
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

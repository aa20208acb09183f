package batch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// A Parser turns a line into a program that is ready to bind, and that the caller
// may not change. It must be safe for concurrent use.
type Parser func(ctx context.Context, line string) (*ir.Program, error)

// Queries takes each line for a query. A line need not use all of the values.
func Queries(without compiler.RuleSet, values map[string]string) Parser {
	return func(ctx context.Context, line string) (*ir.Program, error) {
		program, err := compiler.CompileContext(ctx, line, compiler.Options{Without: without})
		if err != nil || len(program.Parameters) == 0 {
			return program, err
		}
		return program.With(compiled.Used([]compiled.Query{{Program: program}}, values))
	}
}

// Values takes each line for a JSON object with the values of a program's
// parameters. Those that a line lacks come from the defaults.
func Values(program *ir.Program, defaults map[string]string) (Parser, error) {
	for _, name := range slices.Sorted(maps.Keys(defaults)) {
		if !slices.Contains(program.Parameters, name) {
			return nil, fmt.Errorf("unknown parameter %q; the plan has no $%[1]s", name)
		}
	}
	return func(_ context.Context, line string) (*ir.Program, error) {
		values, err := readValues(line)
		if err != nil {
			return nil, err
		}
		for name, value := range defaults {
			if _, given := values[name]; !given {
				values[name] = value
			}
		}
		return program.With(values)
	}, nil
}

var errNoObject = errors.New(`expected one JSON object, such as {"task": "Ship goods"}`)

// readValues goes token by token, since decoding into a map would take null for
// an empty text, and the last of two values for a name.
func readValues(line string) (map[string]string, error) {
	switch {
	case len(line) > grammar.MaxLength:
		return nil, fmt.Errorf("the line is longer than the limit of %d MiB", grammar.MaxLength>>20)
	case !utf8.ValidString(line):
		return nil, errors.New("the line is not UTF-8; save the file as UTF-8")
	}
	decoder := json.NewDecoder(strings.NewReader(strings.TrimPrefix(line, "\uFEFF")))
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return nil, errNoObject
	}
	values := map[string]string{}
	for decoder.More() {
		key, errKey := decoder.Token()
		token, errValue := decoder.Token()
		name, isName := key.(string)
		if errKey != nil || errValue != nil || !isName {
			return nil, errNoObject
		}
		name = strings.TrimPrefix(name, "$")
		if _, repeated := values[name]; repeated {
			return nil, fmt.Errorf("%.60q has two values", name)
		}
		value, isText := token.(string)
		if !isText {
			return nil, fmt.Errorf("the value of %.60q must be a string in quotes", name)
		}
		values[name] = value
	}
	if token, _ := decoder.Token(); token != json.Delim('}') {
		return nil, errNoObject
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, errNoObject
	}
	return values, nil
}

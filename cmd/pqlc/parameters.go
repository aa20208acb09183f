package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
)

// setFlag gives the parameters of a query their values.
type setFlag struct {
	Set []string `placeholder:"NAME=TEXT" sep:"none" help:"Give the parameter $$NAME a value. It may be repeated."`
}

// fill returns the queries with the flag's values in place of their parameters.
func (f *setFlag) fill(queries []compiled.Query) ([]compiled.Query, error) {
	values, err := f.values()
	if err != nil {
		return nil, err
	}
	filled, err := compiled.With(queries, values)
	if err != nil && len(compiled.Used(queries, values)) < len(compiled.Parameters(queries)) {
		err = errors.Join(err, errors.New("--set NAME=TEXT gives a parameter its value"))
	}
	return filled, err
}

func (f *setFlag) values() (map[string]string, error) {
	values := map[string]string{}
	for _, assignment := range f.Set {
		name, text, ok := strings.Cut(assignment, "=")
		if name = strings.TrimPrefix(name, "$"); !ok || name == "" {
			return nil, fmt.Errorf("--set takes NAME=TEXT, not %q", assignment)
		}
		if _, repeated := values[name]; repeated {
			return nil, fmt.Errorf("--set gives $%s two values", name)
		}
		values[name] = text
	}
	return values, nil
}

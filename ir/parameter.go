package ir

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// placeholderMark is a byte that UTF-8 never has. So no string of a query, and
// no value of a parameter, can be taken for a placeholder.
const placeholderMark = "\xff"

// Placeholder returns what stands for $name, in any string of a [Program] but
// its source, until [Program.With] fills in the value.
func Placeholder(name string) string { return placeholderMark + name }

// ParameterOf returns the name of the parameter that a [Placeholder] stands for.
func ParameterOf(text string) (name string, ok bool) {
	name, ok = strings.CutPrefix(text, placeholderMark)
	return name, ok && isName(name)
}

func isName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return r != '_' && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
	})
}

// CheckBound fails if the program has parameters, which need values before it can run.
func (p *Program) CheckBound() error { return p.checkGiven(nil) }

func (p *Program) checkGiven(values map[string]string) error {
	var faults []error
	for _, name := range p.Parameters {
		if value, given := values[name]; !given {
			faults = append(faults, fmt.Errorf("the parameter $%s has no value", name))
		} else if !utf8.ValidString(value) {
			faults = append(faults, fmt.Errorf("the value of $%s is not valid UTF-8", name))
		}
	}
	return errors.Join(faults...)
}

// With returns the program with a value in place of each parameter, and leaves
// p as it is. A value is always one string, whatever it holds. It is an error
// if a parameter has no value, or a value no parameter.
func (p *Program) With(values map[string]string) (*Program, error) {
	filled, err := WithValues([]*Program{p}, values)
	if err != nil {
		return nil, err
	}
	return filled[0], nil
}

// WithValues is [Program.With] for the programs of one file. A value needs a
// parameter in only one of them.
func WithValues(programs []*Program, values map[string]string) ([]*Program, error) {
	var all Program
	for _, p := range programs {
		all.Parameters = append(all.Parameters, p.Parameters...)
	}
	slices.Sort(all.Parameters)
	all.Parameters = slices.Compact(all.Parameters)
	if err := errors.Join(checkKnown(values, all.Parameters), all.checkGiven(values)); err != nil {
		return nil, err
	}
	filled := slices.Clone(programs)
	for i, p := range programs {
		if len(p.Parameters) == 0 {
			continue
		}
		var err error
		if filled[i], err = filler(values).program(*p); err != nil {
			return nil, err
		}
	}
	return filled, nil
}

func checkKnown(values map[string]string, sorted []string) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if _, known := slices.BinarySearch(sorted, name); known {
			continue
		}
		if len(sorted) == 0 {
			return fmt.Errorf("unknown parameter %.60q; the query has none", name)
		}
		return fmt.Errorf("unknown parameter %.60q; the query has %.200s", name, "$"+strings.Join(sorted, ", $"))
	}
	return nil
}

// A filler copies the parts of a program that hold strings, with values for placeholders.
type filler map[string]string

func (f filler) program(p Program) (*Program, error) {
	p.Parameters = nil
	p.Tasks = slices.Clone(p.Tasks)
	for i := range p.Tasks {
		if err := f.task(&p.Tasks[i]); err != nil {
			return nil, err
		}
	}
	p.Instructions = slices.Clone(p.Instructions)
	for i := range p.Instructions {
		in := &p.Instructions[i]
		f.text(&in.Path)
		if in.Comparison != nil {
			in.Comparison = new(*in.Comparison)
			f.text(&in.Comparison.Attribute)
			f.text(&in.Comparison.Value)
		}
	}
	if p.Rule != nil {
		p.Rule = new(*p.Rule)
		f.text(&p.Rule.Name)
	}
	p.Columns, p.GroupBy, p.OrderBy = slices.Clone(p.Columns), slices.Clone(p.GroupBy), slices.Clone(p.OrderBy)
	for c := range p.allColumns {
		f.text(&c.Name)
		f.text(&c.As)
	}
	p.ResolveHeadings()
	return &p, p.Validate()
}

func (f filler) task(t *Task) error {
	if name, ok := ParameterOf(string(t.Property)); ok {
		var err error
		if t.Property, err = ParseProperty(f[name]); err != nil {
			return fmt.Errorf("$%s: %w", name, err)
		}
	}
	for f.text(&t.Label); t.Or != nil; f.text(&t.Label) {
		t.Or = new(*t.Or)
		t = t.Or
	}
	return nil
}

func (f filler) text(text *string) {
	if name, ok := ParameterOf(*text); ok {
		*text = f[name]
	}
}

package ir

import (
	"fmt"
	"strconv"
	"strings"
)

// String returns the text form of a valid program: a line for each instruction,
// with its register and type, and a last line for the answer. Labels are quoted
// as in Go, so the text holds nothing that a terminal would act on.
func (p *Program) String() string {
	var out strings.Builder
	answer := Register(len(p.Instructions) - 1)
	for i, t := range p.Types() {
		fmt.Fprintf(&out, "%-*s  %-8s = %s\n", len(answer.String()), Register(i), t, p.Format(Register(i)))
	}
	return out.String() + p.statement(answer) + "\n"
}

func (p *Program) statement(answer Register) string {
	if r := p.Rule; r != nil {
		return fmt.Sprintf("rule %s (%s) over %s, applicable in %s, requires %s, violated by %s",
			quote(r.Name), r.Severity, r.Scope, r.Applicable, r.Requirement, answer)
	}
	if p.Insert != nil {
		return fmt.Sprintf("insert %s into %s, lacking in %s", p.pattern(p.Insert.Pattern), p.Insert.Scope, answer)
	}
	columns := "count"
	if !p.Count {
		columns = join(p.Columns, Column.String)
	}
	text := fmt.Sprintf("select %s from %s", columns, answer)
	if len(p.GroupBy) > 0 {
		text += " group by " + join(p.GroupBy, Column.value)
	}
	if len(p.OrderBy) > 0 {
		text += " order by " + join(p.OrderBy, SortKey.String)
	}
	if p.Limit != nil {
		text += " limit " + strconv.Itoa(*p.Limit)
	}
	return text
}

// Format returns the text of the instruction that defines r, such as
// `and r0, r1` or `holds CanOccur("pay")`.
func (p *Program) Format(r Register) string {
	in := &p.Instructions[r]
	operands := join(in.Args, Register.String)
	switch in.Op {
	case OpTrue, OpFalse, OpSlots:
		return in.Op.String()
	case OpLocation:
		operands = quote(in.Path)
	case OpCompare:
		operands = in.Comparison.String()
	case OpHolds:
		operands = join(in.Tasks, p.task)
		if table[in.Predicate].Family == Counting {
			operands += ", " + strconv.Itoa(int(in.Times))
		}
		operands = fmt.Sprintf("%s(%s)", in.Predicate, operands)
	case OpExecutes:
		operands = p.pattern(in.Pattern())
	case OpTasks:
		operands = "{" + join(in.Tasks, p.task) + "}"
	case OpWith:
		operands = quote(string(p.Tasks[in.Tasks[0]].Property)) + ", " + p.task(in.Tasks[0])
	case OpKeep, OpExists, OpForAll:
		if len(in.Args) == 2 {
			operands = fmt.Sprintf("%s, %s %s", in.Args[0], in.Inner, in.Args[1])
		}
		operands = fmt.Sprintf("%s(%s)", in.Predicate, operands)
	}
	return in.Op.String() + " " + operands
}

func (p *Program) task(id TaskID) string { return p.Tasks[id].String() }

func (p *Program) pattern(steps []Step) string {
	return "<" + join(steps, func(step Step) string {
		gap := [...]string{OneEvent: "?", AnyEvents: "*"}[step.Gap]
		switch {
		case step.Gap == NoGap:
			return p.task(step.Task)
		case step.Task == Wildcard:
			return gap
		}
		return gap + " EXCEPT " + p.task(step.Task)
	}) + ">"
}

func quote(text string) string {
	if name, ok := ParameterOf(text); ok {
		return "$" + name
	}
	return strconv.Quote(text)
}

func join[T any](items []T, text func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = text(item)
	}
	return strings.Join(parts, ", ")
}

func (r Register) String() string { return "r" + strconv.Itoa(int(r)) }

func (q Quantifier) String() string {
	if q == All {
		return "all"
	}
	return "any"
}

func (c Column) String() string {
	if c.As != "" {
		return c.value() + " as " + quote(c.As)
	}
	return c.value()
}

func (c Column) value() string {
	switch {
	case c.All:
		return "*"
	case c.Kind == CountColumn:
		return "count"
	case c.computed():
		return c.Register.String()
	}
	return quote(c.Name)
}

func (k SortKey) String() string {
	text := k.Column.value()
	if k.Numeric {
		text += " numeric"
	}
	if k.Descending {
		text += " desc"
	}
	return text
}

func (c Comparison) String() string {
	value := c.Value
	if !c.Numeric {
		value = quote(value)
	}
	return fmt.Sprintf("%s %s %s", quote(c.Attribute), c.Operator, value)
}

func (t Task) String() string {
	var parts []string
	for part := range t.Alternatives() {
		label := quote(part.Label)
		switch part.Match {
		case Similar:
			label = "~" + label
		case AtThreshold:
			label += "[" + strconv.FormatFloat(part.Threshold, 'f', -1, 64) + "]"
		case Like:
			label = "LIKE " + label
		}
		parts = append(parts, label)
	}
	return strings.Join(parts, " | ")
}

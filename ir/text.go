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
	columns := "count"
	if !p.Count {
		columns = join(p.Columns, Column.String)
	}
	fmt.Fprintf(&out, "select %s from %s\n", columns, answer)
	return out.String()
}

// Format returns the text of the instruction that defines r, such as
// `and r0, r1` or `holds CanOccur("pay")`.
func (p *Program) Format(r Register) string {
	in := &p.Instructions[r]
	tasks := join(in.Tasks, func(id TaskID) string {
		if id == Wildcard {
			return "*"
		}
		return p.Tasks[id].String()
	})
	operands := join(in.Args, Register.String)
	switch in.Op {
	case OpTrue, OpFalse, OpSlots:
		return in.Op.String()
	case OpLocation:
		operands = strconv.Quote(in.Path)
	case OpHolds:
		operands = fmt.Sprintf("%s(%s)", in.Predicate, tasks)
	case OpExecutes:
		operands = "<" + tasks + ">"
	case OpTasks:
		operands = "{" + tasks + "}"
	case OpKeep, OpExists, OpForAll:
		if len(in.Args) == 2 {
			operands = fmt.Sprintf("%s, %s %s", in.Args[0], in.Inner, in.Args[1])
		}
		operands = fmt.Sprintf("%s(%s)", in.Predicate, operands)
	}
	return in.Op.String() + " " + operands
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
	if c.All {
		return "*"
	}
	return strconv.Quote(c.Name)
}

func (t Task) String() string {
	label := strconv.Quote(t.Label)
	switch t.Match {
	case Similar:
		return "~" + label
	case AtThreshold:
		return label + "[" + strconv.FormatFloat(t.Threshold, 'f', -1, 64) + "]"
	}
	return label
}

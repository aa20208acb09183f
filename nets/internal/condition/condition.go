// Package condition reads the conditions on sequence flows, and decides which of them can hold together.
//
// It understands a variable, its negation, and its comparison with a literal,
// joined by "and" and "or", in JUEL, in FEEL or bare. Any other part of a
// condition may be true or false, each time. Every limit errs the same way: past
// it, more is taken to be possible.
package condition

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Condition is a tree of tests. The nil Condition is one that is not understood.
type Condition struct {
	operator operator
	// operands are those of opAnd, opOr and opNot.
	operands []*Condition
	// The other operators compare a variable, on their left, with a literal.
	variable string
	literal  value
}

type operator uint8

const (
	opAnd operator = iota
	opOr
	opNot
	opEqual
	opLess
	opGreater
)

// A value is a literal, or stands for all that a variable's literals cannot tell apart.
type value struct {
	kind   valueKind
	number float64 // also 0 or 1 for a boolean
	text   string
}

type valueKind uint8

const (
	nullValue valueKind = iota
	booleanValue
	numberValue
	textValue
	// otherValue equals no literal, and is not null.
	otherValue
)

// All returns the condition that each of the given ones holds.
func All(conditions ...*Condition) *Condition { return join(opAnd, conditions) }

// Not returns the negation of a condition.
func Not(c *Condition) *Condition {
	if c == nil {
		return nil
	}
	return &Condition{operator: opNot, operands: []*Condition{c}}
}

func join(op operator, operands []*Condition) *Condition {
	switch {
	case !slices.ContainsFunc(operands, func(c *Condition) bool { return c != nil }):
		return nil
	case len(operands) == 1:
		return operands[0]
	}
	return &Condition{operator: op, operands: operands}
}

// Variables returns the variables that the conditions test, sorted.
func Variables(conditions ...*Condition) []string {
	var names []string
	for _, c := range conditions {
		c.eachTest(func(test *Condition) { names = append(names, test.variable) })
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *Condition) eachTest(visit func(*Condition)) {
	if c == nil {
		return
	}
	if c.operator >= opEqual {
		visit(c)
	}
	for _, operand := range c.operands {
		operand.eachTest(visit)
	}
}

// IsNamedIn reports whether a text, such as a script, has a variable as a whole word.
// For a field such as order.total, it looks for the variable that holds the field.
func IsNamedIn(variable, text string) bool {
	name, _, _ := strings.Cut(variable, ".")
	for from := 0; name != ""; {
		at := strings.Index(text[from:], name)
		if at < 0 {
			break
		}
		before, _ := utf8.DecodeLastRuneInString(text[:from+at])
		after, _ := utf8.DecodeRuneInString(text[from+at+len(name):])
		if !isNamePart(before) && !isNamePart(after) {
			return true
		}
		from += at + 1
	}
	return false
}

func isNamePart(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

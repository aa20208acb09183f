package condition

import (
	"cmp"
	"slices"
)

const (
	// maxValues is the width of [Values]. It has room for 31 numbers, or 63 texts, that one variable is compared with.
	maxValues = 64
	// maxWays bounds the ways for one condition to hold. They can double with each "or" in it.
	maxWays = 64
)

// A Space is the variables of some conditions, each with a few values that stand for all that it can have.
// A variable is null only if some condition asks whether it is, and is otherwise of the type of its literals.
type Space struct {
	// Variables are sorted.
	Variables []string
	values    [][]value
}

// Values is a set of the values of one variable, a bit for each.
type Values uint64

// A Way has the values that each variable of a [Space] may have, in any combination.
type Way []Values

// NewSpace returns the space in which the conditions, and what is made of them, can be decided.
func NewSpace(conditions ...*Condition) *Space {
	s := &Space{Variables: Variables(conditions...)}
	literals := make([][]value, len(s.Variables))
	for _, c := range conditions {
		c.eachTest(func(test *Condition) {
			i := s.Position(test.variable)
			literals[i] = append(literals[i], test.literal)
		})
	}
	for _, list := range literals {
		s.values = append(s.values, valuesAround(list))
	}
	return s
}

// valuesAround returns the literals, and a value for each gap that they leave.
func valuesAround(literals []value) (values []value) {
	slices.SortFunc(literals, func(a, b value) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text))
	})
	literals = slices.Compact(literals)
	for i, literal := range literals {
		isFirst := i == 0 || literals[i-1].kind != literal.kind
		switch {
		case literal.kind == booleanValue && isFirst:
			values = append(values, value{kind: booleanValue}, value{kind: booleanValue, number: 1})
		case literal.kind == numberValue:
			if isFirst {
				values = append(values, value{kind: numberValue, number: literal.number - 1})
			}
			above := literal.number + 1
			if i+1 < len(literals) && literals[i+1].kind == numberValue {
				above = (literal.number + literals[i+1].number) / 2
			}
			values = append(values, literal, value{kind: numberValue, number: above})
		case literal.kind != booleanValue:
			values = append(values, literal)
		}
	}
	if last := literals[len(literals)-1].kind; last == nullValue || last == textValue {
		values = append(values, value{kind: otherValue})
	}
	if len(values) > maxValues {
		return nil
	}
	return values
}

// Position returns that of a variable in [Space.Variables], or -1.
func (s *Space) Position(variable string) int {
	if i, found := slices.BinarySearch(s.Variables, variable); found {
		return i
	}
	return -1
}

// Any returns the way in which each variable may have any value.
func (s *Space) Any() Way {
	way := make(Way, len(s.values))
	for i, values := range s.values {
		way[i] = 1<<max(len(values), 1) - 1
	}
	return way
}

// Ways returns the ways in which a condition may hold. There is none if it cannot.
func (s *Space) Ways(c *Condition) []Way { return s.ways(c, true) }

// WaysOfTaken is [Space.Ways] for what a branch needs in order to be taken. A branch that no values lead
// to, such as a default flow beside conditions that cover every case, is there for the unforeseen and says nothing.
func (s *Space) WaysOfTaken(c *Condition) []Way {
	if ways := s.Ways(c); len(ways) > 0 {
		return ways
	}
	return []Way{s.Any()}
}

// Forget returns the ways with any value for a variable.
func (s *Space) Forget(ways []Way, variable string) (wider []Way) {
	i := s.Position(variable)
	if i < 0 {
		return ways
	}
	for _, way := range ways {
		way = slices.Clone(way)
		way[i] = s.Any()[i]
		wider = add(wider, way)
	}
	return wider
}

// ways returns those in which a condition may have the given truth.
func (s *Space) ways(c *Condition, truth bool) []Way {
	switch {
	case c == nil:
		return []Way{s.Any()}
	case c.operator == opNot:
		return s.ways(c.operands[0], !truth)
	case c.operator >= opEqual:
		return s.waysOfTest(c, truth)
	}
	ways := s.ways(c.operands[0], truth)
	for _, operand := range c.operands[1:] {
		if (c.operator == opAnd) == truth {
			ways = Both(ways, s.ways(operand, truth))
			continue
		}
		for _, way := range s.ways(operand, truth) {
			ways = add(ways, way)
		}
		if len(ways) > maxWays {
			return []Way{s.Any()}
		}
	}
	return ways
}

func (s *Space) waysOfTest(test *Condition, truth bool) []Way {
	way, i := s.Any(), s.Position(test.variable)
	for bit, v := range s.values[i] {
		if holds, known := test.of(v); known && holds != truth {
			way[i] &^= 1 << bit
		}
	}
	if way[i] == 0 {
		return nil
	}
	return []Way{way}
}

// of tests a value. The result is not known where the types differ, since an engine may convert one to the other.
func (test *Condition) of(v value) (holds, known bool) {
	literal := test.literal
	switch {
	case v.kind == nullValue || literal.kind == nullValue:
		return v.kind == literal.kind, true
	case v.kind == otherValue:
		return false, literal.kind == textValue
	case v.kind != literal.kind:
		return false, false
	case test.operator == opLess:
		return v.number < literal.number, true
	case test.operator == opGreater:
		return v.number > literal.number, true
	}
	return v == literal, true
}

// Both returns the ways that lie within one of each list. If there are too many, it returns the first list.
func Both(first, second []Way) (ways []Way) {
	for _, a := range first {
		for _, b := range second {
			way := slices.Clone(a)
			for i := range way {
				way[i] &= b[i]
			}
			if slices.Contains(way, 0) {
				continue
			}
			if ways = add(ways, way); len(ways) > maxWays {
				return first
			}
		}
	}
	return ways
}

// add adds a way to a list, and keeps the list short: ways that differ in one variable become one.
func add(ways []Way, way Way) []Way {
	for i, old := range ways {
		union, differences := slices.Clone(old), 0
		for v := range union {
			union[v] |= way[v]
			if old[v] != way[v] {
				differences++
			}
		}
		if differences <= 1 || slices.Equal(union, old) || slices.Equal(union, way) {
			return add(slices.Delete(ways, i, i+1), union)
		}
	}
	return append(ways, way)
}

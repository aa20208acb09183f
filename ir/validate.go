package ir

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Validate reports the first way in which the program is ill-formed. A valid
// program can be printed, stored and run. It allocates only to report an error.
func (p *Program) Validate() error {
	switch n := len(p.Instructions); {
	case n == 0:
		return errors.New("the program has no instructions")
	case p.Instructions[n-1].Op.IsSet():
		return errors.New("the last instruction does not define models")
	case slices.ContainsFunc(p.Parameters, func(name string) bool { return !isName(name) }):
		return errors.New("the name of a parameter is not of letters, digits and _")
	}
	for i := range p.Tasks {
		if err := p.validateTask(&p.Tasks[i]); err != nil {
			return fmt.Errorf("task %d: %w", i, err)
		}
	}
	for i := range p.Instructions {
		if err := p.validateInstruction(Register(i)); err != nil {
			return fmt.Errorf("instruction %s (%s): %w", Register(i), p.Instructions[i].Op, err)
		}
	}
	if err := p.validateTable(); err != nil {
		return err
	}
	return p.validateStatement()
}

// MaxAlternatives is the most parts that "|" joins into one task.
const MaxAlternatives = 1 << 16

func (p *Program) validateTask(t *Task) error {
	if t.Property != "" && !slices.Contains(properties[:], t.Property) {
		if name, ok := ParameterOf(string(t.Property)); !ok || !slices.Contains(p.Parameters, name) {
			return fmt.Errorf("unknown property %q", t.Property)
		}
	}
	for n := 0; t != nil; t, n = t.Or, n+1 {
		if n == MaxAlternatives {
			return fmt.Errorf("it has more than %d alternatives", MaxAlternatives)
		}
		if n > 0 && t.Property != "" {
			return errors.New("a later alternative has a property")
		}
		if err := t.validate(); err != nil {
			return err
		}
	}
	return nil
}

func (t *Task) validate() error {
	switch {
	case t.Match > Like:
		return fmt.Errorf("unknown way to match, %d", t.Match)
	case !(0 <= t.Threshold && t.Threshold <= 1):
		return fmt.Errorf("the threshold %v is not from 0 to 1", t.Threshold)
	case t.Match != AtThreshold && t.Threshold != 0:
		return errors.New("it has a threshold that it does not use")
	}
	return nil
}

func (p *Program) validateInstruction(r Register) error {
	in := &p.Instructions[r]
	switch {
	case !in.Op.known():
		return errors.New("unknown operation")
	case int(in.Predicate) >= len(table):
		return fmt.Errorf("unknown predicate %d", in.Predicate)
	case in.Inner > All:
		return fmt.Errorf("unknown quantifier %d", in.Inner)
	case in.Path != "" && in.Op != OpLocation:
		return errors.New("it takes no path")
	case table[in.Predicate].Family == Counting && in.Op != OpHolds:
		return fmt.Errorf("%s takes no sets", in.Predicate)
	case in.Times < 0, in.Times > 0 && table[in.Predicate].Family != Counting:
		return fmt.Errorf("it cannot count to %d", in.Times)
	case (in.Comparison != nil) != (in.Op == OpCompare), in.Comparison != nil && !in.Comparison.valid():
		return errors.New("its comparison is wrong")
	case !p.hasSpan(in.Span):
		return errors.New("its span is outside the source")
	}
	if err := p.validateArgs(r); err != nil {
		return err
	}
	return p.validateTasks(in)
}

func (p *Program) hasSpan(s Span) bool {
	return 0 <= s.Start && s.Start <= s.End && int(s.End) <= len(p.Source)
}

func (c *Comparison) valid() bool {
	if !c.Numeric {
		return c.Operator <= IsLike
	}
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(c.Value, "-"), ".")
	return c.Operator < IsLike && len(whole)+len(fraction) > 0 && isDigits(whole) && isDigits(fraction)
}

func isDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

func (p *Program) validateArgs(r Register) error {
	in := &p.Instructions[r]
	shape := &shapes[in.Op]
	if n := len(in.Args); n < shape.minArgs || n > shape.maxArgs || shape.quantified && n != table[in.Predicate].Arity {
		return fmt.Errorf("wrong number of operands, %d", n)
	}
	for _, arg := range in.Args {
		if arg < 0 || arg >= r {
			return fmt.Errorf("%s is not an earlier register", arg)
		}
		if p.Instructions[arg].Op.IsSet() != shape.readsSets {
			return fmt.Errorf("%s has the wrong type", arg)
		}
	}
	return nil
}

func (p *Program) validateTasks(in *Instruction) error {
	want := 0
	switch in.Op {
	case OpHolds:
		want = table[in.Predicate].Arity
	case OpWith:
		want = 1
	case OpTasks, OpExecutes:
		want = len(in.Tasks)
	}
	if len(in.Tasks) != want {
		return fmt.Errorf("wrong number of tasks, %d", len(in.Tasks))
	}
	for i, id := range in.Tasks {
		switch {
		case in.Op == OpExecutes && (id == Wildcard || id == AnyEvent):
		case in.Op == OpExecutes && (id == WildcardExcept || id == AnyEventExcept):
			if i+1 == len(in.Tasks) || in.Tasks[i+1] < 0 {
				return errors.New("no task follows EXCEPT")
			}
		case !p.hasTask(id):
			return fmt.Errorf("there is no task %d", id)
		case (p.Tasks[id].Property != "") != (in.Op == OpWith):
			return fmt.Errorf("task %d is of the wrong sort", id)
		}
	}
	return nil
}

func (p *Program) hasTask(id TaskID) bool { return 0 <= id && int(id) < len(p.Tasks) }

// has reports whether r is a register that holds a set, or else one that holds models.
func (p *Program) has(r Register, set bool) bool {
	return 0 <= r && int(r) < len(p.Instructions) && p.Instructions[r].Op.IsSet() == set
}

func (p *Program) validateTable() error {
	switch {
	case p.Count && len(p.Columns)+len(p.GroupBy) > 0:
		return errors.New("the program has both a count and columns")
	case p.Limit != nil && *p.Limit < 0:
		return errors.New("the limit is negative")
	case len(p.GroupBy) > MaxKeys || len(p.OrderBy) > MaxKeys:
		return fmt.Errorf("there are more than %d keys", MaxKeys)
	}
	for c := range p.allColumns {
		if c.Kind > CountColumn || c.computed() && (c.All || !p.has(c.Register, c.Kind == SetColumn)) {
			return errors.New("a column has no value of its kind")
		}
	}
	// What a name stands for may depend on a parameter.
	if len(p.Parameters) == 0 && !p.Plain() {
		if _, err := p.CheckColumns(); err != nil {
			return err
		}
	}
	return nil
}

func (p *Program) validateStatement() error {
	switch r, insert := p.Rule, p.Insert; {
	case r == nil && insert == nil:
	case r != nil && insert != nil, !p.Plain():
		return errors.New("the program is two kinds of statement")
	case r != nil:
		if r.Severity > SeverityWarning || !p.has(r.Scope, false) || !p.has(r.Requirement, false) || !p.has(r.Applicable, false) ||
			!p.hasSpan(r.Span) || !p.hasSpan(r.RequirementSpan) || slices.ContainsFunc(r.Tasks, func(id TaskID) bool { return !p.hasTask(id) }) {
			return errors.New("the rule refers to what the program lacks")
		}
	case !p.has(insert.Scope, false) || slices.ContainsFunc(insert.Pattern, func(s Step) bool {
		return s.Gap > AnyEvents || !p.hasTask(s.Task) && (s.Task != Wildcard || s.Gap == NoGap)
	}):
		return errors.New("the insertion refers to what the program lacks")
	}
	return nil
}

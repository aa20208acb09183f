package ir

import (
	"errors"
	"fmt"
)

// Validate reports the first way in which the program is ill-formed. A valid
// program can be printed, stored and run. It allocates only to report an error.
func (p *Program) Validate() error {
	switch n := len(p.Instructions); {
	case n == 0:
		return errors.New("the program has no instructions")
	case p.Instructions[n-1].Op.IsSet():
		return errors.New("the last instruction does not define models")
	case p.Count && len(p.Columns) > 0:
		return errors.New("the program has both a count and columns")
	}
	for i := range p.Tasks {
		if err := p.Tasks[i].validate(); err != nil {
			return fmt.Errorf("task %d: %w", i, err)
		}
	}
	for i := range p.Instructions {
		if err := p.validateInstruction(Register(i)); err != nil {
			return fmt.Errorf("instruction %s (%s): %w", Register(i), p.Instructions[i].Op, err)
		}
	}
	return nil
}

func (t *Task) validate() error {
	switch {
	case t.Match > AtThreshold:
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
	case int(in.Predicate) >= len(definitions):
		return fmt.Errorf("unknown predicate %d", in.Predicate)
	case in.Inner > All:
		return fmt.Errorf("unknown quantifier %d", in.Inner)
	case in.Path != "" && in.Op != OpLocation:
		return errors.New("it takes no path")
	case in.Span.Start < 0 || in.Span.Start > in.Span.End || int(in.Span.End) > len(p.Source):
		return errors.New("its span is outside the source")
	}
	if err := p.validateArgs(r); err != nil {
		return err
	}
	return p.validateTasks(in)
}

func (p *Program) validateArgs(r Register) error {
	in := &p.Instructions[r]
	shape := &shapes[in.Op]
	if n := len(in.Args); n < shape.minArgs || n > shape.maxArgs || shape.quantified && n != definitions[in.Predicate].Arity {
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
		want = definitions[in.Predicate].Arity
	case OpTasks, OpExecutes:
		want = len(in.Tasks)
	}
	if len(in.Tasks) != want {
		return fmt.Errorf("wrong number of tasks, %d", len(in.Tasks))
	}
	for _, id := range in.Tasks {
		if (id < 0 || int(id) >= len(p.Tasks)) && (id != Wildcard || in.Op != OpExecutes) {
			return fmt.Errorf("there is no task %d", id)
		}
	}
	return nil
}

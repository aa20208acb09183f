package ir

import (
	"math"
	"strconv"
)

// A Type says what a register holds.
type Type uint8

// The types of register. The last three are sets of tasks, one for each model.
const (
	Models   Type = iota // a bitmap over models
	Literals             // tasks that the query names: a bitmap over models for each
	Slots                // the models' own labels: a bitmap over slots
	Mixed                // tasks of both sorts
)

func (t Type) String() string { return [...]string{"models", "literals", "slots", "mixed"}[t] }

// A shape is the name of an operation and the operands that it takes.
type shape struct {
	name             string
	minArgs, maxArgs int
	readsSets        bool
	// quantified operations take as many Args as their predicate takes tasks.
	quantified bool
}

const many = math.MaxInt

var shapes = [...]shape{
	OpTrue:      {name: "true"},
	OpFalse:     {name: "false"},
	OpLocation:  {name: "location"},
	OpNot:       {name: "not", minArgs: 1, maxArgs: 1},
	OpAnd:       {name: "and", minArgs: 2, maxArgs: many},
	OpOr:        {name: "or", minArgs: 2, maxArgs: many},
	OpAndNot:    {name: "andnot", minArgs: 2, maxArgs: many},
	OpHolds:     {name: "holds"},
	OpExecutes:  {name: "executes"},
	OpNonEmpty:  {name: "nonempty", minArgs: 1, maxArgs: 1, readsSets: true},
	OpExists:    {name: "exists", minArgs: 1, maxArgs: 2, readsSets: true, quantified: true},
	OpForAll:    {name: "forall", minArgs: 1, maxArgs: 2, readsSets: true, quantified: true},
	OpCompare:   {name: "compare"},
	OpTasks:     {name: "tasks"},
	OpSlots:     {name: "slots"},
	OpUnion:     {name: "union", minArgs: 2, maxArgs: many, readsSets: true},
	OpIntersect: {name: "intersect", minArgs: 2, maxArgs: many, readsSets: true},
	OpExcept:    {name: "except", minArgs: 2, maxArgs: 2, readsSets: true},
	OpKeep:      {name: "keep", minArgs: 1, maxArgs: 2, readsSets: true, quantified: true},
	OpWith:      {name: "with"},
}

func (op Op) known() bool { return int(op) < len(shapes) && shapes[op].name != "" }

// IsSet reports whether op defines a set of tasks and not a bitmap over models.
func (op Op) IsSet() bool { return op >= OpTasks }

func (op Op) String() string {
	if !op.known() {
		return "op" + strconv.Itoa(int(op))
	}
	return shapes[op].name
}

// Types returns the type of each register of a valid program.
func (p *Program) Types() []Type {
	types := make([]Type, len(p.Instructions))
	for i, in := range p.Instructions {
		switch in.Op {
		case OpTasks:
			types[i] = Literals
		case OpSlots, OpWith:
			types[i] = Slots
		case OpExcept, OpKeep:
			types[i] = types[in.Args[0]]
		case OpIntersect:
			// The result is part of every operand, so it has the narrowest type.
			types[i] = Mixed
			for _, arg := range in.Args {
				types[i] = min(types[i], types[arg])
			}
		case OpUnion:
			types[i] = types[in.Args[0]]
			for _, arg := range in.Args {
				if types[arg] != types[i] {
					types[i] = Mixed
				}
			}
		}
	}
	return types
}

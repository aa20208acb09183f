package compiler

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// fold is the rule [Folding].
func (o *optimizer) fold(in instruction) ir.Register {
	args := o.args(in)
	switch in.op {
	case ir.OpNot:
		if op := o.op(args[0]); op == ir.OpTrue || op == ir.OpFalse {
			return o.truth(in, op == ir.OpFalse)
		}
	case ir.OpAnd:
		return o.foldChain(in, o.isTrue, o.isFalse)
	case ir.OpOr:
		return o.foldChain(in, o.isFalse, o.isTrue)
	case ir.OpUnion:
		return o.foldChain(in, o.isEmpty, never)
	case ir.OpIntersect:
		return o.foldChain(in, never, o.isEmpty)
	case ir.OpExcept:
		if o.isEmpty(args[0]) || o.isEmpty(args[1]) {
			return args[0]
		}
	case ir.OpNonEmpty:
		// A literal task is in its set whether or not a model has it.
		if o.op(args[0]) == ir.OpTasks {
			return o.truth(in, !o.isEmpty(args[0]))
		}
	case ir.OpKeep:
		// Over an empty second set, ALL holds for every task and ANY for none.
		switch last := args[len(args)-1]; {
		case o.isEmpty(args[0]), o.isEmpty(last) && in.inner == ir.All:
			return args[0]
		case o.isEmpty(last):
			return last
		}
	case ir.OpExists:
		if o.isEmpty(args[0]) {
			return o.truth(in, false)
		}
	}
	return unset
}

// foldChain drops the neutral operands of an associative operation, or reduces
// it to an operand that decides it.
func (o *optimizer) foldChain(in instruction, neutral, decisive func(ir.Register) bool) ir.Register {
	args := o.args(in)
	if i := slices.IndexFunc(args, decisive); i >= 0 {
		return args[i]
	}
	if !slices.ContainsFunc(args, neutral) {
		return unset
	}
	rest := slices.DeleteFunc(slices.Clone(args), neutral)
	if len(rest) == 0 {
		return args[0]
	}
	return o.derive(in, in.op, rest...)
}

func (o *optimizer) truth(from instruction, value bool) ir.Register {
	if value {
		return o.derive(from, ir.OpTrue)
	}
	return o.derive(from, ir.OpFalse)
}

func (o *optimizer) isTrue(r ir.Register) bool  { return o.op(r) == ir.OpTrue }
func (o *optimizer) isFalse(r ir.Register) bool { return o.op(r) == ir.OpFalse }

func (o *optimizer) isEmpty(r ir.Register) bool {
	return o.op(r) == ir.OpTasks && o.instructions[r].count == 0
}

func never(ir.Register) bool { return false }

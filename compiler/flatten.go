package compiler

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// flatten is the rule [Flattening]. One long chain lets the runtime put all of
// its operands in order of cost.
//
//	(a ∧ b) ∧ c  = a ∧ b ∧ c, and so for ∨, ∪ and ∩
//	{a} ∪ {b}    = {a, b}
func (o *optimizer) flatten(in instruction) ir.Register {
	if !isAssociative(in.op) {
		return unset
	}
	args := o.args(in)
	nested := func(r ir.Register) bool { return o.isSmall(r, in.op) }
	if slices.ContainsFunc(args, nested) {
		flat := make([]operand, 0, 16)
		for _, arg := range args {
			if nested(arg) {
				flat = append(flat, o.argsOf(arg)...)
			} else {
				flat = append(flat, arg)
			}
		}
		return o.derive(in, in.op, flat...)
	}
	if in.op == ir.OpUnion {
		return o.mergeLiterals(in)
	}
	return unset
}

func (o *optimizer) mergeLiterals(union instruction) ir.Register {
	args := o.args(union)
	tasks, others := make([]operand, 0, 16), make([]operand, 0, 8)
	for _, arg := range args {
		if o.isSmall(arg, ir.OpTasks) {
			tasks = append(tasks, o.argsOf(arg)...)
		} else {
			others = append(others, arg)
		}
	}
	if len(args)-len(others) < 2 {
		return unset
	}
	return o.derive(union, ir.OpUnion, append(others, o.derive(union, ir.OpTasks, tasks...))...)
}

// isSmall reports whether r comes from op and has few enough operands to look into.
func (o *optimizer) isSmall(r ir.Register, op ir.Op) bool {
	return o.op(r) == op && o.instructions[r].count <= maxInspected
}

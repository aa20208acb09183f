package compiler

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// absorb is the rule [Absorption]. It compares registers, so it finds the most
// together with [Sharing].
//
//	a ∧ a        = a, and so for ∨, ∪ and ∩
//	a ∧ (a ∨ b)  = a, and so for the other three
//	a ∧ ¬a       = false
//	a ∨ ¬a       = true
//	s \ s        = {}
func (o *optimizer) absorb(in instruction) ir.Register {
	args := o.args(in)
	if in.op == ir.OpExcept && args[0] == args[1] {
		return o.derive(in, ir.OpTasks)
	}
	if !isAssociative(in.op) {
		return unset
	}
	slices.Sort(args)
	present := func(r ir.Register) bool {
		_, found := slices.BinarySearch(args, r)
		return found
	}
	kept := make([]operand, 0, 16)
	for i, arg := range args {
		switch {
		case o.isNot(arg) && present(o.argsOf(arg)[0]):
			return o.truth(in, in.op == ir.OpOr)
		case i > 0 && arg == args[i-1]:
		case o.isSmall(arg, dual(in.op)) && slices.ContainsFunc(o.argsOf(arg), present):
			// What absorbs arg is an earlier register. It may be absorbed in
			// turn, but the earliest of such a chain stays.
		default:
			kept = append(kept, arg)
		}
	}
	if len(kept) == len(args) {
		return unset
	}
	return o.derive(in, in.op, kept...)
}

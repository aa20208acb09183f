package compiler

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// pushNegation is the rule [Negation]. A complement touches every model, while
// and-not touches only those of its first operand.
//
//	¬¬a         = a
//	a ∧ b ∧ ¬c  = andnot(a ∧ b, c)
//	¬a ∧ ¬b     = ¬(a ∨ b)
//	¬a ∨ ¬b     = ¬(a ∧ b)
func (o *optimizer) pushNegation(in instruction) ir.Register {
	args := o.args(in)
	switch in.op {
	case ir.OpNot:
		if o.isNot(args[0]) {
			return o.argsOf(args[0])[0]
		}
	case ir.OpAnd, ir.OpOr:
		if slices.ContainsFunc(args, o.isNot) {
			return o.gatherNegations(in)
		}
	}
	return unset
}

func (o *optimizer) gatherNegations(in instruction) ir.Register {
	plain, negated := make([]operand, 0, 8), make([]operand, 0, 8)
	for _, arg := range o.args(in) {
		if o.isNot(arg) {
			negated = append(negated, o.argsOf(arg)[0])
		} else {
			plain = append(plain, arg)
		}
	}
	switch {
	case len(plain) == 0:
		return o.derive(in, ir.OpNot, o.derive(in, dual(in.op), negated...))
	case in.op == ir.OpAnd:
		return o.derive(in, ir.OpAndNot, slices.Insert(negated, 0, o.derive(in, ir.OpAnd, plain...))...)
	}
	return unset
}

func (o *optimizer) isNot(r ir.Register) bool { return o.op(r) == ir.OpNot }

// dual returns the counterpart of an associative operation.
func dual(op ir.Op) ir.Op {
	switch op {
	case ir.OpAnd:
		return ir.OpOr
	case ir.OpOr:
		return ir.OpAnd
	case ir.OpUnion:
		return ir.OpIntersect
	}
	return ir.OpUnion
}

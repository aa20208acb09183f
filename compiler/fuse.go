package compiler

import "github.com/pqlc/pqlc/ir"

// fuse is the rule [Fusion]. A fused instruction stops at the first task that
// decides a model, and stores no set.
//
//	nonempty(keep(s))      = exists(s)
//	nonempty(s \ keep(s))  = ¬forall(s)
//	nonempty(t ∩ keep(s))  = exists(t ∩ s), where t is a literal set
//
// The last holds because keep judges a task by its labels alone. It spares
// judging all of s to learn about the few tasks of t.
func (o *optimizer) fuse(in instruction) ir.Register {
	if in.op != ir.OpNonEmpty {
		return unset
	}
	set := o.args(in)[0]
	args := o.argsOf(set)
	switch op := o.op(set); {
	case op == ir.OpKeep:
		return o.quantify(in, ir.OpExists, set, args[0])
	case op == ir.OpExcept && o.op(args[1]) == ir.OpKeep && o.argsOf(args[1])[0] == args[0]:
		return o.derive(in, ir.OpNot, o.quantify(in, ir.OpForAll, args[1], args[0]))
	case op == ir.OpIntersect && len(args) == 2:
		literal, keep := args[0], args[1]
		if o.op(keep) != ir.OpKeep {
			literal, keep = keep, literal
		}
		if o.op(literal) == ir.OpTasks && o.op(keep) == ir.OpKeep {
			return o.quantify(in, ir.OpExists, keep, o.derive(in, ir.OpIntersect, literal, o.argsOf(keep)[0]))
		}
	}
	return unset
}

// quantify builds the test of keep as op, over the tasks of first.
func (o *optimizer) quantify(from instruction, op ir.Op, keep, first ir.Register) ir.Register {
	fused := o.with(o.instructions[keep], o.argsOf(keep)...)
	fused.op, fused.span = op, from.span
	o.args(fused)[0] = first
	return o.build(fused)
}

package compiler

import (
	"context"

	"github.com/pqlc/pqlc/ir"
)

// An optimizer rebuilds code in one pass. Each instruction goes through build,
// which hands back a register that no rule can improve, so a rule sees finished
// operands and no pass repeats.
//
// Tasks that are spelled differently may turn out equal once the program meets
// an index. A rule may rely on two tasks being the same, never on their differing.
type optimizer struct {
	code
	rules RuleSet
	// renamed maps the registers of one version of the code to the next.
	renamed []ir.Register
	// computed[i] is the register of the instruction whose hash is numbered i.
	hashes   table[uint64]
	computed []ir.Register
}

// maxInspected is the most operands of an operand that a rule looks into. It
// keeps time and code linear where many variables each build on the one before.
const maxInspected = 32

// optimize keeps the answer and the registers that links point to, and renames those.
func (o *optimizer) optimize(ctx context.Context, source *code, links []*ir.Register, rules RuleSet) (*code, error) {
	o.reset()
	o.hashes.reset()
	o.rules, o.renamed, o.computed = rules, o.renamed[:0], o.computed[:0]
	o.paths = append(o.paths, source.paths...)
	o.comparisons.keys = append(o.comparisons.keys, source.comparisons.keys...)
	for i, in := range source.instructions {
		if (i+1)%stepsBetweenChecks == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		in = o.with(in, source.args(in)...)
		o.rename(in)
		o.renamed = append(o.renamed, o.build(in))
	}
	// The answer is the last instruction, but a rule may have found it earlier.
	if answer := o.renamed[len(o.renamed)-1]; int(answer) != len(o.instructions)-1 {
		in := o.instructions[answer]
		o.add(o.with(in, o.args(in)...))
	}
	o.relink(links)
	if rules&DeadCode != 0 {
		o.removeDeadCode(links)
		o.relink(links)
	}
	return &o.code, nil
}

func (o *optimizer) relink(links []*ir.Register) {
	for _, r := range links {
		*r = o.renamed[*r]
	}
}

// rename rewrites in place the registers that in reads.
func (o *optimizer) rename(in instruction) {
	if readsRegisters(in.op) {
		args := o.args(in)
		for i, arg := range args {
			args[i] = o.renamed[arg]
		}
	}
}

// build returns a register with the value of in. A rule returns unset where it
// does not apply, and otherwise builds something simpler.
func (o *optimizer) build(in instruction) ir.Register {
	r := unset
	if readsRegisters(in.op) {
		if o.rules&Folding != 0 {
			r = o.fold(in)
		}
		if r == unset && o.rules&Fusion != 0 {
			r = o.fuse(in)
		}
		if r == unset && o.rules&Flattening != 0 {
			r = o.flatten(in)
		}
		if r == unset && o.rules&Absorption != 0 {
			r = o.absorb(in)
		}
		if r == unset && o.rules&Negation != 0 {
			r = o.pushNegation(in)
		}
	}
	switch {
	case r != unset:
		return r
	case o.rules&Sharing != 0:
		return o.share(in)
	}
	return o.add(in)
}

// derive builds an instruction that stands for all or part of from.
func (o *optimizer) derive(from instruction, op ir.Op, args ...operand) ir.Register {
	if isAssociative(op) && len(args) == 1 {
		return args[0]
	}
	return o.build(o.with(instruction{operation: operation{op: op}, span: from.span}, args...))
}

func (o *optimizer) op(r ir.Register) ir.Op { return o.instructions[r].op }

// argsOf returns the operands of the instruction that defines r.
func (o *optimizer) argsOf(r ir.Register) []operand { return o.args(o.instructions[r]) }

// isAssociative operations are commutative and idempotent too.
func isAssociative(op ir.Op) bool {
	return op == ir.OpAnd || op == ir.OpOr || op == ir.OpUnion || op == ir.OpIntersect
}

// removeDeadCode keeps the answer, the links, what they read, and every location
// and attribute: an unknown one must be an error even where the answer does not need it.
func (o *optimizer) removeDeadCode(links []*ir.Register) {
	const live = 0
	o.renamed = o.renamed[:0]
	for range o.instructions {
		o.renamed = append(o.renamed, unset)
	}
	last := len(o.instructions) - 1
	o.renamed[last] = live
	for _, r := range links {
		o.renamed[*r] = live
	}
	for i := last; i >= 0; i-- {
		switch in := o.instructions[i]; {
		case canFail(in.op):
			o.renamed[i] = live
		case o.renamed[i] == live && readsRegisters(in.op):
			for _, arg := range o.args(in) {
				o.renamed[arg] = live
			}
		}
	}
	all := o.instructions
	o.instructions = all[:0]
	for i, in := range all {
		if o.renamed[i] == live {
			o.rename(in)
			o.renamed[i] = o.add(in)
		}
	}
}

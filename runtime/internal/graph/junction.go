package graph

import (
	"cmp"
	"slices"
)

// A Junction collects the operands of a conjunction or a disjunction.
// Junctions may nest, but the inner one must end first.
type Junction struct {
	start       int
	disjunction bool
	decided     bool
}

// BeginAnd starts a conjunction.
func (b *Builder) BeginAnd() Junction { return Junction{start: len(b.operands)} }

// BeginOr starts a disjunction.
func (b *Builder) BeginOr() Junction { return Junction{start: len(b.operands), disjunction: true} }

// Push adds an operand, and reports whether further ones can still matter.
func (b *Builder) Push(j *Junction, r Ref) bool {
	switch r = r.NotIf(j.disjunction); r {
	case None:
		j.decided = true
	case All:
	default:
		b.operands = append(b.operands, r)
	}
	return !j.decided
}

// End returns the junction of the operands that were pushed.
func (b *Builder) End(j Junction) Ref {
	operands := b.operands[j.start:]
	b.operands = b.operands[:j.start]
	switch {
	case j.decided:
		return None.NotIf(j.disjunction)
	case len(operands) == 0:
		return All.NotIf(j.disjunction)
	case len(operands) == 1:
		return operands[0].NotIf(j.disjunction)
	}
	return b.conjunction(operands).NotIf(j.disjunction)
}

// And returns the models in all of the operands.
func (b *Builder) And(operands ...Ref) Ref { return b.join(b.BeginAnd(), operands) }

// Or returns the models in any of the operands.
func (b *Builder) Or(operands ...Ref) Ref { return b.join(b.BeginOr(), operands) }

func (b *Builder) join(j Junction, operands []Ref) Ref {
	for _, operand := range operands {
		b.Push(&j, operand)
	}
	return b.End(j)
}

// conjunction puts the operands that are cheap and leave few models first, so
// that the others are asked about those models only.
func (b *Builder) conjunction(operands []Ref) Ref {
	args := b.args(operands[0], operands[1:]...)
	if b.ordered {
		slices.SortFunc(args, func(x, y Ref) int {
			return cmp.Or(cmp.Compare(b.Size(x)+b.nodes[x.Node()].work, b.Size(y)+b.nodes[y.Node()].work), cmp.Compare(x, y))
		})
	}
	return b.and(slices.Compact(args))
}

// inOrder returns a conjunction whose second operand, which is no constant, is asked only about the models of the first.
func (b *Builder) inOrder(first, second Ref) Ref {
	if first == All {
		return second
	}
	return b.and(b.args(first, second))
}

func (b *Builder) and(args []Ref) Ref {
	and := Node{Kind: And, size: b.models, Args: args}
	for _, arg := range args {
		operand := &b.nodes[arg.Node()]
		and.size = min(and.size, b.Size(arg))
		and.lacks = min(and.lacks+b.Size(arg.Not()), b.models)
		and.work = min(and.work+operand.work, maxWork)
		and.Costly = and.Costly || operand.Costly
	}
	return b.add(and)
}

// Both is [Builder.And] of the models that have one task and those that have
// another. It guesses that they are independent, and not that one has the other.
func (b *Builder) Both(x, y Ref) Ref {
	both := b.And(x, y)
	if x != y && x.Node() != 0 && y.Node() != 0 {
		b.nodes[both.Node()].size = 1 + b.Size(x)*b.Size(y)/b.models
	}
	return both
}

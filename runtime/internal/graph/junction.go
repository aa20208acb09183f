package graph

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/ir"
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
	r := All
	if j.decided {
		r = None
	} else if len(b.operands) > j.start {
		r = b.conjunction(j.start)
	}
	b.operands = b.operands[:j.start]
	return r.NotIf(j.disjunction)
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

// conjunction joins the operands on the stack from start on. It puts first those
// that are cheap and leave few models, so that the others are asked about those models only.
func (b *Builder) conjunction(start int) Ref {
	if len(b.operands) > start+1 && b.rewrites.Merge {
		b.merge(start)
	}
	if len(b.operands) > start+1 && b.rewrites.Factor {
		b.factor(start)
	}
	operands := b.operands[start:]
	if b.rewrites.Order {
		slices.SortFunc(operands, func(x, y Ref) int {
			if order := cmp.Compare(b.Size(x)+b.nodes[x.Node()].work, b.Size(y)+b.nodes[y.Node()].work); order != 0 {
				return order
			}
			return cmp.Compare(x, y)
		})
	}
	if operands = slices.Compact(operands); len(operands) == 1 {
		return operands[0]
	}
	return b.and(b.args(operands[0], operands[1:]...))
}

// maxOpened is the most operands of a conjunction that is taken apart, which keeps merging linear in a large query.
const maxOpened = 32

// opened returns the operands of a node if it is a conjunction that may be taken
// apart: one that has no user so far, and so cheap that a later user may repeat it.
func (b *Builder) opened(r Ref) []Ref {
	if n := &b.nodes[r.Node()]; n.Kind == And && !n.used && !n.Costly && len(n.Args) <= maxOpened {
		return n.Args
	}
	return nil
}

// merge replaces an operand that is a conjunction by its own operands, so that all are ordered together.
func (b *Builder) merge(start int) {
	for i, end := start, len(b.operands); i < end; i++ {
		r := b.operands[i]
		if args := b.opened(r); args != nil && !r.Negated() {
			b.operands[i], b.nodes[r.Node()].used = args[0], true
			b.operands = append(b.operands, args[1:]...)
		}
	}
}

// factor joins the operands that have the same label as their trigger.
func (b *Builder) factor(start int) {
	trigger := func(r Ref) (Ref, bool) {
		label, _ := b.guarded(r)
		return label, label != All
	}
	factored := ir.Factor(b.operands[start:], trigger, func(group []Ref) Ref {
		var label Ref
		for i, r := range group {
			label, group[i] = b.guarded(r)
		}
		return b.And(label, b.Or(group...)).Not()
	})
	b.operands = append(b.operands[:start], factored...) // joining may have moved the stack
}

// guarded returns L and p if a set is ¬(L ∧ p), where L is the models of a label. Otherwise it returns All.
func (b *Builder) guarded(r Ref) (label, rest Ref) {
	if args := b.opened(r); len(args) == 2 && r.Negated() {
		for i, arg := range args {
			if b.nodes[arg.Node()].Kind == Present && !arg.Negated() {
				return arg, args[1-i]
			}
		}
	}
	return All, All
}

// inOrder returns a conjunction whose second operand, which is no constant, is asked only about the models of the first.
func (b *Builder) inOrder(first, second Ref) Ref {
	if first == All {
		return second
	}
	return b.and(b.args(first, second))
}

func (b *Builder) and(args []Ref) Ref {
	and := Node{Kind: And, Flat: true, size: b.models, Args: args}
	for _, arg := range args {
		operand := &b.nodes[arg.Node()]
		and.size = min(and.size, b.Size(arg))
		and.lacks = min(and.lacks+b.Size(arg.Not()), b.models)
		and.work = min(and.work+operand.work, maxWork)
		and.Flat = and.Flat && operand.IsPosting()
		and.Costly = and.Costly || operand.Costly
	}
	return b.add(and)
}

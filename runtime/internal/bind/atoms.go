package bind

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
)

// holds returns the models in which a predicate holds. A unary one gets its task twice.
func (b *binder) holds(p *predicate.Predicate, x, y *localTask) graph.Ref {
	terms := p.For(len(x.labels), len(y.labels)).Terms(false)
	if len(terms) == 1 && len(terms[0]) == 1 {
		return b.literal(terms[0][0], x, y).Not()
	}
	fails := b.BeginOr()
	for _, term := range terms {
		all := b.BeginAnd()
		for _, literal := range term {
			if !b.Push(&all, b.literal(literal, x, y)) {
				break
			}
		}
		if !b.Push(&fails, b.End(all)) {
			break
		}
	}
	return b.End(fails).Not()
}

// counts binds AtLeast, AtMost or Exactly. Only a count above one can need a
// search, and then only in the models where the task can repeat.
func (b *binder) counts(in *ir.Instruction) graph.Ref {
	x := b.task(in.Tasks[0])
	sufficient, necessary := predicate.Counting(in.Predicate, int(in.Times))
	if in.Times <= 1 {
		return b.holds(sufficient, x, x)
	}
	rule := predicate.Rule(in, b.query.Tasks[in.Tasks[0]].Labels, nil)
	return b.Between(b.holds(sufficient, x, x), b.holds(necessary, x, x), &atom.Rule{Rule: rule})
}

func (b *binder) literal(l predicate.Literal, x, y *localTask) graph.Ref {
	x, y = ir.Pick(l.Of, x, y)
	return b.fact(l.Fact, x, y).NotIf(l.Negated)
}

func (b *binder) fact(fact facts.Fact, x, y *localTask) graph.Ref {
	if fact == facts.Occurs {
		return b.occurs(x)
	}
	return b.stored(fact, x, y)
}

// stored picks the cheapest way to a fact: from the postings alone, from
// transposed postings, or from the matrices of the models that have both tasks.
func (b *binder) stored(fact facts.Fact, x, y *localTask) graph.Ref {
	switch {
	case len(x.labels) == 0 || len(y.labels) == 0 || !b.allowed():
		return graph.None
	case len(x.labels) == 1 && len(y.labels) == 1 && !fact.Derived():
		cell := atom.Cell{Fact: fact, X: x.labels[0], Y: y.labels[0]}
		if models, ok := b.located(cell); ok {
			return models
		}
		return b.Filter(b.Both(b.present(x), b.present(y)), new(cell))
	case b.uses(MainLabel):
		if split, ok := atom.SplitFact(b.cells[:0], b.segment, fact, b.ranked(x), b.ranked(y)); ok {
			return b.bySplit(split, fact, x, y)
		}
	}
	return b.decided(fact, x, y, b.And(b.present(x), b.present(y)))
}

// located binds a cell, unless it has to be read in each model that has both labels.
func (b *binder) located(cell atom.Cell) (graph.Ref, bool) {
	switch access, posting := atom.Locate(b.segment, cell); {
	case access == atom.Transposed && b.uses(Transposition):
		return b.Transposed(posting, cell), true
	case access == atom.Nowhere && b.uses(RareLabels):
		return graph.None, true
	case access == atom.Rare && b.uses(RareLabels):
		return b.Rare(posting, cell), true
	}
	return graph.None, false
}

// decided returns those of the candidates in which a fact holds, by visiting each.
func (b *binder) decided(fact facts.Fact, x, y *localTask, candidates graph.Ref) graph.Ref {
	if candidates == graph.None {
		return graph.None
	}
	return b.Filter(candidates, &atom.Tasks{Fact: fact, X: x.keptLabels(), Y: y.keptLabels(), Sound: !b.query.Unsound})
}

// bySplit binds a fact about tasks of several labels as cells, and visits the models that those do not decide.
func (b *binder) bySplit(split atom.Split, fact facts.Fact, x, y *localTask) graph.Ref {
	b.cells = split.Cells
	j := b.BeginOr()
	for _, cell := range split.Cells {
		models, ok := b.located(cell)
		if !ok {
			models = b.Filter(b.Both(b.Present(cell.X), b.Present(cell.Y)), new(cell))
		}
		b.Push(&j, models)
	}
	byCells, visited := b.End(j), b.Intersected(split.Visited)
	if split.Overrides {
		byCells = b.And(byCells, visited.Not())
	}
	return b.Or(byCells, b.decided(fact, x, y, visited))
}

package bind

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/facts"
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
	case fact.Derived():
	case len(x.labels) == 1 && len(y.labels) == 1:
		return b.storedPair(fact, x, y)
	case b.uses(MainLabel):
		if models, ok := b.byMainLabels(fact, x, y); ok {
			return models
		}
	}
	return b.decided(fact, x, y, b.And(b.present(x), b.present(y)))
}

// decided returns those of the candidates in which a fact holds, by visiting each.
func (b *binder) decided(fact facts.Fact, x, y *localTask, candidates graph.Ref) graph.Ref {
	if candidates == graph.None {
		return graph.None
	}
	return b.Filter(candidates, &atom.Tasks{Fact: fact, X: x.keptLabels(), Y: y.keptLabels(), Sound: !b.query.Unsound})
}

func (b *binder) storedPair(fact facts.Fact, x, y *localTask) graph.Ref {
	cell := atom.Cell{Fact: fact, X: x.labels[0], Y: y.labels[0]}
	switch access, posting := atom.Locate(b.segment, cell); {
	case access == atom.Transposed && b.uses(Transposition):
		return b.Transposed(posting, cell)
	case access == atom.Nowhere && b.uses(RareLabels):
		return graph.None
	case access == atom.Rare && b.uses(RareLabels):
		return b.Rare(posting, cell)
	}
	return b.Filter(b.Both(b.present(x), b.present(y)), new(cell))
}

// byMainLabels binds a fact about tasks of several labels. Such a task is
// mostly one frequent label and some rare spellings of it. In a model without
// the others the task is its main label, so only the models that have one of
// the others are visited. A fact that one pair shows splits over all the labels.
func (b *binder) byMainLabels(fact facts.Fact, x, y *localTask) (graph.Ref, bool) {
	mainX, restX := b.split(x)
	mainY, restY := b.split(y)
	if mainX == nil || mainY == nil {
		return graph.None, false
	}
	main := b.storedPair(fact, mainX, mainY)
	switch {
	case fact.HoldsForSomePair() && fact.Unary():
		return b.Or(main, b.stored(fact, restX, restX)), true
	case fact == facts.Always && len(x.labels) == 2 && b.segment.Stores(facts.Complementary.Column()):
		return b.Or(main, b.storedPair(fact, restX, restX), b.storedPair(facts.Complementary, mainX, restX)), true
	case fact == facts.Always:
		return b.Or(main, b.stored(fact, restX, restX), b.decided(fact, x, x, b.Both(b.present(mainX), b.present(restX)))), true
	case fact.HoldsForSomePair() && (b.common(restX) || b.common(restY)) && len(x.labels)*len(y.labels) <= maxUnionPairs:
		return b.Or(main, b.stored(fact, mainX, restY), b.stored(fact, restX, y)), true
	}
	others := b.present(restX)
	if x != y {
		others = b.Or(b.Both(others, b.present(y)), b.Both(b.present(restY), b.present(mainX)))
	}
	visited := b.decided(fact, x, y, others)
	if !fact.HoldsForSomePair() {
		main = b.And(main, others.Not())
	}
	return b.Or(main, visited), true
}

// maxUnionPairs is the most pairs of labels for which one posting each beats one pass over the matrices.
const maxUnionPairs = 32

// common reports whether a task is in so many models that its pairs may have postings.
func (b *binder) common(t *localTask) bool { return b.Size(b.present(t)) > b.segment.Len()/256 }

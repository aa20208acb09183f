package bind

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
)

// holds returns the models in which a predicate holds. A unary one gets its task twice.
func (b *binder) holds(p *predicate.Predicate, x, y *localTask) graph.Ref {
	terms := p.Terms(false)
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
	if len(x.labels) == 0 || len(y.labels) == 0 {
		return graph.None
	}
	if len(x.labels) == 1 && len(y.labels) == 1 {
		return b.storedPair(fact, x, y)
	}
	if r, ok := b.transposedUnion(fact, x, y); ok {
		return r
	}
	test := &atom.Tasks{Fact: fact, X: slices.Clone(x.labels), Y: slices.Clone(y.labels)}
	return b.Filter(b.And(b.present(x), b.present(y)), test)
}

func (b *binder) storedPair(fact facts.Fact, x, y *localTask) graph.Ref {
	cell := atom.Cell{Fact: fact, X: x.labels[0], Y: y.labels[0]}
	switch access, posting := atom.Locate(b.segment, cell); access {
	case atom.Nowhere:
		return graph.None
	case atom.Transposed:
		return b.Posting(posting)
	case atom.Rare:
		return b.Rare(posting, cell)
	}
	return b.Filter(b.And(b.present(x), b.present(y)), new(cell))
}

// maxUnionPairs is the most pairs of labels for which one posting each beats one pass over the matrices.
const maxUnionPairs = 32

// transposedUnion binds a fact about tasks of several labels as the union of
// that fact for each pair of labels, where that is right and one pair is transposed.
func (b *binder) transposedUnion(fact facts.Fact, x, y *localTask) (graph.Ref, bool) {
	if !facts.HoldsForSomePair(fact) || len(x.labels)*len(y.labels) > maxUnionPairs || !b.hasFrequent(x) || !b.hasFrequent(y) {
		return graph.None, false
	}
	ys := make([]localTask, len(y.labels))
	for k := range ys {
		ys[k].labels = y.labels[k : k+1]
	}
	j := b.BeginOr()
	for i := range x.labels {
		one := &localTask{labels: x.labels[i : i+1]}
		if fact.Unary() {
			b.Push(&j, b.storedPair(fact, one, one))
			continue
		}
		for k := range ys {
			b.Push(&j, b.storedPair(fact, one, &ys[k]))
		}
	}
	return b.End(j), true
}

func (b *binder) hasFrequent(t *localTask) bool {
	return slices.ContainsFunc(t.labels, func(label uint32) bool {
		posting := b.segment.Posting(label)
		_, rare := posting.List()
		return !rare
	})
}

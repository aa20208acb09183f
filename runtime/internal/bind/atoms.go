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
	return b.Between(b.holds(sufficient, x, x), b.holds(necessary, x, x), b.reader.Count(rule, b.lasting(x)))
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

// stored returns the models in which a fact holds, by the cheapest way to it.
func (b *binder) stored(fact facts.Fact, x, y *localTask) graph.Ref {
	switch {
	case len(x.labels) == 0 || len(y.labels) == 0 || !b.allowed():
		return graph.None
	case len(x.labels) > atom.ManyLabels || len(y.labels) > atom.ManyLabels:
		return b.liftedOnce(liftedFact{fact, x, y})
	case len(x.labels) > 1 || len(y.labels) > 1 || fact.Derived():
		return b.Computed(b.reader.Lifted(fact, b.lasting(x), b.lasting(y)))
	}
	cell := atom.Cell{Fact: fact, X: x.labels[0], Y: y.labels[0]}
	posting, source := b.reader.Cell(cell)
	if source != nil {
		return b.Computed(source)
	}
	return b.Transposed(posting, cell)
}

type liftedFact struct {
	fact facts.Fact
	x, y *localTask
}

func (b *binder) liftedOnce(f liftedFact) graph.Ref {
	if b.lifted == nil {
		b.lifted = map[liftedFact]graph.Ref{}
	}
	if _, bound := b.lifted[f]; !bound {
		b.lifted[f] = b.Computed(b.reader.Lifted(f.fact, b.lasting(f.x), b.lasting(f.y)))
	}
	return b.lifted[f]
}

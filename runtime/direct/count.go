package direct

import (
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/tally"
)

// count returns the number of models in scope.
func (m *Models) count() int {
	if m.started {
		m.read()
		return m.run.Count(m.set)
	}
	m.sort()
	operands := make([]*leaf, 0, 8)
	for i := range m.waiting {
		operands = append(operands, &m.waiting[i])
	}
	return tally.Count(&m.run.Scanner, counter{m}, operands)
}

// A counter implements [tally.Reader] for the leaves that wait in a set that has not been started.
type counter struct{ m *Models }

func (counter) Describe(l *leaf) tally.Operand {
	operand := tally.Operand{Costly: l.costly, IsLabel: l.isLabel, IsCell: l.isCell, Cell: l.cell, Size: l.size}
	if l.negated || l.kind == clauseLeaf {
		operand.Complemented, operand.Size = true, l.lacks
	}
	if l.kind == postingLeaf {
		operand.Posting = &l.posting
	}
	return operand
}

func (c counter) CountAlone(l *leaf) int {
	switch r := c.m.run; l.kind {
	case postingLeaf:
		return r.CountAndPosting(register.All, &l.posting, l.negated)
	case clauseLeaf:
		l.failing.parent = nil
		return r.Count(register.All) - l.failing.count()
	default:
		return r.CountAndRelease(c.m.and(register.All, l))
	}
}

func (c counter) Outside(l *leaf) register.Set { return c.m.and(register.All, l).Not() }

func (c counter) Narrow(models register.Set, l *leaf) register.Set {
	c.m.set = models // a leaf may start from the models that are still undecided
	models = c.m.and(models, l)
	c.m.set = register.All
	return models
}

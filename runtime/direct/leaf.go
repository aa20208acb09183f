package direct

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A leaf is an atom that has been looked up in a segment, and not yet read.
type leaf struct {
	kind    leafKind
	negated bool
	// costly leaves are worth the exact set of models that are still undecided.
	costly bool
	// isLabel says that the models are those that have the label cell.X, and isCell those that have the cell.
	isLabel, isCell bool
	// A lent leaf belongs to another set of models, which will release it.
	lent bool
	// depth counts the clauses within clauses, this one included.
	depth uint8
	// size and lacks estimate the models inside and outside the set, and work the nanoseconds to read it.
	size, lacks, work int

	posting index.Posting
	cell    atom.Cell
	source  atom.Source
	failing *Models
	// member, unless nil, is the postponed member that this is the leaf of.
	member *member
	// read returns a set that is right about the models that are undecided in m.
	read func(m *Models) register.Set
}

type leafKind uint8

const (
	constantLeaf leafKind = iota // all models
	postingLeaf                  // those of posting
	sourceLeaf                   // those of source
	computedLeaf                 // those that read returns
	clauseLeaf                   // those that are not in failing, which [Models.add] takes apart if it is negated
)

func (l *leaf) countAsk(change int) {
	if l.member != nil {
		l.member.asks += change
	}
}

func constant(holds bool) leaf { return leaf{negated: !holds} }

func (l leaf) not() leaf {
	l.negated, l.size, l.lacks = !l.negated, l.lacks, l.size
	return l
}

func (l leaf) notIf(negate bool) leaf {
	if negate {
		return l.not()
	}
	return l
}

func (r *run) posting(posting index.Posting) leaf {
	size, models := posting.Len(), r.Segment.Len()
	if size == 0 {
		return constant(false)
	}
	return leaf{kind: postingLeaf, posting: posting, size: size, lacks: models - size, work: min(size, models/64)}
}

func (r *run) source(source atom.Source) leaf {
	models := r.Segment.Len()
	size, work := source.Estimate(models)
	return leaf{kind: sourceLeaf, source: source, size: size, lacks: models, work: work, costly: scan.IsCostly(work, models)}
}

func (r *run) computed(size, work int, read func(*Models) register.Set) leaf {
	return leaf{kind: computedLeaf, read: read, size: min(size, r.Segment.Len()), lacks: r.Segment.Len(), work: work}
}

// union returns the models in any of some postings.
func (r *run) union(postings []index.Posting) leaf {
	switch len(postings) {
	case 0:
		return constant(false)
	case 1:
		return r.posting(postings[0])
	}
	size := 0
	for i := range postings {
		size += postings[i].Len()
	}
	return r.computed(size, size, func(*Models) register.Set {
		without := register.All
		for i := 0; i < len(postings) && r.Proceeds(); i++ {
			without = r.AndPosting(without, &postings[i], true)
		}
		return without.Not()
	})
}

// tested returns the models that are in each of the guards and pass a test.
func (r *run) tested(test scan.Test, guards ...leaf) leaf {
	models := r.Segment.Len()
	size, work := models, 0
	for i := range guards {
		// The guess is that the guards are independent.
		size, work = 1+size*guards[i].size/models, work+guards[i].work
	}
	work += size * test.Cost()
	costly := scan.IsCostly(work, models) || test.Cost() >= scan.SearchCost
	l := r.computed(size, work, func(m *Models) register.Set {
		candidates := m.candidates(costly, work)
		for i := range guards {
			candidates = m.and(candidates, &guards[i])
		}
		return r.Keep(r.Candidates(candidates), test)
	})
	l.costly = costly
	return l
}

// and consumes a set, and returns those of its models that are in a leaf.
func (m *Models) and(models register.Set, l *leaf) register.Set {
	other := register.All
	switch l.kind {
	case postingLeaf:
		return m.run.AndPosting(models, &l.posting, l.negated)
	case sourceLeaf:
		candidates := m.candidates(l.costly, l.work)
		other = l.source.Read(&m.run.Scanner, candidates.Borrow())
		m.run.Release(candidates)
	case computedLeaf:
		other = l.read(m)
	case clauseLeaf:
		other = l.failing.readAsClause(m).Not()
	}
	if l.negated {
		other = other.Not()
	}
	return m.run.And(models, other)
}

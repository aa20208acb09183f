package direct

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// factSets implements [atom.Sets] with leaves.
type factSets struct{ r *run }

func (s factSets) Labels(t *Task) []uint32     { return s.r.labels(t) }
func (s factSets) Kept(t *Task) []uint32       { return s.r.labels(t) }
func (s factSets) Ranked(t *Task) []atom.Label { return s.r.ranked(t) }
func (factSets) None() leaf                    { return constant(false) }
func (s factSets) WithLabel(label uint32) leaf { return s.r.withLabel(label) }
func (s factSets) WithTask(t *Task) leaf       { return s.r.present(t) }
func (factSets) Not(l leaf) leaf               { return l.not() }

func (s factSets) Transposed(posting index.Posting, cell atom.Cell) leaf {
	l := s.r.posting(posting)
	l.cell, l.isCell = cell, true
	return l
}

func (s factSets) Rare(posting index.Posting, cell atom.Cell) leaf {
	return leaf{kind: rareLeaf, posting: posting, cell: cell, size: posting.Len(), lacks: s.r.Segment.Len(), work: posting.Len() * scan.CellCost}
}

// Intersected finds its models once, however often the leaf is read.
func (s factSets) Intersected(intersections atom.Intersections) leaf {
	var all member
	r := s.r
	size, work := intersections.Estimate(r.Segment.Len())
	return r.computed(size, work, func(m *Models) register.Set {
		if !all.isRead && m.set.Few() {
			return intersections.Read(&r.Scanner, m.set)
		}
		if !all.isRead {
			all.remember(r, intersections.Read(&r.Scanner, register.All))
		}
		return all.models.Borrow()
	})
}

func (s factSets) And(a, b leaf) leaf {
	both := s.r.all(nil)
	both.add(a)
	both.add(b)
	return both.intoLeaf()
}

func (s factSets) Or(leaves []leaf) leaf {
	if len(leaves) == 1 {
		return leaves[0]
	}
	none := s.r.all(nil)
	for i := range leaves {
		none.add(leaves[i].not())
	}
	return none.intoLeaf().not()
}

func (s factSets) Filter(test scan.Test, candidates leaf) leaf { return s.r.tested(test, candidates) }

func (s factSets) FilterBoth(test scan.Test, a, b leaf) leaf {
	if b.size < a.size {
		a, b = b, a
	}
	return s.r.tested(test, a, b)
}

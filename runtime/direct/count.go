package direct

import (
	"slices"

	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A count needs no set of the answer. A posting knows its size, and the models
// that an operand takes away can be counted in place of those that it leaves.

// count returns the number of models in scope.
func (m *Models) count() int {
	if m.started {
		m.read()
		return m.run.Count(m.set)
	}
	m.sort()
	return m.countAll(m.waiting)
}

// maxPeeled is the most operands that are taken off one by one, since that costs a pass for each pair.
const maxPeeled = 4

// countAll returns the number of models in all of the leaves, within the scope.
func (m *Models) countAll(leaves []leaf) int {
	r := m.run
	switch {
	case len(leaves) == 0:
		return r.Count(register.All)
	case len(leaves) == 1 && leaves[0].kind == clauseLeaf:
		leaves[0].failing.parent = nil
		return r.Count(register.All) - leaves[0].failing.count()
	}
	if i := r.peelable(leaves); i >= 0 {
		var room [maxPeeled]leaf
		rest, taken := append(append(room[:0], leaves[:i]...), leaves[i+1:]...), leaves[i]
		return m.countAll(rest) - m.countAmong(&taken, rest)
	}
	return m.countWithin(register.All, leaves)
}

// countAmong counts the models outside a complemented leaf that are in all of the others,
// whose slice it may change. A fact holds only in models that have its labels, so those need no look.
func (m *Models) countAmong(taken *leaf, leaves []leaf) int {
	if taken.isCell {
		leaves = slices.DeleteFunc(leaves, func(l leaf) bool {
			return l.isLabel && !l.negated && (l.cell.X == taken.cell.X || l.cell.X == taken.cell.Y)
		})
		if len(leaves) == 0 {
			return m.run.CountAndPosting(register.All, &taken.posting, false)
		}
	}
	return m.countWithin(m.and(register.All, taken).Not(), leaves)
}

// peelable returns the complemented leaf that leaves out the fewest models, or
// -1 if starting from another is less work than taking that one off.
func (r *run) peelable(leaves []leaf) int {
	if len(leaves) < 2 || len(leaves) > maxPeeled || slices.ContainsFunc(leaves, func(l leaf) bool { return l.costly }) {
		return -1
	}
	least, total := 0, 0
	for i := range leaves {
		if total += leaves[i].stored(); leaves[i].stored() < leaves[least].stored() {
			least = i
		}
	}
	if l := &leaves[least]; !l.isComplement() || !r.Listable(l.stored()) || l.stored()*(len(leaves)-1) > total {
		return -1
	}
	return least
}

func (l *leaf) isComplement() bool { return l.negated || l.kind == clauseLeaf }

// stored estimates the models that reading a leaf lists, be they inside it or outside.
func (l *leaf) stored() int {
	if l.isComplement() {
		return l.lacks
	}
	return l.size
}

// countWithin consumes a set, and counts its models that are in all of the leaves.
func (m *Models) countWithin(models register.Set, leaves []leaf) (count int) {
	r, last := m.run, &leaves[len(leaves)-1]
	m.set = models
	if m.narrow(leaves[:len(leaves)-1]); last.kind == postingLeaf {
		count = r.CountAndPosting(m.set, &last.posting, last.negated)
	} else {
		m.narrow(leaves[len(leaves)-1:])
		count = r.Count(m.set)
		r.Release(m.set)
	}
	m.set = register.All
	return count
}

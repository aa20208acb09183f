package direct

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/runtime/internal/register"
)

// Models is a set of one segment's models, which only ever shrinks.
//
// An atom is looked up at once, so one that holds nowhere empties the set before
// anything is read, and all later calls do nothing. The others, and the ORs of
// them, wait until the set is needed, and are then read in the order of their cost and size.
type Models struct {
	run *run
	// parent is the set that this one was forked from. Only its models matter here.
	parent  *Models
	set     register.Set
	waiting []leaf
	// started is set once set is no longer all models.
	started bool
}

func (m *Models) release() {
	m.empty()
	m.parent, m.run.spare = nil, append(m.run.spare, m)
}

func (m *Models) empty() {
	m.run.Release(m.set)
	m.set = register.Set{}
	m.forget()
}

// forget drops the leaves that wait, and releases the forks that they own.
func (m *Models) forget() {
	for i := range m.waiting {
		if l := &m.waiting[i]; !l.lent {
			l.countAsk(-1)
			if l.kind == clauseLeaf {
				l.failing.release()
			}
		}
	}
	clear(m.waiting)
	m.waiting, m.started = m.waiting[:0], true
}

// Keep drops the models in which any of the atoms fails.
func (m *Models) Keep(atoms ...Atom) {
	for i := 0; i < len(atoms) && !m.set.KnownEmpty(); i++ {
		m.keep(&atoms[i])
	}
}

// KeepAny drops the models in which all of the atoms fail.
func (m *Models) KeepAny(atoms ...Atom) {
	none := m.Fork()
	for _, atom := range atoms {
		none.Keep(atom.Not())
	}
	m.Drop(none)
}

// Fork returns a set to be narrowed and then given to [Models.Drop], which is
// how a condition is negated. Until then m must not be used.
func (m *Models) Fork() *Models {
	fork := m.run.all(m)
	if m.set.KnownEmpty() {
		fork.empty()
	}
	return fork
}

// Drop takes out the models of a fork, which must not be used again.
func (m *Models) Drop(fork *Models) {
	only, isLeaf := fork.asLeaf()
	switch {
	case isLeaf && only.kind == clauseLeaf:
		// Negated twice, the atoms of the clause are m's own.
		m.takeWaiting(only.failing)
	case isLeaf:
		m.add(only.not())
	case !fork.started && !slices.ContainsFunc(fork.waiting, func(l leaf) bool { return l.depth >= maxDepth }):
		m.add(fork.asClause())
		return
	default:
		fork.read()
		m.set, m.started = m.run.And(m.set, fork.set.Not()), true
		fork.set = register.Set{}
	}
	fork.release()
}

// takeWaiting moves to m the leaves that wait in another set.
func (m *Models) takeWaiting(other *Models) {
	for _, l := range other.waiting {
		l.countAsk(-1)
		m.add(l)
	}
	other.waiting = other.waiting[:0]
}

// maxDepth lets an order rule over a list wait as a whole, "no trigger, or all of these",
// also if its tasks have several labels. Whatever is nested deeper is read at once.
const maxDepth = 5

// asClause returns the complement of a fork that has not been read: its leaves'
// negations, of which one must hold. The leaf owns the fork.
func (m *Models) asClause() leaf {
	models := m.run.Segment.Len()
	clause := leaf{kind: clauseLeaf, failing: m, lacks: models}
	for i := range m.waiting {
		l := &m.waiting[i]
		clause.size, clause.lacks, clause.work = min(clause.size+l.lacks, models), min(clause.lacks, l.size), clause.work+l.work
		clause.costly, clause.depth = clause.costly || l.costly, max(clause.depth, l.depth+1)
	}
	return clause
}

// asLeaf returns a set that is a constant, or just one atom that is not yet read.
func (m *Models) asLeaf() (leaf, bool) {
	switch {
	case m.set.KnownEmpty():
		return constant(false), true
	case m.started || len(m.waiting) > 1:
		return leaf{}, false
	case len(m.waiting) == 0:
		return constant(true), true
	}
	return m.waiting[0], true
}

// intoLeaf turns a set without a parent into a leaf, which owns it. The set must
// have been given fewer than maxWaiting leaves, so that none has been read.
func (m *Models) intoLeaf() leaf {
	only, isLeaf := m.asLeaf()
	if !isLeaf {
		return m.asClause().not()
	}
	m.waiting = m.waiting[:0]
	m.release()
	return only
}

// maxWaiting bounds the memory and the sorting of a loop over many tasks.
const maxWaiting = 256

func (m *Models) add(l leaf) {
	switch {
	case m.set.KnownEmpty(), l.kind == constantLeaf && !l.negated:
	case l.kind == constantLeaf, !m.run.Proceeds():
		m.empty()
	case l.kind == clauseLeaf && l.negated:
		m.takeWaiting(l.failing)
		l.failing.release()
	default:
		l.countAsk(1)
		if m.waiting = append(m.waiting, l); len(m.waiting) == maxWaiting {
			m.read()
		}
	}
}

// read applies the waiting atoms, after those of the sets that m was forked from.
func (m *Models) read() {
	if m.parent != nil {
		m.parent.read()
	}
	if len(m.waiting) > 0 {
		m.applyWaiting()
		m.forget()
	}
}

// readAsClause returns the models of a fork that has waited as a leaf of parent, and leaves it waiting.
func (m *Models) readAsClause(parent *Models) (models register.Set) {
	m.parent = parent
	m.applyWaiting()
	models, m.set = m.set, register.All
	return models
}

func (m *Models) applyWaiting() {
	work := 0
	for i := range m.waiting {
		work += m.waiting[i].work
	}
	for outer := m.parent; outer != nil && !m.set.Sparse(); outer = outer.parent {
		if outer.set.WorthStartingFrom(work) {
			m.set = m.run.And(m.run.Clone(outer.set), m.set)
		}
	}
	m.sort()
	m.narrow(m.waiting)
}

func (m *Models) sort() {
	m.openMembers()
	if len(m.waiting) > 1 {
		slices.SortFunc(m.waiting, func(a, b leaf) int { return cmp.Compare(a.size+a.work, b.size+b.work) })
	}
}

func (m *Models) narrow(leaves []leaf) {
	for i := 0; i < len(leaves) && !m.set.KnownEmpty() && m.run.Proceeds(); i++ {
		m.set = m.and(m.set, &leaves[i])
	}
}

// candidates returns the models to ask a leaf about. Starting from those that
// still matter costs a pass over them, which pays if they are few or the leaf is costly.
func (m *Models) candidates(costly bool, work int) register.Set {
	if !costly && !m.set.WorthStartingFrom(work) {
		return register.All
	}
	models := m.set.Borrow()
	for outer := m.parent; costly && outer != nil; outer = outer.parent {
		models = m.run.And(models, outer.set.Borrow())
	}
	return models
}

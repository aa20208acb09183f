package direct

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/register"
)

// A Set is a set of tasks that differs from model to model. It remembers, for
// each task that it is asked about, the models in whose set that task is.
type Set struct {
	narrow  func(m *Models, x *Task)
	segment *index.Segment
	members map[ir.TaskID]*member
}

type member struct {
	leaf
	// models is the leaf, read for all models, once isRead is set.
	models register.Set
	isRead bool
	// postponed, unless nil, has the atoms of the leaf. asks counts the copies of
	// the leaf that wait to be read, and one more once it has been opened.
	postponed *Models
	asks      int
}

// cheapWork is the nanoseconds up to which reading a source again costs less than keeping its models.
const cheapWork = 400

// SetOf returns a set. The function narrows m to the models in whose set x is.
func SetOf(narrow func(m *Models, x *Task)) *Set { return &Set{narrow: narrow} }

// Has holds where a task is in the set.
func (s *Set) Has(x *Task) Atom { return Atom{finder: s, x: x} }

func (s *Set) find(r *run, x *Task) leaf { return s.member(r, x).leaf }

func (s *Set) member(r *run, x *Task) *member {
	if s.segment != r.Segment {
		s.segment, s.members = r.Segment, map[ir.TaskID]*member{}
	}
	var id ir.TaskID
	if x != nil {
		id = r.same(x)
	}
	known := s.members[id]
	if known != nil {
		return known
	}
	m := r.all(nil)
	s.narrow(m, x)
	known = new(member)
	s.members[id] = known
	switch only, ok := m.asLeaf(); {
	case ok && (only.kind <= postingLeaf || only.kind == sourceLeaf && only.work <= cheapWork):
		known.leaf = only // it is cheap to read again, or to probe
		m.release()
	case m.started:
		known.hold(m)
		known.leaf = r.computed(r.Segment.Len(), r.Segment.Len()/512, func(*Models) register.Set { return known.models.Borrow() })
		m.release()
	default:
		known.postpone(m)
	}
	return known
}

// postpone takes over a set of models whose atoms still wait. They are read for
// all models when the leaf first is, unless [Models.openMembers] makes that needless.
func (k *member) postpone(m *Models) {
	r, outside := m.run, m.asClause()
	k.postponed, r.postponed = m, append(r.postponed, m)
	k.leaf = r.computed(outside.lacks, outside.work, func(*Models) register.Set {
		if !k.isRead {
			k.remember(r, m.readAsClause(nil))
		}
		return k.models.Borrow()
	})
	k.lacks, k.costly, k.member = outside.size, outside.costly, k
}

// openMembers puts in the place of a member that only m asks for the atoms that
// it is made of, so that they are ordered with m's own, and read for fewer models.
func (m *Models) openMembers() {
	for i := 0; i < len(m.waiting); i++ {
		k, negated := m.waiting[i].member, m.waiting[i].negated
		if k == nil || k.isRead || k.asks > 1 {
			continue
		}
		k.asks++
		parts := k.postponed.waiting
		if negated && len(parts) == 1 && parts[0].kind == clauseLeaf {
			parts = parts[0].failing.waiting
		} else if negated {
			parts = []leaf{k.postponed.asClause()}
		}
		m.waiting = slices.Replace(m.waiting, i, i+1, parts...)
		for part := range parts {
			m.waiting[i+part].lent = true
		}
		i--
	}
}

// hold takes over a set of models for the rest of the run.
func (k *member) hold(m *Models) {
	m.read()
	k.remember(m.run, m.set)
	m.set = register.Set{}
}

// remember keeps the leaf's models, which the run releases at its end.
func (k *member) remember(r *run, models register.Set) {
	k.models, k.isRead, r.held = models, true, append(r.held, models)
}

// read returns the models in whose set a task is. Threads may call it once one goroutine has.
func (s *Set) read(r *run, x *Task) *member {
	known := s.member(r, x)
	if !known.isRead {
		m := r.all(nil)
		defer m.release()
		m.add(known.leaf)
		known.hold(m)
	}
	return known
}

// Shared returns an atom for the models that a function keeps, which is called
// once however often the atom is read.
func Shared(narrow func(m *Models)) Atom {
	return Atom{finder: SetOf(func(m *Models, _ *Task) { narrow(m) })}
}

package direct

import (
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
}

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
	defer m.release()
	s.narrow(m, x)
	known = new(member)
	s.members[id] = known
	// A posting is cheap to read again, or to probe.
	if only, ok := m.asLeaf(); ok && only.kind <= rareLeaf {
		known.leaf = only
		return known
	}
	known.hold(m)
	size := r.Segment.Len()
	if list, _, _ := known.models.Stored(); known.models.Sparse() {
		size = len(list)
	}
	if size == 0 {
		known.leaf = constant(false)
	} else {
		known.leaf = r.computed(size, size/512, func(*Models) register.Set { return known.models.Borrow() })
	}
	return known
}

// hold takes over a set of models for the rest of the run.
func (k *member) hold(m *Models) {
	m.read()
	k.models, k.isRead, m.run.held = m.set, true, append(m.run.held, m.set)
	m.set = register.Set{}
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

package interpret

import (
	"math/bits"

	"github.com/pqlc/pqlc/bench/internal/query"
)

// A set is some tasks in the current model.
type set struct {
	// own has a bit for each slot, and absent one for each literal task that the model lacks.
	own    []uint64
	absent uint64
}

func (s set) slots(yield func(int) bool) {
	for i, word := range s.own {
		for ; word != 0; word &= word - 1 {
			if !yield(i<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

func (s set) empty() bool { return !s.overlaps(s) }

func (s set) overlaps(other set) bool {
	common := s.absent & other.absent
	for i, word := range s.own {
		common |= word & other.own[i]
	}
	return common != 0
}

func (s set) within(other set) bool {
	extra := s.absent &^ other.absent
	for i, word := range s.own {
		extra |= word &^ other.own[i]
	}
	return extra == 0
}

// newSet returns an empty set that lasts until the next model.
func (m *Machine) newSet() set {
	words := (len(m.slots) + 63) >> 6
	if m.used+words > len(m.arena) {
		m.arena, m.used = make([]uint64, 2*len(m.arena)+words+64), 0
	}
	own := m.arena[m.used : m.used+words]
	m.used += words
	for i := 0; i < len(own); i++ { // nearly always one word, for which a call to clear costs more
		own[i] = 0
	}
	return set{own: own}
}

func (m *Machine) set(n *query.Node) set {
	switch n.Kind {
	case query.Own:
		s := m.newSet()
		for i := range s.own {
			s.own[i] = 1<<uint(len(m.slots)-i<<6) - 1
		}
		return s
	case query.Tasks:
		s := m.newSet()
		for _, arg := range n.Args {
			t := m.tasks[arg.Placeholder]
			if x := m.slot(t); x >= 0 {
				s.own[x>>6] |= 1 << (x & 63)
			} else {
				s.absent |= t.bit
			}
		}
		return s
	case query.Construction:
		return m.construct(n)
	default:
		return m.combine(n)
	}
}

func (m *Machine) construct(n *query.Node) set {
	c, xs := &m.columns[n.Predicate], m.set(n.Args[0])
	if len(n.Args) == 1 {
		for i := range xs.own {
			xs.own[i] &= c.words[int(c.offsets[m.model])+i]
		}
		return set{own: xs.own}
	}
	if xs.empty() {
		return xs
	}
	ys, all := m.set(n.Args[1]), n.Quantifier.AllOfSecond()
	if xs.absent != 0 && !m.relates(c, -1, ys, all) {
		xs.absent = 0
	}
	for x := range xs.slots {
		if !m.relates(c, x, ys, all) {
			xs.own[x>>6] &^= 1 << (x & 63)
		}
	}
	return xs
}

func (m *Machine) combine(n *query.Node) set {
	s := m.set(n.Args[0])
	if n.Kind != query.Union && s.empty() {
		return s
	}
	other := m.set(n.Args[1])
	for i := range s.own {
		s.own[i] = combineWords(n.Kind, s.own[i], other.own[i])
	}
	s.absent = combineWords(n.Kind, s.absent, other.absent)
	return s
}

func combineWords(kind query.Kind, a, b uint64) uint64 {
	switch kind {
	case query.Union:
		return a | b
	case query.Intersect:
		return a & b
	default:
		return a &^ b
	}
}

// member decides whether a task, which has slot x, is in a set, without building the set.
func (m *Machine) member(t task, x int, n *query.Node) bool {
	switch n.Kind {
	case query.Own:
		return x >= 0
	case query.Tasks:
		for _, arg := range n.Args {
			if m.tasks[arg.Placeholder] == t {
				return true
			}
		}
		return false
	case query.Construction:
		if !m.member(t, x, n.Args[0]) {
			return false
		}
		if len(n.Args) == 1 {
			return m.flag(&m.columns[n.Predicate], x)
		}
		return m.relates(&m.columns[n.Predicate], x, m.set(n.Args[1]), n.Quantifier.AllOfSecond())
	case query.Union:
		return m.member(t, x, n.Args[0]) || m.member(t, x, n.Args[1])
	case query.Intersect:
		return m.member(t, x, n.Args[0]) && m.member(t, x, n.Args[1])
	default:
		return m.member(t, x, n.Args[0]) && !m.member(t, x, n.Args[1])
	}
}

func (m *Machine) compare(n *query.Node) bool {
	left := m.set(n.Args[0])
	if (n.Kind == query.Overlaps || n.Kind == query.Subset) && left.empty() {
		return n.Kind == query.Subset
	}
	right := m.set(n.Args[1])
	switch n.Kind {
	case query.Overlaps:
		return left.overlaps(right)
	case query.Subset:
		return left.within(right)
	case query.ProperSubset:
		return left.within(right) && !right.within(left)
	default:
		return (left.within(right) && right.within(left)) == (n.Kind == query.Equals)
	}
}

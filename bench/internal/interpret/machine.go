// Package interpret is the baseline that pqlc is measured against: it walks a
// query's tree once for each model, over the same stored matrices.
//
// It is meant to be as good as that design gets. Labels are resolved once,
// conditions stop as soon as they are decided, sets are words that meet whole
// matrix rows, and nothing is allocated for a model.
package interpret

import (
	"slices"

	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// Absent, plus a number below 64 that tells such labels apart, stands for a label that a segment lacks.
const Absent = 1 << 31

// A Machine evaluates conditions in the models of one segment, on one goroutine.
type Machine struct {
	offsets []int32
	labels  []uint32
	columns []column // by predicate
	occurs  column

	tasks []task // by placeholder

	// The current model, its labels, and the room for its sets.
	model int
	slots []uint32
	arena []uint64
	used  int

	// Padding keeps the machines of two threads out of one cache line.
	_ [128]byte
}

// A column is the stored fact behind a predicate.
type column struct {
	offsets              []int32
	words                []uint64
	negated, firstOccurs bool
}

type task struct {
	label uint32
	// bit stands for the task in a set, in the models that lack it. Equal tasks share it.
	bit uint64
}

// NewMachine returns a machine without tasks.
func NewMachine(segment *index.Segment) *Machine {
	open := func(name string) (c column) {
		fact, ok := index.LookupFact(name)
		if !ok {
			panic("interpret: the index has no column " + name)
		}
		c.offsets, c.words = segment.Facts(fact)
		return c
	}
	m := &Machine{occurs: open("occurs")}
	m.offsets, m.labels = segment.Slots()
	for _, predicate := range ir.Predicates() {
		definition := predicate.Definition()
		c := open(definition.Fact)
		c.negated, c.firstOccurs = definition.Negated, definition.FirstOccurs
		m.columns = append(m.columns, c)
	}
	return m
}

// SetTasks gives each of at most 64 placeholders the number of a label.
func (m *Machine) SetTasks(labels []uint32) {
	m.tasks = m.tasks[:0]
	for _, label := range labels {
		m.tasks = append(m.tasks, task{label, 1 << slices.Index(labels, label)})
	}
}

// Holds evaluates a condition in one model.
func (m *Machine) Holds(condition *query.Node, model int) bool {
	m.model, m.slots, m.used = model, m.labels[m.offsets[model]:m.offsets[model+1]], 0
	return m.holds(condition)
}

func (m *Machine) holds(n *query.Node) bool {
	switch n.Kind {
	case query.Predicate:
		if n.Args[len(n.Args)-1].Kind == query.Task {
			return m.atom(n)
		}
		return m.macro(n)
	case query.Not:
		return !m.holds(n.Args[0])
	case query.And, query.Or:
		decisive := n.Kind == query.Or
		for _, arg := range n.Args {
			if m.holds(arg) == decisive {
				return decisive
			}
		}
		return !decisive
	case query.In:
		t := m.tasks[n.Args[0].Placeholder]
		return m.member(t, m.slot(t), n.Args[1])
	default:
		return m.compare(n)
	}
}

// slot returns the task's position among the model's labels, or -1. At these
// lengths a scan beats a binary search, whose branches cannot be predicted.
func (m *Machine) slot(t task) int { return slices.Index(m.slots, t.label) }

func (m *Machine) atom(n *query.Node) bool {
	c := &m.columns[n.Predicate]
	x := m.slot(m.tasks[n.Args[0].Placeholder])
	if len(n.Args) == 1 {
		return m.flag(c, x)
	}
	if c.firstOccurs && !m.flag(&m.occurs, x) {
		return false
	}
	if x < 0 {
		return c.negated
	}
	y := m.slot(m.tasks[n.Args[1].Placeholder])
	return (y >= 0 && m.flag(c, x*index.Stride(len(m.slots))+y)) != c.negated
}

// flag returns a bit of the model's fact, and false for a negative position.
func (m *Machine) flag(c *column, at int) bool {
	return at >= 0 && c.words[int(c.offsets[m.model])+at>>6]>>(at&63)&1 != 0
}

func (m *Machine) macro(n *query.Node) bool {
	c, q := &m.columns[n.Predicate], n.Quantifier
	if n.Args[0].Kind == query.Task {
		return m.relates(c, m.slot(m.tasks[n.Args[0].Placeholder]), m.set(n.Args[1]), q.AllOfSecond())
	}
	xs := m.set(n.Args[0])
	if len(n.Args) == 1 {
		flagged := set{own: c.words[c.offsets[m.model]:][:len(xs.own)]}
		if q.AllOfFirst() {
			return xs.within(flagged)
		}
		return xs.overlaps(flagged)
	}
	decisive := !q.AllOfFirst()
	if xs.empty() {
		return !decisive
	}
	ys := m.set(n.Args[1])
	if xs.absent != 0 && m.relates(c, -1, ys, q.AllOfSecond()) == decisive {
		return decisive
	}
	for x := range xs.slots {
		if m.relates(c, x, ys, q.AllOfSecond()) == decisive {
			return decisive
		}
	}
	return !decisive
}

// relates reports whether the predicate holds between slot x, or an absent task, and any or all of ys.
func (m *Machine) relates(c *column, x int, ys set, all bool) bool {
	if c.firstOccurs && !m.flag(&m.occurs, x) {
		return all && ys.empty()
	}
	// One y decides: one for which the fact holds, or else one for which it does not.
	seeksFact := all == c.negated
	if x < 0 {
		return (!seeksFact && !ys.empty()) != all
	}
	found := !seeksFact && ys.absent != 0
	// The bits of later rows, which share the word of a short one, fall outside ys.
	start := x * index.Stride(len(m.slots))
	words := c.words[int(c.offsets[m.model])+start>>6:]
	for i, y := range ys.own {
		row := words[i] >> (start & 63)
		if !seeksFact {
			row = ^row
		}
		found = found || row&y != 0
	}
	return found != all
}

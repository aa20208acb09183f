package direct

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// Flag holds where a fact about one task does.
func Flag(fact Fact, x *Task) Atom { return Atom{fact: fact, x: x, y: x} }

// Cell holds where a fact about two tasks does.
func Cell(fact Fact, x, y *Task) Atom { return Atom{fact: fact, x: x, y: y} }

// keepStored drops the models in which a stored fact fails, or if it is negated, holds.
func (m *Models) keepStored(a *Atom) {
	r, fact := m.run, a.fact.stored()
	xs, ys := r.labels(a.x), r.labels(a.y)
	isPresence := fact == facts.Occurs && !r.query.options.Unsound // a sound model has no dead label
	switch {
	case len(xs) == 0 || len(ys) == 0:
		m.add(constant(a.negated))
	case isPresence && (len(xs) == 1 || len(xs) > atom.ManyLabels):
		m.add(r.present(a.x).notIf(a.negated))
	case len(xs) == 1 && len(ys) == 1 && !fact.Derived():
		m.add(r.cell(atom.Cell{Fact: fact, X: xs[0], Y: ys[0]}).notIf(a.negated))
	case a.negated:
		m.dropSeveral(fact, a.x, a.y, isPresence)
	default:
		failing := m.Fork()
		failing.dropSeveral(fact, a.x, a.y, isPresence)
		m.Drop(failing)
	}
}

// cell reads a fact from a posting of its own, or else from the matrices of the models that have both labels.
func (r *run) cell(cell atom.Cell) leaf {
	switch access, posting := atom.Locate(r.Segment, cell); access {
	case atom.Nowhere:
		return constant(false)
	case atom.Transposed:
		l := r.posting(posting)
		l.cell, l.isCell = cell, true
		return l
	case atom.Rare:
		return leaf{kind: rareLeaf, posting: posting, cell: cell, size: posting.Len(), lacks: r.Segment.Len(), work: posting.Len() * scan.CellCost}
	}
	return r.testedAmongBoth(new(cell), r.posting(r.Segment.Posting(cell.X)), r.posting(r.Segment.Posting(cell.Y)))
}

func (r *run) testedAmongBoth(test scan.Test, x, y leaf) leaf {
	if y.size < x.size {
		x, y = y, x
	}
	return r.tested(test, x, y)
}

// dropSeveral drops the models in which a fact about tasks of several labels holds.
func (m *Models) dropSeveral(fact facts.Fact, x, y *Task, isPresence bool) {
	r := m.run
	if isPresence {
		for _, label := range r.ranked(x) {
			m.add(r.posting(label.Models).not())
		}
		return
	}
	test := &atom.Tasks{Fact: fact, X: x.labels, Y: y.labels, Sound: !r.query.options.Unsound}
	split, ok := atom.SplitFact(r.cells[:0], r.Segment, fact, r.ranked(x), r.ranked(y))
	if !ok {
		m.add(r.testedAmongBoth(test, r.present(x), r.present(y)).not())
		return
	}
	r.cells = split.Cells
	visited := r.intersected(split.Visited)
	for _, cell := range split.Cells {
		if !split.Overrides {
			m.add(r.cell(cell).not())
			continue
		}
		holding := m.Fork()
		holding.add(r.cell(cell))
		holding.add(visited.not())
		m.Drop(holding)
	}
	if len(split.Visited) > 0 {
		m.add(r.tested(test, visited).not())
	}
}

// intersected returns the models of some intersections, which are found once however often the leaf is read.
func (r *run) intersected(intersections atom.Intersections) leaf {
	if len(intersections) == 0 {
		return constant(false)
	}
	var all member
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

// present returns the models that have a label of a task.
func (r *run) present(t *Task) leaf {
	labels := r.labels(t)
	if len(labels) == 1 {
		l := r.posting(r.Segment.Posting(labels[0]))
		l.cell.X, l.isLabel = labels[0], true
		return l
	}
	return r.union(r.appendPostings(nil, t))
}

func (r *run) appendPostings(postings []index.Posting, t *Task) []index.Posting {
	for _, label := range r.labels(t) {
		postings = append(postings, r.Segment.Posting(label))
	}
	return postings
}

// Own holds where a task is in GetTasks(): it has one label, and the model has that.
func Own(x *Task) Atom { return Atom{finder: own{}, x: x} }

type own struct{}

func (own) find(r *run, x *Task) leaf {
	if !r.isSingle(x) {
		return constant(false)
	}
	return r.present(x)
}

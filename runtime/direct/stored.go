package direct

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/atom"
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
	case isPresence:
		absent := r.all(nil)
		for _, label := range xs {
			absent.add(r.withLabel(label).not())
		}
		m.add(absent.intoLeaf().notIf(!a.negated))
	case len(xs) > 1 || len(ys) > 1 || fact.Derived():
		m.add(r.source(r.reader.Lifted(fact, r.lasting(a.x), r.lasting(a.y))).notIf(a.negated))
	default:
		m.add(r.cell(atom.Cell{Fact: fact, X: xs[0], Y: ys[0]}).notIf(a.negated))
	}
}

func (r *run) cell(cell atom.Cell) leaf {
	posting, source := r.reader.Cell(cell)
	if source != nil {
		return r.source(source)
	}
	l := r.posting(posting)
	l.cell, l.isCell = cell, true
	return l
}

// present returns the models that have a label of a task.
func (r *run) present(t *Task) leaf {
	if labels := r.labels(t); len(labels) == 1 {
		return r.withLabel(labels[0])
	}
	return r.source(r.lasting(t))
}

func (r *run) withLabel(label uint32) leaf {
	l := r.posting(r.Segment.Posting(label))
	l.cell.X, l.isLabel = label, true
	return l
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

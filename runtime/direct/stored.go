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
	if fact != facts.Occurs || r.query.options.Unsound {
		m.add(r.reader.Fact(fact, a.x, a.y).notIf(a.negated))
		return
	}
	// A sound model has no dead label, so a task occurs wherever it is present.
	labels := r.labels(a.x)
	if len(labels) <= 1 || len(labels) > atom.ManyLabels {
		m.add(r.present(a.x).notIf(a.negated))
		return
	}
	absent := r.all(nil)
	for _, label := range r.ranked(a.x) {
		absent.add(r.posting(label.Models).not())
	}
	m.add(absent.intoLeaf().notIf(!a.negated))
}

// present returns the models that have a label of a task.
func (r *run) present(t *Task) leaf {
	if labels := r.labels(t); len(labels) == 1 {
		return r.withLabel(labels[0])
	}
	return r.union(r.appendPostings(nil, t))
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

package direct

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/check"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// An Atom is a condition that is read, or decided, in one step. The zero Atom holds everywhere.
type Atom struct {
	negated bool
	// An atom without a finder is a stored fact about x and y.
	fact   Fact
	x, y   *Task
	finder finder
}

// A finder looks up an atom, which may be about a task, in the run's segment.
type finder interface{ find(r *run, x *Task) leaf }

type finderFunc func(*run) leaf

func (f finderFunc) find(r *run, _ *Task) leaf { return f(r) }

func found(find func(*run) leaf) Atom { return Atom{finder: finderFunc(find)} }

// Not returns the atom that holds where this one fails.
func (a Atom) Not() Atom {
	a.negated = !a.negated
	return a
}

// Nowhere returns the atom that no model meets.
func Nowhere() Atom { return Atom{negated: true} }

func (r *run) find(a *Atom) leaf {
	switch {
	case a.finder != nil:
		return a.finder.find(r, a.x).notIf(a.negated)
	case a.x != nil:
		return r.stored(a.fact.stored(), a.x, a.y).notIf(a.negated)
	}
	return constant(!a.negated)
}

// Flag holds where a fact about one task does. The task must have one label.
func Flag(fact Fact, x *Task) Atom { return Atom{fact: fact, x: x, y: x} }

// Cell holds where a fact about two tasks does. Each must have one label.
func Cell(fact Fact, x, y *Task) Atom { return Atom{fact: fact, x: x, y: y} }

var errSeveralLabels = errors.New("a stored fact was asked about a task of several labels; use Holds")

// stored reads a fact from a posting of its own, or else from the matrices of the models that have both labels.
func (r *run) stored(fact facts.Fact, x, y *Task) leaf {
	xs := r.labels(x)
	if len(xs) == 0 {
		return constant(false)
	}
	switch ys := r.labels(y); {
	case len(ys) == 0:
		return constant(false)
	case len(xs) > 1 || len(ys) > 1:
		r.fail(errSeveralLabels)
		return constant(false)
	case fact == facts.Occurs && !r.query.options.Unsound:
		return r.present(x) // a sound model has no dead label
	}
	cell := atom.Cell{Fact: fact, X: xs[0], Y: y.labels[0]}
	switch access, posting := atom.Locate(r.Segment, cell); access {
	case atom.Nowhere:
		return constant(false)
	case atom.Transposed:
		return r.posting(posting)
	case atom.Rare:
		return leaf{kind: rareLeaf, posting: posting, cell: cell, size: posting.Len(), lacks: r.Segment.Len(), work: posting.Len() * scan.CellCost}
	}
	fewer, more := r.present(x), r.present(y)
	if more.size < fewer.size {
		fewer, more = more, fewer
	}
	return r.tested(new(cell), fewer, more)
}

// present returns the models that have a label of a task.
func (r *run) present(t *Task) leaf {
	labels := r.labels(t)
	if len(labels) == 1 {
		return r.posting(r.Segment.Posting(labels[0]))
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

// Location holds at or below a path. The query fails if the index has no such place.
func (q *Query) Location(path string) Atom {
	q.checks = append(q.checks, func() error { return check.Location(q.index, path) })
	return found(func(r *run) leaf {
		size := 0
		for part := range r.Segment.Ranges(path) {
			size += part.End - part.Start
		}
		if size == 0 || size == r.Segment.Len() {
			return constant(size > 0)
		}
		return r.computed(size, size/64, func(*Models) register.Set {
			outside := register.All
			for part := range r.Segment.Ranges(path) {
				outside = r.And(outside, r.Range(part.Start, part.End).Not())
			}
			return outside.Not()
		})
	})
}

// Text holds where an attribute stands to a text as an operator, such as "<=" or
// "LIKE", says. The query fails if no model has the attribute.
func (q *Query) Text(attribute, operator, text string) Atom {
	return q.compare(ir.Comparison{Attribute: attribute, Value: text}, operator)
}

// Number is like [Query.Text], but compares with the number that a numeral spells.
func (q *Query) Number(attribute, operator, numeral string) Atom {
	return q.compare(ir.Comparison{Attribute: attribute, Value: numeral, Numeric: true}, operator)
}

func (q *Query) compare(comparison ir.Comparison, operator string) Atom {
	for ; comparison.Operator.String() != operator; comparison.Operator++ {
		if comparison.Operator == ir.IsLike {
			q.err = cmp.Or(q.err, fmt.Errorf("there is no operator %q", operator))
			return Nowhere()
		}
	}
	condition, err := attribute.Compile(&comparison)
	q.err = cmp.Or(q.err, err)
	q.checks = append(q.checks, func() error { return attribute.Check(q.index, condition.Attribute) })
	return found(func(r *run) leaf {
		selection, err := condition.Select(r.Context, r.Segment, nil)
		if r.fail(err); selection.Test != nil {
			return r.tested(selection.Test).notIf(selection.Negated)
		}
		return r.union(selection.Postings).notIf(selection.Negated)
	})
}

package direct

import (
	"cmp"
	"fmt"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/check"
	"github.com/pqlc/pqlc/runtime/internal/register"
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

func (m *Models) keep(a *Atom) {
	switch {
	case a.finder != nil:
		m.add(a.finder.find(m.run, a.x).notIf(a.negated))
	case a.x != nil:
		m.keepStored(a)
	default:
		m.add(constant(!a.negated))
	}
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
				outside = r.WithoutRange(outside, part.Start, part.End)
			}
			return outside.Not()
		})
	})
}

// Text holds where an attribute stands to a text as an operator, such as "<=" or
// "LIKE", says. If the text is an ISO date, the values are read as dates. The query
// fails if no model has the attribute.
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
	columns := &attribute.Columns{Index: q.index}
	condition, err := columns.Compile(&comparison)
	q.err = cmp.Or(q.err, err)
	q.checks = append(q.checks, func() error { return attribute.Check(q.index, condition.Attribute) })
	return found(func(r *run) leaf {
		selection, err := condition.Select(r.Context, r.Segment, nil)
		r.fail(err)
		if selection.Test != nil {
			return r.tested(selection.Test).notIf(selection.Negated)
		}
		return r.union(selection.Postings).notIf(selection.Negated)
	})
}

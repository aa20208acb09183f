package atom

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// Lifted is a fact about tasks of any number of labels. As a [Source] it reads the cells of the
// single labels, which decide most models, and then visits the rest. It is also the test of that visit.
type Lifted struct {
	Fact facts.Fact
	X, Y *Task
	// lookups is about the nanoseconds that reading the cells takes at least. It is zero where visiting every model with both tasks is quicker.
	lookups int
	reader  Reader
}

// Lifted returns a fact about two tasks that are not empty. A unary fact gets its task twice.
func (r *Reader) Lifted(fact facts.Fact, x, y *Task) *Lifted {
	l := &Lifted{Fact: fact, X: x, Y: y, reader: *r}
	cells := int64(len(x.Numbers))
	if !fact.Unary() {
		cells *= int64(len(y.Numbers))
	}
	work := cells * lookupCost
	if !fact.HoldsForSomePair() {
		work = 2*work + int64(x.uses-x.commonest+y.uses-y.commonest)/2
	}
	if !r.WithoutLifting && work < int64(min(x.uses, y.uses, r.Segment.Len()))*scan.BoundCost {
		l.lookups = int(work)
	}
	return l
}

// ReadsCells reports whether the cells of single labels spare visits.
func (l *Lifted) ReadsCells() bool { return l.lookups > 0 }

// Estimate implements [Source]. It guesses that all labels are independent.
func (l *Lifted) Estimate(models int) (size, work int) {
	size = min(l.X.uses, models)
	if !l.Fact.Unary() {
		size = 1 + size*min(l.Y.uses, models)/models
	}
	switch {
	case !l.ReadsCells():
		return size, min(l.X.uses, l.Y.uses) + size*scan.BoundCost
	case l.Fact.HoldsForSomePair():
		return size, l.lookups + size/2
	case l.Fact.Derived():
		return size, l.lookups + 8*size
	}
	return size, l.lookups + 2*size
}

// Read implements [Source].
func (l *Lifted) Read(s *scan.Scanner, candidates register.Set) register.Set {
	if !l.ReadsCells() || candidates.Sparse() && candidates.Len()*scan.BoundCost < l.lookups {
		return s.Keep(s.Candidates(l.withBoth(s, candidates.Borrow())), l)
	}
	b := cells{s, &l.reader, candidates.Borrow()}.bound(l.Fact, l.X, l.Y)
	open := s.Candidates(s.And(b.open, candidates.Borrow()))
	decided := s.And(b.holding, open.Borrow().Not())
	return s.Or(decided, s.Keep(open, l))
}

// withBoth consumes a set of models that are to be visited, and drops most of those that lack a task.
func (l *Lifted) withBoth(s *scan.Scanner, models register.Set) register.Set {
	rarer, other := l.X, l.Y
	if other.uses < rarer.uses {
		rarer, other = other, rarer
	}
	if models = rarer.narrow(s, models); other == rarer {
		return models
	}
	return other.narrow(s, models)
}

// Cost implements [scan.Test].
func (*Lifted) Cost() int { return scan.BoundCost }

// Sweeps implements [scan.Test].
func (*Lifted) Sweeps() bool { return false }

// Run implements [scan.Test].
func (l *Lifted) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	tasks := []*stored.Labels{&l.X.Labels, &l.Y.Labels}
	if l.X == l.Y {
		tasks = tasks[:1]
	}
	return w.Block.Each(w.Segment, models, passed, tasks, !l.reader.Unsound, func(view *stored.View, slots []stored.Slots) (bool, error) {
		return w.Decider.Decide(w.Context, view, l.Fact, slots[0], slots[len(slots)-1])
	})
}

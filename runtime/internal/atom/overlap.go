package atom

import (
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// An Overlap is the models that have a label of X and, unless it is nil, one of Y.
type Overlap struct{ X, Y []Label }

// Overlaps is the union of its elements.
type Overlaps []Overlap

// Estimate guesses the number of models, among so many, and the nanoseconds to find them.
func (overlaps Overlaps) Estimate(models int) (size, work int) {
	for _, o := range overlaps {
		x, y := uses(o.X), models
		if o.Y != nil {
			y = min(uses(o.Y), models)
		}
		size, work = size+1+x*y/models, work+min(x, y)*(1+len(o.Y))
	}
	return min(size, models), work
}

func uses(labels []Label) (count int) {
	for i := range labels {
		count += labels[i].Models.Len()
	}
	return count
}

// Read returns those of the candidates that are in the overlaps, and leaves the candidates as they are.
func (overlaps Overlaps) Read(s *scan.Scanner, candidates register.Set) register.Set {
	outside := register.All
	for _, o := range overlaps {
		if o.Y != nil && uses(o.Y) < uses(o.X) {
			o.X, o.Y = o.Y, o.X
		}
		models := withAny(s, candidates.Borrow(), o.X)
		if o.Y != nil {
			models = withAny(s, models, o.Y)
		}
		outside = s.And(outside, models.Not())
	}
	return outside.Not()
}

// withAny consumes a set, and returns its models that have any of some labels.
func withAny(s *scan.Scanner, models register.Set, labels []Label) register.Set {
	if len(labels) == 1 || models.KnownEmpty() {
		return s.AndPosting(models, &labels[0].Models, false)
	}
	without := register.All
	if !models.Sparse() || models.Len()*len(labels) > 2*uses(labels) {
		for i := range labels {
			without = s.AndPosting(without, &labels[i].Models, true)
		}
		return s.And(models, without.Not())
	}
	// Looking a few models up in each posting spares reading the postings.
	for i := range labels {
		without = s.And(without, s.AndPosting(models.Borrow(), &labels[i].Models, false).Not())
	}
	s.Release(models)
	return without.Not()
}

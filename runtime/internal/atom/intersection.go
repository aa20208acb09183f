package atom

import (
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// An Intersection is the models that have a label of X and, unless it is nil, one of Y.
type Intersection struct{ X, Y []Label }

// Intersections is the union of its elements.
type Intersections []Intersection

// Estimate guesses the number of models, among so many, and the nanoseconds to find them.
func (intersections Intersections) Estimate(models int) (size, work int) {
	for _, o := range intersections {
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

// Read returns those of the candidates that are in the intersections, and leaves the candidates as they are.
func (intersections Intersections) Read(s *scan.Scanner, candidates register.Set) register.Set {
	outside := register.All
	for _, o := range intersections {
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

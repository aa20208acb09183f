package atom

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// ManyLabels is the number of labels above which a task is one [Source], and not a posting for each label.
const ManyLabels = 64

// lookupCost is about the nanoseconds that it takes to find a posting, and to start reading it.
const lookupCost = 150

// A Task is the labels that one segment has of a task. As a [Source] it is the models that have one of them.
type Task struct {
	stored.Labels
	// uses estimates the models of its labels, added up, and commonest those of the commonest one.
	uses, commonest int
	// room backs the labels of most tasks, which saves an allocation.
	room [4]uint32
}

// sampledLabels is the most labels of a task whose models are counted. The labels may be millions.
const sampledLabels = 4096

// Task returns the task of some ascending labels, which it copies.
func (r *Reader) Task(numbers []uint32) *Task {
	t := new(Task)
	t.Labels = stored.LabelsOf(append(t.room[:0], numbers...))
	step := 1 + len(numbers)/sampledLabels
	for i := 0; i < len(numbers); i += step {
		posting := r.Segment.Posting(numbers[i])
		t.uses, t.commonest = t.uses+step*posting.Len(), max(t.commonest, posting.Len())
	}
	return t
}

// isMostlyOneLabel reports whether so few models have two of the labels, as a rule, that
// visiting them costs less than reading more cells. So it is for a label with rare variants.
func (t *Task) isMostlyOneLabel(segment *index.Segment) bool {
	const fewVisits = 256
	return int64(t.uses-t.commonest)*int64(t.uses) <= fewVisits*int64(segment.Len())
}

// Estimate implements [Source].
func (t *Task) Estimate(models int) (size, work int) {
	return min(t.uses, models), t.uses + len(t.Numbers)*lookupCost
}

// Read implements [Source].
func (t *Task) Read(s *scan.Scanner, candidates register.Set) register.Set {
	var union register.Union
	for i := 0; i < len(t.Numbers) && s.Proceeds(); i++ {
		posting := s.Segment.Posting(t.Numbers[i])
		s.AddPosting(&union, &posting, candidates)
	}
	return union.Set
}

// narrow consumes a set of models that are to be visited, and drops those that lack the task, unless visiting them is quicker.
func (t *Task) narrow(s *scan.Scanner, models register.Set) register.Set {
	visits := s.Count(models)
	if visits*scan.BoundCost < min(t.uses, visits*len(t.Numbers))+len(t.Numbers)*lookupCost {
		return models
	}
	return s.And(models, t.Read(s, models.Borrow()))
}

// AreDistinct reports whether some tasks have one label each, and different ones.
func AreDistinct[T any](tasks []T, labels func(T) []uint32) bool {
	for i, t := range tasks {
		same := func(other T) bool { return slices.Equal(labels(other), labels(t)) }
		if len(labels(t)) != 1 || slices.ContainsFunc(tasks[:i], same) {
			return false
		}
	}
	return true
}

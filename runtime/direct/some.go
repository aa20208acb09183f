package direct

import (
	"slices"
	"sync"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// Most sets of labels are about a literal task, and in the many models that
// lack it they are simpler, or empty. To learn which, the set's function is
// first called on a block of no models, where it only folds constants. So the
// cost follows the postings of the tasks, as that of a bound plan does.

// Some holds where a set of labels is not empty. The function is called for
// each block of models, perhaps on several goroutines at once.
func Some(labels func(b *Block) Slots) Atom { return Atom{finder: labelsFunc(labels)} }

type labelsFunc func(*Block) Slots

// A sweep is a test of whether a set of labels is empty.
type sweep struct {
	run    *run
	labels labelsFunc
	absent func(*Task) bool
	// result is the set, if it is a constant. It took so many registers.
	result    Slots
	registers int
	// scattered is set if the set is about tasks that the models may have.
	scattered bool
}

// try calls the function without models. It returns the tasks that the function mentions.
func (r *run) try(labels labelsFunc, absent func(*Task) bool) (*sweep, []*Task) {
	b := &Block{run: r, absent: absent, collects: absent == nil}
	result := labels(b)
	return &sweep{r, labels, absent, result, b.steps.Used, len(b.mentioned) > 0}, b.mentioned
}

func everyTask(*Task) bool { return true }

// fewTasks is the number of tasks up to which each is tried as the only one absent.
const fewTasks = 4

func (labels labelsFunc) find(r *run, _ *Task) leaf {
	inside, tasks := r.try(labels, nil)
	if len(tasks) == 0 || inside.isConstant() {
		return inside.among()
	}
	outside, _ := r.try(labels, everyTask)
	anchor := r.withAny(tasks)
	if outside.result.ref != slots.None {
		return r.either(inside.among(anchor), outside.among(anchor.not()))
	}
	for i := 0; i < len(tasks) && 1 < len(tasks) && len(tasks) <= fewTasks; i++ {
		without, _ := r.try(labels, func(t *Task) bool { return t == tasks[i] })
		if one := r.withAny(tasks[i : i+1]); without.result == outside.result && one.size < anchor.size {
			anchor = one
		}
	}
	return inside.among(anchor)
}

// withAny returns the models that have a label, or a value, of any of the tasks.
func (r *run) withAny(tasks []*Task) leaf {
	i := slices.IndexFunc(tasks, func(t *Task) bool { return t.holders != nil })
	if i < 0 {
		var postings []index.Posting
		for _, t := range tasks {
			postings = r.appendPostings(postings, t)
		}
		return r.union(postings)
	}
	holders := tasks[i].holders
	bitmap := r.computed(int(holders.Count()), 0, func(*Models) register.Set { return register.Bitmap(holders) })
	return r.either(bitmap, r.withAny(slices.Concat(tasks[:i], tasks[i+1:])))
}

// either returns the union of two leaves.
func (r *run) either(a, b leaf) leaf {
	notA, notB := a.not(), b.not()
	union := r.computed(a.size+b.size, a.work+b.work, func(m *Models) register.Set {
		return m.and(m.and(register.All, &notA), &notB).Not()
	})
	union.costly = a.costly || b.costly
	return union
}

func (s *sweep) isConstant() bool { return s.result.ref.Step() == 0 }

// among returns the models that are in the guard, if one is given, and whose set is not empty.
func (s *sweep) among(guard ...leaf) leaf {
	r := s.run
	switch {
	case !s.isConstant():
		return r.tested(s, guard...)
	case s.result.ref.Negated():
		return constant(false)
	}
	return r.computed(r.Segment.Len(), r.Segment.Len()/64, func(m *Models) register.Set {
		labelled := r.Labelled()
		for i := range guard {
			labelled = m.and(labelled, &guard[i])
		}
		return labelled
	})
}

func (s *sweep) Cost() int {
	if s.scattered {
		return 2*s.registers + scan.CellCost
	}
	return 2 + 2*s.registers
}

func (s *sweep) Sweeps() bool { return !s.scattered }

func (s *sweep) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	return s.each(w, models, func(result []uint64, models []uint32, width int) error {
		if width == 1 {
			kernel.NonZero(passed, result)
		} else {
			passed[0] = scan.Passed(bitset.From(result).Any())
		}
		passed = passed[len(models):]
		return nil
	})
}

var blocks = sync.Pool{New: func() any { return new(Block) }}

func (s *sweep) each(w *scan.Worker, models []uint32, use func(result []uint64, models []uint32, width int) error) error {
	b := blocks.Get().(*Block)
	defer func() {
		*b = Block{}
		blocks.Put(b)
	}()
	b.run, b.absent = s.run, s.absent
	return b.steps.Each(w, models, s.registers, func() slots.Ref { return s.labels(b).ref }, use)
}

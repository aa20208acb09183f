package explain

import (
	"cmp"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A modelTask is a literal task or one of the model's labels, as the model knows it.
type modelTask struct {
	text string
	// labels are normalised and sorted.
	labels []string
	// occurring are the slots of those labels that some run has.
	occurring []int
	// order puts the literal tasks first, as the program lists them, and then the model's labels.
	order uint
	// identity is the same for equal tasks. It is the order of one of them.
	identity uint
}

func (t *modelTask) has(label string) bool {
	_, found := slices.BinarySearch(t.labels, nets.Normalize(label))
	return found
}

// ownTasks returns the model's labels, each as a task: GetTasks().
func (e *explainer) ownTasks(relations *nets.Relations) taskSet {
	own := make(taskSet, len(relations.Labels))
	for slot := range own {
		order := uint(len(e.tasks) + slot)
		own[slot] = &modelTask{
			text: ir.Task{Label: relations.Spellings[slot]}.String(), labels: relations.Labels[slot : slot+1],
			occurring: e.model.AppendOccurring(nil, e.model.Labels[slot:slot+1]), order: order, identity: order,
		}
	}
	return own
}

func (e *explainer) literal(id ir.TaskID) *modelTask {
	if e.literals[id] != nil {
		return e.literals[id]
	}
	resolved := &e.tasks[id]
	t := &modelTask{text: e.program.Tasks[id].String(), labels: resolved.Labels, order: uint(resolved.Same), identity: uint(resolved.Same)}
	for _, own := range e.own {
		if _, found := slices.BinarySearch(t.labels, own.labels[0]); !found {
			continue
		}
		if t.occurring = append(t.occurring, own.occurring...); len(t.labels) == 1 {
			t.identity = own.identity
		}
	}
	e.literals[id] = t
	return t
}

// A taskSet is tasks of which no two are equal, by their order. It never changes.
type taskSet []*modelTask

// union keeps, of equal tasks, the one that comes first: the query's spelling before the model's.
func union(sets ...taskSet) taskSet {
	all := slices.Concat(sets...)
	slices.SortFunc(all, func(x, y *modelTask) int { return cmp.Compare(x.order, y.order) })
	var seen bitset.BitSet
	return slices.DeleteFunc(all, func(t *modelTask) bool {
		repeated := seen.Test(t.identity)
		seen.Set(t.identity)
		return repeated
	})
}

// membership returns a test of whether a task equals one of the set.
func (s taskSet) membership() func(*modelTask) bool {
	var members bitset.BitSet
	for _, t := range s {
		members.Set(t.identity)
	}
	return func(t *modelTask) bool { return members.Test(t.identity) }
}

func (s taskSet) where(keep func(*modelTask) bool) (kept taskSet) {
	for _, t := range s {
		if keep(t) {
			kept = append(kept, t)
		}
	}
	return kept
}

// distinguishable keeps just one of the tasks that do not occur, as no predicate tells those apart.
func (s taskSet) distinguishable() taskSet {
	absent := slices.IndexFunc(s, func(t *modelTask) bool { return len(t.occurring) == 0 })
	return s.where(func(t *modelTask) bool { return len(t.occurring) > 0 || t == s[absent] })
}

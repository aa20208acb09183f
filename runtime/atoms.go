package runtime

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A localTask is a task as one segment knows it.
type localTask struct {
	resolved bool
	// single tasks have one label in the whole index, and so can equal a task of GetTasks().
	single bool
	// labels are the numbers of those labels that the segment has, ascending.
	labels []uint32
	// present, occurs and own are bound on first use, and zero until then.
	present, occurs lazyRef
	own             slotRef
}

// A lazyRef is a ref plus one, so that its zero value means "not bound yet".
type lazyRef ref

func (l lazyRef) get() (r ref, bound bool) { return ref(l - 1), l != 0 }

func (l *lazyRef) set(r ref) ref {
	*l = lazyRef(r + 1)
	return r
}

// absentTask stands for any task that a model lacks: no predicate tells them apart.
func (b *binder) absentTask() ir.TaskID { return ir.TaskID(len(b.plan.tasks)) }

func (b *binder) task(id ir.TaskID) *localTask {
	if id == b.absentTask() {
		return &b.tasks[id]
	}
	global := &b.plan.tasks[id]
	t := &b.tasks[global.same]
	if !t.resolved {
		start := len(b.numbers)
		for _, label := range global.labels {
			if number, ok := b.segment.FindLabel(label); ok {
				b.numbers = append(b.numbers, number)
			}
		}
		*t = localTask{resolved: true, single: len(global.labels) == 1, labels: b.numbers[start:]}
	}
	return t
}

// present returns the models that have a label of the task.
func (b *binder) present(t *localTask) ref {
	if r, bound := t.present.get(); bound {
		return r
	}
	j := b.beginOr()
	for _, label := range t.labels {
		b.push(&j, b.posting(b.segment.Posting(label)))
	}
	return t.present.set(b.end(j))
}

// occurs returns the models in which the task can occur.
func (b *binder) occurs(t *localTask) ref {
	if !b.plan.options.Unsound {
		return b.present(t) // a sound model has no dead label
	}
	if r, bound := t.occurs.get(); bound {
		return r
	}
	return t.occurs.set(b.stored(occurs, t, t))
}

// holds returns the models in which a predicate holds. A unary one gets its task twice.
func (b *binder) holds(p *predicate, x, y *localTask) ref {
	r := b.fact(p.fact, x, y).unless(p.Negated)
	switch {
	case p.FirstOccurs:
		return b.and(b.occurs(x), r)
	case b.mode == strict && p.Vacuous():
		return b.and(b.fact(together, x, y), r)
	}
	return r
}

func (b *binder) fact(fact index.Fact, x, y *localTask) ref {
	if fact == occurs {
		return b.occurs(x)
	}
	return b.stored(fact, x, y)
}

// stored picks the cheapest way to a fact: from the postings alone, from
// transposed bitmaps, or from the matrices of the models that have both tasks.
func (b *binder) stored(fact index.Fact, x, y *localTask) ref {
	if len(x.labels) == 0 || len(y.labels) == 0 {
		return noModel
	}
	if len(x.labels) == 1 && len(y.labels) == 1 {
		return b.storedPair(fact, x, y)
	}
	if r, ok := b.transposedUnion(fact, x, y); ok {
		return r
	}
	test := &taskTest{fact: fact, x: slices.Clone(x.labels), y: slices.Clone(y.labels)}
	return b.filter(b.and(b.present(x), b.present(y)), test)
}

func (b *binder) storedPair(fact index.Fact, x, y *localTask) ref {
	c := cell{fact, x.labels[0], y.labels[0]}
	fewer, more := b.segment.Posting(c.x), b.segment.Posting(c.y)
	if more.Len() < fewer.Len() {
		fewer, more = more, fewer
	}
	if models, rare := fewer.List(); rare {
		if others, rare := more.List(); rare && !overlap(models, others) {
			return noModel
		}
		return b.add(node{kind: rareNode, posting: fewer, cell: c, size: len(models), lacks: b.models, work: len(models) * cellCost})
	}
	if posting, ok := b.segment.Transposed(fact, c.x, c.y); ok {
		return b.posting(posting)
	}
	return b.filter(b.and(b.present(x), b.present(y)), new(c))
}

func overlap(a, b []uint32) bool {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			return true
		}
	}
	return false
}

// maxUnionPairs is the most pairs of labels for which one bitmap each beats one pass over the matrices.
const maxUnionPairs = 32

// transposedUnion binds a fact about tasks of several labels as the union of
// that fact for each pair of labels, where that is right and one pair is transposed.
func (b *binder) transposedUnion(fact index.Fact, x, y *localTask) (ref, bool) {
	if !holdsForSomePair(fact) || len(x.labels)*len(y.labels) > maxUnionPairs || !b.hasFrequent(x) || !b.hasFrequent(y) {
		return noModel, false
	}
	ys := make([]localTask, len(y.labels))
	for k := range ys {
		ys[k].labels = y.labels[k : k+1]
	}
	j := b.beginOr()
	for i := range x.labels {
		one := &localTask{labels: x.labels[i : i+1]}
		if fact.Unary() {
			b.push(&j, b.storedPair(fact, one, one))
			continue
		}
		for k := range ys {
			b.push(&j, b.storedPair(fact, one, &ys[k]))
		}
	}
	return b.end(j), true
}

func (b *binder) hasFrequent(t *localTask) bool {
	return slices.ContainsFunc(t.labels, func(label uint32) bool {
		posting := b.segment.Posting(label)
		_, rare := posting.List()
		return !rare
	})
}

// executes leaves to the search only the models whose matrices allow the
// pattern: each task can occur, and each can come before the next.
func (b *binder) executes(pattern []ir.TaskID) ref {
	test := &traceTest{steps: b.plan.steps(pattern)}
	guard := b.beginAnd()
	var previous *localTask
	for _, id := range pattern {
		if id == ir.Wildcard {
			test.open = true
			continue
		}
		t := b.task(id)
		test.labels = append(test.labels, t.labels...)
		b.push(&guard, b.occurs(t))
		if previous != nil && !guard.decided {
			before := b.fact(index.Fact(nets.CausalPair), previous, t)
			b.push(&guard, b.or(before, b.fact(index.Fact(nets.ConcurrentPair), previous, t)))
		}
		previous = t
	}
	if previous == nil && test.open {
		return b.end(guard) // every model in scope has a run
	}
	slices.Sort(test.labels)
	return b.filter(b.end(guard), test)
}

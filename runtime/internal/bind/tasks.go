package bind

import (
	"iter"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/slots"
)

// A localTask is a task as one segment knows it.
type localTask struct {
	resolved bool
	// single tasks have one label in the whole index, and so can equal a task of GetTasks().
	single bool
	// labels are the numbers of those labels that the segment has, ascending.
	labels []uint32
	// lasting is a copy of the labels that outlives the binder. It is made on first use.
	lasting *atom.Task
	// present, occurs and own are bound on first use, and zero until then.
	present, occurs lazyRef
	own             slots.Ref
}

// A lazyRef is a ref plus one, so that its zero value means "not bound yet".
type lazyRef graph.Ref

func (l lazyRef) get() (r graph.Ref, bound bool) { return graph.Ref(l - 1), l != 0 }

func (l *lazyRef) set(r graph.Ref) graph.Ref {
	*l = lazyRef(r + 1)
	return r
}

// absentTask stands for any task that a model lacks: no predicate tells them apart.
func (b *binder) absentTask() ir.TaskID { return ir.TaskID(len(b.query.Tasks)) }

func (b *binder) task(id ir.TaskID) *localTask {
	if id == b.absentTask() {
		return &b.tasks[id]
	}
	global := &b.query.Tasks[id]
	t := &b.tasks[global.Same]
	if global.HasAll {
		t = &b.tasks[b.absentTask()+1]
	}
	if !t.resolved {
		start := len(b.numbers)
		b.numbers = global.AppendNumbers(&b.meter, b.numbers, b.segment)
		*t = localTask{resolved: true, single: len(global.Labels) == 1, labels: b.numbers[start:]}
	}
	return t
}

// size returns the number of labels. A nil task stands for a slot, which is one.
func (t *localTask) size() int {
	if t == nil {
		return 1
	}
	return len(t.labels)
}

func (b *binder) lasting(t *localTask) *atom.Task {
	if t.lasting == nil {
		t.lasting = b.reader.Task(t.labels)
		b.meter.Charge(t.lasting.Bytes())
	}
	return t.lasting
}

// labelsOf returns the labels of some tasks in ascending order, each once.
func (b *binder) labelsOf(tasks iter.Seq[*localTask]) (labels []uint32) {
	distinct := 0
	for t := range tasks {
		// Many tasks may have the same labels, so repeats go before they pile up.
		if labels = append(labels, t.labels...); len(labels) > 2*distinct+atom.ManyLabels && b.allowed() {
			slices.Sort(labels)
			labels = slices.Compact(labels)
			distinct = len(labels)
		}
		if b.meter.Err() != nil {
			return nil
		}
	}
	slices.Sort(labels)
	b.meter.Charge(4 * cap(labels))
	return slices.Compact(labels)
}

// present returns the models that have a label of the task.
func (b *binder) present(t *localTask) graph.Ref {
	if r, bound := t.present.get(); bound {
		return r
	}
	if len(t.labels) > atom.ManyLabels {
		return t.present.set(b.Computed(b.lasting(t)))
	}
	j := b.BeginOr()
	for _, label := range t.labels {
		b.Push(&j, b.Present(label))
	}
	return t.present.set(b.End(j))
}

// occurs returns the models in which the task can occur.
func (b *binder) occurs(t *localTask) graph.Ref {
	if !b.query.Unsound {
		return b.present(t) // a sound model has no dead label
	}
	if r, bound := t.occurs.get(); bound {
		return r
	}
	return t.occurs.set(b.stored(facts.Occurs, t, t))
}

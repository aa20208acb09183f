package direct

import (
	"cmp"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/atom"
)

// A Task is a set of labels, or of the values of a property. It is resolved
// once for the index, and looked up once in each segment.
type Task struct {
	id ir.TaskID
	// The rest is about this segment.
	segment *index.Segment
	labels  []uint32
	room    [1]uint32
	lasting *atom.Task
	// For values, positions are the slots that have one, and holders their models if those are few.
	positions, holders *bitset.BitSet
}

// An Alternative is one of the ways to write a task, which "|" joins.
type Alternative struct{ task ir.Task }

// Label is "label".
func Label(label string) Alternative { return Alternative{ir.Task{Label: label}} }

// Similar is ~"label".
func Similar(label string) Alternative { return Alternative{ir.Task{Label: label, Match: ir.Similar}} }

// SimilarAt is "label"[threshold].
func SimilarAt(label string, threshold float64) Alternative {
	return Alternative{ir.Task{Label: label, Match: ir.AtThreshold, Threshold: threshold}}
}

// Like is LIKE "pattern".
func Like(pattern string) Alternative { return Alternative{ir.Task{Label: pattern, Match: ir.Like}} }

// Task returns the task that has the labels of each alternative.
func (q *Query) Task(first Alternative, others ...Alternative) *Task {
	written := first.task
	for _, other := range slices.Backward(others) {
		next := other.task
		next.Or, written.Or = written.Or, &next
	}
	if len(q.room) == 0 {
		q.room = make([]Task, 2*len(q.written))
		q.written = slices.Grow(q.written, len(q.room))
	}
	t := &q.room[0]
	t.id, q.room, q.written = ir.TaskID(len(q.written)), q.room[1:], append(q.written, written)
	return t
}

// Values is like [Query.Task], for the values of a property such as "Role".
func (q *Query) Values(property string, first Alternative, others ...Alternative) *Task {
	var err error
	first.task.Property, err = ir.ParseProperty(property)
	stored, _ := index.LookupProperty(string(first.task.Property))
	q.err, q.checks = cmp.Or(q.err, err), append(q.checks, func() error { return q.index.RequireProperty(stored) })
	return q.Task(first, others...)
}

// labels returns the numbers of those of a task's labels that the segment has, ascending.
func (r *run) labels(t *Task) []uint32 {
	if t.segment == r.Segment {
		return t.labels
	}
	resolved := &r.query.resolved[t.id]
	if resolved.HasAll && r.withAll != nil {
		t.segment, t.labels, t.lasting = r.Segment, r.withAll.labels, r.lasting(r.withAll)
		return t.labels
	}
	if resolved.HasAll {
		r.withAll = t
	}
	meter := r.query.meter()
	t.segment, t.labels, t.lasting = r.Segment, resolved.AppendNumbers(&meter, t.room[:0], r.Segment), nil
	r.fail(meter.Err())
	return t.labels
}

func (r *run) lasting(t *Task) *atom.Task {
	if labels := r.labels(t); t.lasting == nil {
		t.lasting = r.reader.Task(labels)
	}
	return t.lasting
}

// Single reports whether none of some tasks has more than one label here, as the facts about neighbours and repeats require.
func (m *Models) Single(tasks ...*Task) bool {
	return !slices.ContainsFunc(tasks, func(t *Task) bool { return len(m.run.labels(t)) > 1 })
}

// Distinct reports whether some tasks have one label each here, and different ones.
func (m *Models) Distinct(tasks ...*Task) bool { return atom.AreDistinct(tasks, m.run.labels) }

// isSingle reports whether a task has one label in the whole index, and so can equal a task of GetTasks().
func (r *run) isSingle(t *Task) bool { return len(r.query.resolved[t.id].Labels) == 1 }

// same returns a number that equal tasks share.
func (r *run) same(t *Task) ir.TaskID { return r.query.resolved[t.id].Same }

// A List is the tasks in a pair of braces.
type List struct {
	Tasks []*Task
	// sorted has the numbers that [run.same] gives the tasks of a long list.
	sorted []ir.TaskID
	// singles is the single tasks' labels in one segment, as a task.
	singles Task
}

// ListOf returns a list of tasks.
func ListOf(tasks ...*Task) *List { return &List{Tasks: tasks} }

// Has holds everywhere if the list has a task equal to x, and else nowhere.
func (l *List) Has(x *Task) Atom { return Atom{finder: l, x: x} }

// shortList is the number of tasks up to which looking at each beats sorting them.
const shortList = 16

func (l *List) find(r *run, x *Task) leaf {
	wanted := r.same(x)
	if len(l.Tasks) <= shortList {
		return constant(slices.ContainsFunc(l.Tasks, func(t *Task) bool { return r.same(t) == wanted }))
	}
	if l.sorted == nil {
		for _, t := range l.Tasks {
			l.sorted = append(l.sorted, r.same(t))
		}
		slices.Sort(l.sorted)
	}
	_, found := slices.BinarySearch(l.sorted, wanted)
	return constant(found)
}

func (r *run) singles(l *List) *Task {
	if all := &l.singles; all.segment != r.Segment {
		all.segment, all.labels = r.Segment, all.labels[:0]
		for _, t := range l.Tasks {
			if r.isSingle(t) {
				all.labels = append(all.labels, r.labels(t)...)
			}
		}
		slices.Sort(all.labels)
		all.labels = slices.Compact(all.labels)
	}
	return &l.singles
}

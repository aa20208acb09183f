// Package task resolves the tasks of a program to the labels of an index.
//
// A task is a set of labels, and two tasks are equal when their sets are. For a
// similar task or a LIKE that set is known only once the program meets an
// index, so this is the first step of binding. An exact task costs one
// normalisation, and any other a look-up among the index's labels.
package task

import (
	"cmp"
	"context"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// A Task is one of a program's tasks, resolved against a whole index. If it is
// a task of a property, its labels are that property's values.
type Task struct {
	// Labels are normalised and sorted. They include each label that is
	// written, whether or not a model has it, and may be none for a LIKE. Other plans may share them.
	Labels []string
	// Matched says of each alternative whether it is similar or a LIKE, and took in a label. It is nil for a plain label.
	Matched []bool
	// Same is the first task of the program that has these labels.
	Same ir.TaskID
	// HasAll says that the index has several labels, and the task takes in them all. No model tells two such tasks apart.
	HasAll bool
	// plain backs the Labels of a plain label, and matchedRoom a short Matched, which saves allocations.
	matchedRoom [3]bool
	plain       [1]string
}

// Options say which labels a similar task takes in.
type Options struct {
	Similarity index.Similarity
	// Threshold is for the tasks that do not give their own.
	Threshold float64
}

func (o *Options) threshold(part ir.Task) float64 {
	if part.Match == ir.AtThreshold {
		return part.Threshold
	}
	return o.Threshold
}

// Resolve returns a task for each that is written. It charges the meter for the labels that they take in.
func Resolve(meter *budget.Meter, ix *index.Index, written []ir.Task, options Options) ([]Task, error) {
	tasks := make([]Task, len(written))
	r := resolver{meter: meter, index: ix, options: options}
	for i := range written {
		if t, w := &tasks[i], &written[i]; w.Match == ir.Exact && w.Or == nil {
			t.plain[0] = Label(ix, w)
			t.Labels = t.plain[:]
		} else {
			r.resolve(t, w)
		}
		if !meter.Allows(0) {
			return nil, meter.Err()
		}
	}
	findEqual(tasks, written)
	return tasks, nil
}

// Label returns the normal form of the label that one alternative spells. The glossary is not for the values of properties.
func Label(ix *index.Index, part *ir.Task) string {
	if part.Property != "" {
		return nets.Normalize(part.Label)
	}
	return ix.Glossary().Normalize(part.Label)
}

// Matches returns the labels of a [Vocabulary] that one alternative takes in,
// ranked and spelled. An exact one takes in none beside its own.
func Matches(ctx context.Context, vocabulary *index.Index, part ir.Task, options Options) ([]index.Match, error) {
	switch part.Match {
	case ir.Exact:
		return nil, nil
	case ir.Like:
		return vocabulary.Like(ctx, part.Label)
	}
	return vocabulary.SimilarContext(ctx, options.Similarity, part.Label, options.threshold(part))
}

// Vocabulary returns the index among whose labels a task is looked up: the
// index itself, or one of the values of the task's property.
func Vocabulary(ix *index.Index, written ir.Task) (*index.Index, error) {
	if written.Property == "" {
		return ix, nil
	}
	return ix.Values(Property(written))
}

// Property returns the property of a valid task of values.
func Property(written ir.Task) index.Property {
	property, ok := index.LookupProperty(string(written.Property))
	if !ok {
		panic("runtime: the index stores no property " + written.Property)
	}
	return property
}

// fewTasks is the number of tasks up to which comparing all pairs beats sorting.
const fewTasks = 16

func findEqual(tasks []Task, written []ir.Task) {
	if len(tasks) <= fewTasks {
		for i := range tasks {
			t := &tasks[i]
			for int(t.Same) < i && !(slices.Equal(tasks[t.Same].Labels, t.Labels) && written[t.Same].Property == written[i].Property) {
				t.Same++
			}
		}
		return
	}
	compare := func(a, b ir.TaskID) int {
		x, y := tasks[a].Labels, tasks[b].Labels
		if len(x) != len(y) || written[a].Property != written[b].Property {
			return cmp.Or(len(x)-len(y), cmp.Compare(written[a].Property, written[b].Property))
		}
		return slices.Compare(x, y)
	}
	order := make([]ir.TaskID, len(tasks))
	for i := range order {
		order[i] = ir.TaskID(i)
	}
	slices.SortStableFunc(order, compare)
	for i, id := range order {
		tasks[id].Same = id
		if i > 0 && compare(order[i-1], id) == 0 {
			tasks[id].Same = tasks[order[i-1]].Same
		}
	}
}

// AppendNumbers appends the numbers of those of the task's labels that a
// segment has, in ascending order. It stops early if the meter does.
func (t *Task) AppendNumbers(meter *budget.Meter, numbers []uint32, segment *index.Segment) []uint32 {
	for _, label := range t.Labels {
		if number, ok := segment.FindLabel(label); ok {
			numbers = append(numbers, number)
		}
		if !meter.Allows(0) {
			break
		}
	}
	return numbers
}

// Steps returns a pattern with its tasks spelled out.
func Steps(tasks []Task, pattern []ir.Step) []nets.Step {
	steps := make([]nets.Step, len(pattern))
	for i, step := range pattern {
		switch {
		case step.Gap == ir.NoGap:
			steps[i].Task = tasks[step.Task].Labels
		case step.Task != ir.Wildcard:
			steps[i].Except = tasks[step.Task].Labels
		}
		steps[i].Wildcard, steps[i].Any = step.Gap == ir.AnyEvents, step.Gap == ir.OneEvent
	}
	return steps
}

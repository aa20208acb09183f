// Package task resolves the tasks of a program to the labels of an index.
//
// A task is a set of labels, and two tasks are equal when their sets are. For a
// similar task that set is known only once the program meets an index, so this
// is the first step of binding. An exact task costs one normalisation, and a
// similar one a look-up in the similarity engine.
package task

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A Task is one of a program's tasks, resolved against a whole index.
type Task struct {
	// Labels are normalised and sorted. They include the task's own label,
	// whether or not a model has it.
	Labels []string
	// Matches are the labels that a similar task took in.
	Matches []index.Match
	// Same is the first task of the program that has these labels.
	Same ir.TaskID
}

// Options say which labels a similar task takes in.
type Options struct {
	Similarity index.Similarity
	// Threshold is for the tasks that do not give their own.
	Threshold float64
}

// Resolve returns a task for each that is written.
func Resolve(ix *index.Index, written []ir.Task, options Options) ([]Task, error) {
	tasks := make([]Task, len(written))
	own := make([]string, len(written))
	for i, w := range written {
		own[i] = nets.Normalize(w.Label)
		t := &tasks[i]
		t.Labels = own[i : i+1 : i+1]
		if w.Match == ir.Exact {
			continue
		}
		threshold := options.Threshold
		if w.Match == ir.AtThreshold {
			threshold = w.Threshold
		}
		var err error
		if t.Matches, err = ix.Similar(options.Similarity, own[i], threshold); err != nil {
			return nil, err
		}
		for _, match := range t.Matches {
			if match.Label != own[i] {
				t.Labels = append(t.Labels, match.Label)
			}
		}
		slices.Sort(t.Labels)
	}
	findEqual(tasks)
	return tasks, nil
}

// fewTasks is the number of tasks up to which comparing all pairs beats sorting.
const fewTasks = 16

func findEqual(tasks []Task) {
	if len(tasks) <= fewTasks {
		for i := range tasks {
			first := slices.IndexFunc(tasks, func(t Task) bool { return slices.Equal(t.Labels, tasks[i].Labels) })
			tasks[i].Same = ir.TaskID(first)
		}
		return
	}
	order := make([]ir.TaskID, len(tasks))
	for i := range order {
		order[i] = ir.TaskID(i)
	}
	compare := func(a, b ir.TaskID) int { return slices.Compare(tasks[a].Labels, tasks[b].Labels) }
	slices.SortStableFunc(order, compare)
	for i, id := range order {
		if tasks[id].Same = id; i > 0 && compare(order[i-1], id) == 0 {
			tasks[id].Same = tasks[order[i-1]].Same
		}
	}
}

// AppendNumbers appends the numbers of those of the task's labels that a segment has, in ascending order.
func (t *Task) AppendNumbers(numbers []uint32, segment *index.Segment) []uint32 {
	for _, label := range t.Labels {
		if number, ok := segment.FindLabel(label); ok {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// Steps returns a pattern with its tasks spelled out.
func Steps(tasks []Task, pattern []ir.TaskID) []nets.Step {
	steps := make([]nets.Step, len(pattern))
	for i, id := range pattern {
		if steps[i].Wildcard = id == ir.Wildcard; id != ir.Wildcard {
			steps[i].Task = tasks[id].Labels
		}
	}
	return steps
}

package atom

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// The tests of this file judge each model by its stored facts, and search its net where those leave the answer open.

// A Pattern is a test that passes the models with a trace that matches.
type Pattern struct {
	written []nets.Step
	// steps and gaps are the pattern as [stored.View.Executes] takes it, over tasks. There are no gaps if it cannot be put so.
	steps, gaps []events
	tasks       []*stored.Labels
}

// events are those that a step or a gap takes.
type events struct {
	// task is a position in [Pattern.tasks], or noTask.
	task int
	// outside says that they are the events of all other labels.
	outside bool
}

const noTask = -1

var noEvents = events{task: noTask}

func (e events) slots(tasks []stored.Slots) (slots uint64) {
	if e.task != noTask {
		slots = tasks[e.task][0]
	}
	if e.outside {
		return ^slots
	}
	return slots
}

// Pattern returns the test of a pattern, which is given both by the tasks' numbers and by their labels.
func (r *Reader) Pattern(pattern []ir.Step, written []nets.Step, task func(ir.TaskID) *Task) *Pattern {
	p := &Pattern{written: written}
	if r.WithoutPatternFacts || !r.Segment.Stores(facts.Follows) {
		return p
	}
	p.gaps = []events{noEvents}
	for _, step := range pattern {
		e := events{task: noTask, outside: step.Gap != ir.NoGap}
		if step.Task != ir.Wildcard {
			e.task, p.tasks = len(p.tasks), append(p.tasks, &task(step.Task).Labels)
		}
		switch gap := &p.gaps[len(p.gaps)-1]; {
		case step.Gap != ir.AnyEvents && len(p.steps) < stored.MaxSteps:
			p.steps, p.gaps = append(p.steps, e), append(p.gaps, noEvents)
		case step.Gap == ir.AnyEvents && *gap == noEvents:
			*gap = e
		default:
			return &Pattern{written: written} // it is too long, or has two gaps in a row
		}
	}
	return p
}

// Cost implements [scan.Test].
func (*Pattern) Cost() int { return scan.SearchCost }

// Sweeps implements [scan.Test].
func (*Pattern) Sweeps() bool { return false }

// Run implements [scan.Test].
func (p *Pattern) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	var steps, gaps [stored.MaxSteps + 1]uint64
	const ignoresDeadLabels = true // Executes does so itself
	return w.Block.Each(w.Segment, models, passed, p.tasks, ignoresDeadLabels, func(view *stored.View, tasks []stored.Slots) (bool, error) {
		if p.gaps != nil && len(view.Labels) <= 64 {
			for i, step := range p.steps {
				steps[i] = step.slots(tasks)
			}
			for i, gap := range p.gaps {
				gaps[i] = gap.slots(tasks)
			}
			if bound := view.Executes(steps[:len(p.steps)], gaps[:len(p.gaps)]); bound != stored.Open {
				return bound == stored.True, nil
			}
		}
		if !w.Search.Started() {
			w.Search.Start(nets.NewPatternSearch(p.written, w.Segment.FindLabel, nets.Budget{}))
		}
		return w.Search.Finds(w.Context, view)
	})
}

// A Count is a test that passes the models that obey AtLeast, AtMost or Exactly.
type Count struct {
	nets.Rule
	task   *Task
	reader Reader
}

// Count returns the test of a rule that counts the events of a task.
func (r *Reader) Count(rule nets.Rule, task *Task) *Count { return &Count{rule, task, *r} }

// Cost implements [scan.Test].
func (*Count) Cost() int { return scan.SearchCost }

// Sweeps implements [scan.Test].
func (*Count) Sweeps() bool { return false }

// Run implements [scan.Test].
func (c *Count) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	return w.Block.Each(w.Segment, models, passed, []*stored.Labels{&c.task.Labels}, !c.reader.Unsound, func(view *stored.View, tasks []stored.Slots) (bool, error) {
		if !c.reader.WithoutPatternFacts {
			if bound := view.Counts(c.Template, tasks[0], c.Count); bound != stored.Open {
				return bound == stored.True, nil
			}
		}
		if !w.Search.Started() {
			w.Search.Start(nets.NewViolationSearch(c.Rule, w.Segment.FindLabel, nets.Budget{}))
		}
		violated, err := w.Search.Finds(w.Context, view)
		return !violated, err
	})
}

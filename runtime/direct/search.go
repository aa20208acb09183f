package direct

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// The atoms of this file visit each model that they are asked about, and may search its net.
// They are read last, so the stored facts beside them leave only a few such models.

// AtLeast holds where each trace has so many events of a task, or more.
func AtLeast(x *Task, times int) Atom { return counts(nets.AtLeast, x, times) }

// AtMost holds where no trace has more than so many events of a task.
func AtMost(x *Task, times int) Atom { return counts(nets.AtMost, x, times) }

// Exactly holds where each trace has just so many events of a task.
func Exactly(x *Task, times int) Atom { return counts(nets.Exactly, x, times) }

func counts(template nets.Template, x *Task, times int) Atom {
	return found(func(r *run) leaf {
		return r.tested(r.reader.Count(nets.Rule{Template: template, X: r.query.resolved[x.id].Labels, Count: times}, r.lasting(x)))
	})
}

// A Step is one element of a pattern.
type Step struct {
	task *Task
	gap  ir.Gap
}

// Event is one event of a task.
func Event(of *Task) Step { return Step{of, ir.NoGap} }

// OneEvent is ?, and with a task that is not nil, ? EXCEPT task.
func OneEvent(except *Task) Step { return Step{except, ir.OneEvent} }

// AnyEvents is *, and with a task that is not nil, * EXCEPT task.
func AnyEvents(except *Task) Step { return Step{except, ir.AnyEvents} }

// Executes holds where some trace matches a pattern.
func Executes(pattern ...Step) Atom {
	return found(func(r *run) leaf {
		steps := make([]ir.Step, len(pattern))
		for i, step := range pattern {
			steps[i] = ir.Step{Task: ir.Wildcard, Gap: step.gap}
			if step.task != nil {
				steps[i].Task = step.task.id
			}
		}
		lasting := func(id ir.TaskID) *atom.Task {
			return r.lasting(pattern[slices.IndexFunc(steps, func(step ir.Step) bool { return step.Task == id })].task)
		}
		return r.tested(r.reader.Pattern(steps, task.Steps(r.query.resolved, steps), lasting))
	})
}

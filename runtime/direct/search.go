package direct

import (
	"cmp"
	"fmt"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// The atoms of this file may have to search a net. How far the stored facts
// decide them depends on the labels that their tasks turn out to have, so the
// runtime works that out, and searches only the models that are left.

// Holds holds where the named predicate does, for tasks of any number of labels. One of one task gets it twice.
func Holds(predicate string, x, y *Task) Atom {
	return found(func(r *run) leaf {
		r.begin(ir.Instruction{Op: ir.OpHolds, Predicate: r.predicate(predicate)})
		r.mention(x)
		r.mention(y)
		return r.searched()
	})
}

// Counts holds where AtLeast, AtMost or Exactly, as named, does.
func Counts(predicate string, x *Task, times int32) Atom {
	return found(func(r *run) leaf {
		r.begin(ir.Instruction{Op: ir.OpHolds, Predicate: r.predicate(predicate), Times: times})
		r.mention(x)
		return r.searched()
	})
}

func (r *run) predicate(name string) ir.Predicate {
	predicate, known := ir.LookupPredicate(name)
	if !known {
		r.fail(fmt.Errorf("there is no predicate %q", name))
	}
	return predicate
}

// A Step is one element of a pattern.
type Step struct {
	task *Task
	// alone marks a gap among the tasks of an instruction, and before marks one that has a task.
	alone, before ir.TaskID
}

// Event is one event of a task.
func Event(of *Task) Step { return Step{task: of} }

// OneEvent is ?, and with a task that is not nil, ? EXCEPT task.
func OneEvent(except *Task) Step { return Step{except, ir.AnyEvent, ir.AnyEventExcept} }

// AnyEvents is *, and with a task that is not nil, * EXCEPT task.
func AnyEvents(except *Task) Step { return Step{except, ir.Wildcard, ir.WildcardExcept} }

// Executes holds where some trace matches a pattern.
func Executes(pattern ...Step) Atom {
	return found(func(r *run) leaf {
		in := r.begin(ir.Instruction{Op: ir.OpExecutes})
		for _, step := range pattern {
			if step.task == nil {
				in.Tasks = append(in.Tasks, step.alone)
				continue
			}
			if step.before != 0 {
				in.Tasks = append(in.Tasks, step.before)
			}
			r.mention(step.task)
		}
		return r.searched()
	})
}

// A question is an atom as the binder is told of it, with just its own tasks.
type question struct {
	bind.Query
	in    ir.Instruction
	first *Task
}

// noProgram stands in where the binder expects one: an atom reads no register.
var noProgram ir.Program

// begin starts a question, in the memory of the last.
func (r *run) begin(in ir.Instruction) *ir.Instruction {
	q, options := &r.question, &r.query.options
	in.Tasks = q.in.Tasks[:0]
	q.Query = bind.Query{Program: &noProgram, Tasks: q.Tasks[:0], Unsound: options.Unsound, Without: bind.Rewrites(options.Without), Meter: r.query.meter()}
	q.in, q.first = in, nil
	return &q.in
}

// mention adds a task to the question. The binder is quicker if it knows that two are the same.
func (r *run) mention(t *Task) {
	q := &r.question
	if t == q.first {
		q.in.Tasks = append(q.in.Tasks, 0)
		return
	}
	id := ir.TaskID(len(q.Tasks))
	q.first, q.in.Tasks = cmp.Or(q.first, t), append(q.in.Tasks, id)
	q.Tasks = append(q.Tasks, task.Task{Labels: r.query.resolved[t.id].Labels, Same: id})
}

// searched looks the question up.
func (r *run) searched() leaf {
	g, size, lacks, err := bind.Atom(r.Context, &r.question.Query, r.Segment, &r.question.in)
	if r.fail(err); g.Root.Node() == 0 {
		return constant(g.Root == graph.All)
	}
	root := g.Nodes.At(g.Root)
	if root.IsPosting() {
		return r.posting(root.Posting).notIf(g.Root.Negated())
	}
	l := r.computed(size, root.Work(), func(m *Models) register.Set {
		candidates := m.candidates(root.Costly, root.Work())
		defer r.Release(candidates)
		return r.Eval(&g, candidates)
	})
	l.lacks, l.costly = lacks, root.Costly
	return l
}

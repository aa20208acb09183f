package compiler

import (
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// A namedTask is the value of a variable such as paid = "a" | "b".
type namedTask struct {
	alternatives []ir.Task
	// id is its number as a task of labels. It gets one only once it is used as
	// such, since it may be meant for the values of a property.
	id operand
}

// isTask reports whether n is a task, written out or named.
func (l *lowerer) isTask(n *grammar.Node) bool {
	switch n.Kind {
	case grammar.Group:
		return l.isTask(n.Args[0])
	case grammar.Variable:
		return l.lookup(n.Text).task != nil
	}
	return n.Kind.IsTask()
}

// task returns the number of a task of labels.
func (l *lowerer) task(n *grammar.Node) operand {
	switch n.Kind {
	case grammar.Task:
		return l.exact(l.text(n))
	case grammar.SimilarTask, grammar.ThresholdTask, grammar.LikeTask:
		return l.number(l.label(n))
	case grammar.Variable:
		if named := l.lookup(n.Text).task; named != nil {
			if named.id == unset {
				named.id = l.join(l.alternatives(n), "")
			}
			return named.id
		}
	}
	return l.join(l.alternatives(n), "")
}

func (l *lowerer) label(n *grammar.Node) ir.Task {
	task := ir.Task{Label: l.text(n), Threshold: n.Threshold}
	switch n.Kind {
	case grammar.SimilarTask:
		task.Match = ir.Similar
	case grammar.ThresholdTask:
		task.Match = ir.AtThreshold
	case grammar.LikeTask:
		task.Match = ir.Like
	}
	return task
}

// alternatives returns the distinct parts of a task, with named tasks spelled out.
func (l *lowerer) alternatives(n *grammar.Node) []ir.Task {
	var found table[ir.Task]
	l.collect(n, &found)
	if len(found.keys) > ir.MaxAlternatives {
		l.tooMany(n, ir.MaxAlternatives, "alternatives in one task")
		return nil
	}
	return found.keys
}

func (l *lowerer) collect(n *grammar.Node, found *table[ir.Task]) {
	switch {
	case !l.spend(n, 1):
	case n.Kind == grammar.Either, n.Kind == grammar.Group:
		for _, part := range n.Args {
			l.collect(part, found)
		}
	case n.Kind.IsTask():
		found.number(l.label(n))
	case !l.isTask(n):
		l.mismatch(n, taskSort)
	default:
		if parts := l.lookup(n.Text).task.alternatives; l.spend(n, len(parts)) {
			for _, part := range parts {
				found.number(part)
			}
		}
	}
}

// join numbers the task that has the alternatives. Equal rests share one
// pointer, so that tasks which are written alike are equal as values.
func (l *lowerer) join(alternatives []ir.Task, property ir.Property) operand {
	if len(alternatives) == 0 {
		return unset
	}
	if l.rests == nil {
		l.rests = map[ir.Task]*ir.Task{}
	}
	task := alternatives[len(alternatives)-1]
	for i := len(alternatives) - 2; i >= 0; i-- {
		rest := l.rests[task]
		if rest == nil {
			rest = new(task)
			l.rests[task] = rest
		}
		task = alternatives[i]
		task.Or = rest
	}
	task.Property = property
	return l.number(task)
}

func (l *lowerer) number(task ir.Task) operand {
	id, _ := l.tasks.number(task)
	return operand(id)
}

// exact numbers the usual task, one plain label, without copying whole tasks about.
func (l *lowerer) exact(label string) operand {
	known := l.tasks.keys
	if len(known) >= maxScan {
		return l.number(ir.Task{Label: label})
	}
	for i := range known {
		if t := &known[i]; sameStart(t.Label, label) && t.Label == label && isPlain(t) {
			return operand(i)
		}
	}
	l.tasks.keys = append(known, ir.Task{})
	l.tasks.keys[len(known)].Label = label
	return operand(len(known))
}

func sameStart(a, b string) bool { return len(a) == len(b) && (a == "" || a[0] == b[0]) }

func isPlain(t *ir.Task) bool { return t.Match == ir.Exact && t.Or == nil && t.Property == "" }

func (l *lowerer) singleton(n *grammar.Node) ir.Register { return l.emit(ir.OpTasks, n, l.task(n)) }

// executes lowers a pattern, as the condition that stands at n.
func (l *lowerer) executes(n, pattern *grammar.Node) ir.Register {
	mark := len(l.pending)
	for _, step := range pattern.Args {
		l.pushStep(step)
	}
	r := l.emit(ir.OpExecutes, n, l.pending[mark:]...)
	l.pending = l.pending[:mark]
	return r
}

func (l *lowerer) pushStep(step *grammar.Node) {
	push := func(id ir.TaskID) { l.pending = append(l.pending, operand(id)) }
	switch {
	case !l.spend(step, 1):
	case step.Kind == grammar.Star:
		push(ir.Wildcard)
	case step.Kind == grammar.AnyEvent:
		push(ir.AnyEvent)
	case step.Kind != grammar.GapExcept:
		push(ir.TaskID(l.task(step)))
	case step.Args[0].Kind == grammar.Star:
		push(ir.WildcardExcept)
		push(ir.TaskID(l.task(step.Args[1])))
	default:
		push(ir.AnyEventExcept)
		push(ir.TaskID(l.task(step.Args[1])))
	}
}

// text returns the value of a string, or the placeholder of a parameter.
func (l *lowerer) text(n *grammar.Node) string {
	if !n.Parameter {
		return n.Text
	}
	l.parameters.number(n.Text)
	return ir.Placeholder(n.Text)
}

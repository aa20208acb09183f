package explain

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/stored"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// An explainer evaluates parts of a program in one model. Its first failure
// sticks, and its values mean nothing afterwards.
type explainer struct {
	meter      budget.Meter
	program    *ir.Program
	tasks      []task.Task
	attributes *attribute.Columns

	model    stored.View
	stored   index.Model
	decider  stored.Decider
	net      *nets.Net
	explorer *nets.Explorer
	own      taskSet

	// literals and values are filled on first use.
	literals []*modelTask
	values   []value
}

// A value is what an instruction evaluated to.
type value struct {
	known, holds bool
	set          taskSet
}

func newExplainer(ctx context.Context, q Query, model stored.View) (e *explainer, err error) {
	e = &explainer{
		meter:   budget.Meter{Context: ctx, Stage: "explaining it", Limit: q.Memory},
		program: q.Program, tasks: q.Tasks, attributes: q.Attributes, model: model, stored: model.Segment.Model(int(model.Model)),
		literals: make([]*modelTask, len(q.Tasks)), values: make([]value, len(q.Program.Instructions)),
	}
	e.own = e.ownTasks()
	e.net, e.explorer, err = e.decider.Explore(&e.model)
	return e, cmp.Or(ctx.Err(), err)
}

// truth evaluates an instruction that defines a set of models.
func (e *explainer) truth(r ir.Register) bool {
	if !e.values[r].known && e.meter.Allows(0) {
		e.values[r] = value{known: true, holds: e.evaluate(&e.program.Instructions[r])}
	}
	return e.values[r].holds
}

func (e *explainer) evaluate(in *ir.Instruction) bool {
	switch in.Op {
	case ir.OpTrue, ir.OpFalse:
		return in.Op == ir.OpTrue
	case ir.OpLocation:
		for r := range e.model.Segment.Ranges(in.Path) {
			if r.Start <= int(e.model.Model) && int(e.model.Model) < r.End {
				return true
			}
		}
		return false
	case ir.OpNot:
		return !e.truth(in.Args[0])
	case ir.OpAnd:
		return !slices.ContainsFunc(in.Args, func(arg ir.Register) bool { return !e.truth(arg) })
	case ir.OpOr:
		return slices.ContainsFunc(in.Args, e.truth)
	case ir.OpAndNot:
		return e.truth(in.Args[0]) && !slices.ContainsFunc(in.Args[1:], e.truth)
	case ir.OpCompare:
		holds, err := e.attributes.Holds(e.meter.Context, in.Comparison, e.model.Segment.Model(int(e.model.Model)))
		e.meter.Fail(err)
		return holds
	case ir.OpHolds:
		return e.holds(in, e.literal(in.Tasks[0]), e.literal(in.Tasks[len(in.Tasks)-1]))
	case ir.OpExecutes:
		_, found := e.executes(in)
		return found
	case ir.OpNonEmpty:
		return len(e.set(in.Args[0])) > 0
	case ir.OpExists:
		return len(e.kept(in)) > 0
	case ir.OpForAll:
		return len(e.kept(in)) == len(e.set(in.Args[0]))
	}
	panic("runtime: no explanation for " + in.Op.String())
}

// set evaluates an instruction that defines a set of tasks.
func (e *explainer) set(r ir.Register) taskSet {
	if !e.values[r].known && e.meter.Allows(0) {
		e.values[r] = value{known: true, set: e.evaluateSet(&e.program.Instructions[r])}
		e.meter.Charge(cap(e.values[r].set) * int(unsafe.Sizeof(new(modelTask))))
	}
	return e.values[r].set
}

func (e *explainer) evaluateSet(in *ir.Instruction) (set taskSet) {
	switch in.Op {
	case ir.OpTasks:
		for _, id := range in.Tasks {
			set = append(set, e.literal(e.tasks[id].Same))
		}
		return union(set)
	case ir.OpSlots:
		return e.own
	case ir.OpUnion:
		for i := 0; i < len(in.Args) && e.meter.Allows(0); i++ {
			set = union(set, e.set(in.Args[i]))
		}
		return set
	case ir.OpIntersect:
		set = e.set(in.Args[0])
		for i := 1; i < len(in.Args) && e.meter.Allows(0); i++ {
			other := e.set(in.Args[i])
			set = union(set.where(other.membership()), other.where(set.membership()))
		}
		return set
	case ir.OpWith:
		return e.own.where(func(t *modelTask) bool { return e.hasValue(t, in.Tasks[0]) })
	case ir.OpExcept:
		excluded := e.set(in.Args[1]).membership()
		return e.set(in.Args[0]).where(func(t *modelTask) bool { return !excluded(t) })
	case ir.OpKeep:
		return e.kept(in)
	}
	panic("runtime: no explanation for " + in.Op.String())
}

// hasValue reports whether one of the model's labels has a node with one of a task's values.
func (e *explainer) hasValue(label *modelTask, values ir.TaskID) bool {
	wanted := modelTask{labels: e.tasks[values].Labels}
	return e.meter.Allows(0) && slices.ContainsFunc(e.stored.Properties(label.labels[0])[task.Property(e.program.Tasks[values])], wanted.has)
}

// kept returns what OpKeep would with an instruction's operands.
func (e *explainer) kept(in *ir.Instruction) taskSet {
	return e.set(in.Args[0]).where(e.meets(in))
}

// meets returns the test that a macro or a construction puts to each task of its first set.
func (e *explainer) meets(in *ir.Instruction) func(*modelTask) bool {
	if len(in.Args) == 1 {
		return func(x *modelTask) bool { return e.holds(in, x, x) }
	}
	others, sought := e.set(in.Args[1]).distinguishable(), in.Inner == ir.Any
	return func(x *modelTask) bool {
		return e.meter.Allows(0) && slices.ContainsFunc(others, func(y *modelTask) bool { return e.holds(in, x, y) == sought }) == sought
	}
}

// holds decides an instruction's predicate. A unary one gets its task twice.
func (e *explainer) holds(in *ir.Instruction, x, y *modelTask) bool {
	value := func(l predicate.Literal) bool {
		first, second := ir.Pick(l.Of, x, y)
		return e.fact(l.Fact, first, second)
	}
	p := predicate.Of(in.Predicate)
	if p.Family != ir.Counting {
		return p.For(x.occurring.Len(), y.occurring.Len()).Holds(value)
	}
	sufficient, necessary := predicate.Counting(in.Predicate, int(in.Times))
	return sufficient.Holds(value) || necessary.Holds(value) && e.ruleEvidence(in, []*modelTask{x}) == nil
}

func (e *explainer) fact(fact facts.Fact, x, y *modelTask) bool {
	if !e.meter.Allows(0) {
		return false
	}
	holds, err := e.decider.Decide(e.meter.Context, &e.model, fact, x.occurring, y.occurring)
	e.meter.Fail(err)
	return holds
}

func (e *explainer) executes(in *ir.Instruction) (nets.Run, bool) {
	run, found, err := e.explorer.Executes(e.meter.Context, task.Steps(e.tasks, in.Pattern()))
	e.meter.Fail(e.model.Undecided(err))
	return run, found
}

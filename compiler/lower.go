package compiler

import (
	"context"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// A lowerer checks the statements of a file and translates each, construct by
// construct, into the plainest instructions that mean the same. A variable is
// just the register of its value, so the code is linear in the query.
type lowerer struct {
	checker
	lines lineCounter

	// program gets all but the tasks and the instructions. links point to the
	// registers that it names, which the optimiser renames.
	program *ir.Program
	links   []*ir.Register
	// origin is what an offset in the file exceeds that in the program's source by.
	origin     int32
	code       code
	tasks      table[ir.Task]
	rests      map[ir.Task]*ir.Task
	parameters table[string]
	// values[i] is the value of the variable numbered i.
	variables table[string]
	values    []value
	// pending is a stack of the operands of unfinished instructions.
	pending []operand
}

// unset stands for no register. The code is meaningless once a fault has put it there.
const unset ir.Register = -1

// A value is a set, or else a named task. The zero value is that of an unknown variable.
type value struct {
	known bool
	set   ir.Register
	task  *namedTask
	// faulty values have been reported, so no use of them is a further fault.
	faulty bool
}

func (l *lowerer) start(ctx context.Context, file *grammar.File) {
	l.checker, l.lines = checker{ctx: ctx, file: file}, lineCounter{}
}

// lower translates a query after the assignments that it inherits. The spans
// point into the text that [source] makes of them.
func (l *lowerer) lower(inherited []*grammar.Node, query *grammar.Node) {
	// One allocation serves for the program and its first column.
	made := new(struct {
		program ir.Program
		column  [1]ir.Column
	})
	made.program.Columns = made.column[:0]
	l.program, l.links, l.rests = &made.program, l.links[:0], nil
	l.code.reset()
	l.tasks.reset()
	l.parameters.reset()
	l.variables.reset()
	l.values = l.values[:0]
	var offset int32
	for _, assignment := range inherited {
		l.origin = assignment.Span.Start - offset
		l.assign(assignment)
		offset = l.span(assignment).End + 1
	}
	l.spend(query, instructionSteps*len(l.code.instructions))
	l.origin = query.Span.Start - offset
	for _, assignment := range query.Args[:len(query.Args)-1] {
		l.assign(assignment)
	}
	l.statement(statementOf(query))
}

// A binding is the value of the variable with that number.
type binding struct {
	variable int
	value    value
}

// assign returns the binding that the assignment hides.
func (l *lowerer) assign(n *grammar.Node) binding {
	v := value{known: true, set: unset}
	switch right := n.Args[0]; {
	case !l.spend(n, 1):
	case l.isTask(right):
		v.task = &namedTask{l.alternatives(right), unset}
	default:
		v.set = l.set(right)
	}
	v.faulty = v.task == nil && v.set == unset
	i, isNew := l.variables.number(n.Text)
	if isNew {
		l.values = append(l.values, value{})
	}
	hidden := binding{i, l.values[i]}
	l.values[i] = v
	return hidden
}

func (l *lowerer) condition(n *grammar.Node) ir.Register {
	switch n.Kind {
	case grammar.Call:
		return l.conditionCall(n)
	case grammar.Group:
		return l.condition(n.Args[0])
	case grammar.True:
		return l.emit(ir.OpTrue, n)
	case grammar.False:
		return l.emit(ir.OpFalse, n)
	case grammar.And:
		return l.each(ir.OpAnd, n, (*lowerer).condition)
	case grammar.Or:
		return l.each(ir.OpOr, n, (*lowerer).condition)
	case grammar.Not, grammar.IsFalse, grammar.IsNotTrue:
		return l.emit(ir.OpNot, n, l.condition(n.Args[0]))
	case grammar.IsTrue, grammar.IsNotFalse:
		// Negated twice, so that the test has an instruction of its own.
		return l.emit(ir.OpNot, n, l.emit(ir.OpNot, n, l.condition(n.Args[0])))
	case grammar.In:
		return l.overlap(n, l.singleton(n.Args[0]), l.set(n.Args[1]))
	case grammar.Overlaps, grammar.Equals, grammar.NotEquals, grammar.Subset, grammar.ProperSubset:
		return l.comparison(n, l.set(n.Args[0]), l.set(n.Args[1]))
	case grammar.Equal, grammar.NotEqual, grammar.Less, grammar.LessOrEqual, grammar.Greater, grammar.GreaterOrEqual, grammar.IsLike:
		return l.attributeCondition(n)
	}
	return l.mismatch(n, conditionSort)
}

var operators = [...]ir.Operator{
	grammar.Equal: ir.Equal, grammar.NotEqual: ir.NotEqual, grammar.Less: ir.Less, grammar.LessOrEqual: ir.LessOrEqual,
	grammar.Greater: ir.Greater, grammar.GreaterOrEqual: ir.GreaterOrEqual, grammar.IsLike: ir.IsLike,
}

func (l *lowerer) attributeCondition(n *grammar.Node) ir.Register {
	i, _ := l.code.comparisons.number(ir.Comparison{
		Attribute: l.text(n.Args[0]),
		Operator:  operators[n.Kind],
		Value:     l.text(n.Args[1]),
		Numeric:   n.Args[1].Kind == grammar.Number,
	})
	return l.emit(ir.OpCompare, n, operand(i))
}

func (l *lowerer) comparison(n *grammar.Node, a, b ir.Register) ir.Register {
	switch n.Kind {
	case grammar.Overlaps:
		return l.overlap(n, a, b)
	case grammar.Subset:
		return l.subset(n, a, b)
	case grammar.ProperSubset:
		return l.emit(ir.OpAnd, n, l.subset(n, a, b), l.exceeds(n, b, a))
	}
	differ := l.emit(ir.OpOr, n, l.exceeds(n, a, b), l.exceeds(n, b, a))
	if n.Kind == grammar.NotEquals {
		return differ
	}
	return l.emit(ir.OpNot, n, differ)
}

func (l *lowerer) overlap(n *grammar.Node, a, b ir.Register) ir.Register {
	return l.emit(ir.OpNonEmpty, n, l.emit(ir.OpIntersect, n, a, b))
}

// exceeds holds where a has a task that b lacks.
func (l *lowerer) exceeds(n *grammar.Node, a, b ir.Register) ir.Register {
	return l.emit(ir.OpNonEmpty, n, l.emit(ir.OpExcept, n, a, b))
}

func (l *lowerer) subset(n *grammar.Node, a, b ir.Register) ir.Register {
	return l.emit(ir.OpNot, n, l.exceeds(n, a, b))
}

func (l *lowerer) set(n *grammar.Node) ir.Register {
	switch n.Kind {
	case grammar.Set:
		return l.each(ir.OpTasks, n, (*lowerer).task)
	case grammar.Call:
		return l.setCall(n)
	case grammar.Group:
		return l.set(n.Args[0])
	case grammar.AllTasks:
		return l.emit(ir.OpSlots, n)
	case grammar.Union:
		return l.each(ir.OpUnion, n, (*lowerer).set)
	case grammar.Intersect:
		return l.each(ir.OpIntersect, n, (*lowerer).set)
	case grammar.Except:
		return l.difference(n)
	case grammar.Variable:
		if v := l.lookup(n.Text); v.known && v.task == nil {
			return v.set
		}
	}
	return l.mismatch(n, setSort)
}

func (l *lowerer) lookup(variable string) value {
	if i, ok := l.variables.find(variable); ok {
		return l.values[i]
	}
	return value{}
}

// difference groups a chain of EXCEPT to the right.
func (l *lowerer) difference(n *grammar.Node) ir.Register {
	if l.exceptsFromTask(n) {
		return unset
	}
	mark := l.pushAll(n.Args, (*lowerer).set)
	sets := l.pending[mark:]
	rest := sets[len(sets)-1]
	for i := len(sets) - 2; i >= 0; i-- {
		tail := grammar.Node{Span: grammar.Span{Start: n.Args[i].Span.Start, End: n.Span.End}}
		rest = l.emit(ir.OpExcept, &tail, sets[i], rest)
	}
	l.pending = l.pending[:mark]
	return rest
}

// each emits one instruction over all operands of n.
func (l *lowerer) each(op ir.Op, n *grammar.Node, lower func(*lowerer, *grammar.Node) operand) ir.Register {
	mark := l.pushAll(n.Args, lower)
	r := l.emit(op, n, l.pending[mark:]...)
	l.pending = l.pending[:mark]
	return r
}

// pushAll lowers nodes onto the stack, and returns where they start.
func (l *lowerer) pushAll(nodes []*grammar.Node, lower func(*lowerer, *grammar.Node) operand) (mark int) {
	mark = len(l.pending)
	for _, n := range nodes {
		lowered := unset
		if l.spend(n, 1) {
			lowered = lower(l, n)
		}
		l.pending = append(l.pending, lowered)
	}
	return mark
}

func (l *lowerer) emit(op ir.Op, n *grammar.Node, args ...operand) ir.Register {
	return l.code.add(l.code.with(instruction{operation: operation{op: op}, span: l.span(n)}, args...))
}

func (l *lowerer) span(n *grammar.Node) ir.Span {
	return ir.Span{Start: n.Span.Start - l.origin, End: n.Span.End - l.origin}
}

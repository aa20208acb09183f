package compiler

import (
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// A lowerer checks a query and translates it, construct by construct, into the
// plainest instructions that mean the same. A variable is just the register of
// its value, so the code is linear in the query.
type lowerer struct {
	file *grammar.File
	// origin is what an offset in the file exceeds that in the program's source by.
	origin int32
	code   code
	tasks  table[ir.Task]
	// values[i] is the register of the variable numbered i, or unset.
	variables table[string]
	values    []ir.Register
	// pending is a stack of the operands of unfinished instructions.
	pending []operand
	// err is the first fault. The code is meaningless once it is set.
	err *grammar.Error
}

const unset ir.Register = -1

// lower translates a query after the assignments that it inherits. The spans
// point into the text that [source] makes of them.
func (l *lowerer) lower(file *grammar.File, inherited []*grammar.Node, query *grammar.Node) *grammar.Error {
	l.file, l.err = file, nil
	l.code.reset()
	l.tasks.reset()
	l.variables.reset()
	l.values = l.values[:0]
	var offset int32
	for _, assignment := range inherited {
		l.origin = assignment.Span.Start - offset
		l.assign(assignment)
		offset = l.span(assignment).End + 1
	}
	l.origin = query.Span.Start - offset
	l.query(query)
	return l.err
}

// A binding is the value of the variable with that number.
type binding struct {
	variable int
	value    ir.Register
}

// assign returns the binding that the assignment hides.
func (l *lowerer) assign(n *grammar.Node) binding {
	value := l.set(n.Args[0])
	i, isNew := l.variables.number(n.Text)
	if isNew {
		l.values = append(l.values, unset)
	}
	hidden := binding{i, l.values[i]}
	l.values[i] = value
	return hidden
}

// query lowers a query or a nested one, whose variables end with it.
func (l *lowerer) query(n *grammar.Node) ir.Register {
	if len(n.Args) == 1 {
		return l.selection(n.Args[0])
	}
	hidden := make([]binding, 0, 8)
	for _, assignment := range n.Args[:len(n.Args)-1] {
		hidden = append(hidden, l.assign(assignment))
	}
	answer := l.selection(selectOf(n))
	for i := len(hidden) - 1; i >= 0; i-- {
		l.values[hidden[i].variable] = hidden[i].value
	}
	return answer
}

func (l *lowerer) selection(n *grammar.Node) ir.Register {
	from := n.Args[1]
	if len(n.Args) == 2 {
		return l.locations(from)
	}
	where := n.Args[2].Args[0]
	if len(from.Args) == 1 && from.Args[0].Kind == grammar.Star {
		return l.condition(where)
	}
	return l.emit(ir.OpAnd, n, l.locations(from), l.condition(where))
}

func (l *lowerer) locations(n *grammar.Node) ir.Register {
	if len(n.Args) == 1 {
		return l.location(n.Args[0])
	}
	return l.each(ir.OpOr, n, (*lowerer).location)
}

func (l *lowerer) location(n *grammar.Node) ir.Register {
	switch n.Kind {
	case grammar.Star:
		return l.emit(ir.OpTrue, n)
	case grammar.String:
		l.code.paths = append(l.code.paths, n.Text)
		return l.emit(ir.OpLocation, n, operand(len(l.code.paths)-1))
	}
	if first := selectOf(n).Args[0].Args[0]; first.Kind == grammar.Count {
		return l.countInSubquery(first)
	}
	return l.query(n)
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
	}
	return l.mismatch(n, conditionSort)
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
		if value := l.lookup(n.Text); value != unset {
			return value
		}
	}
	return l.mismatch(n, setSort)
}

func (l *lowerer) lookup(variable string) ir.Register {
	if i, ok := l.variables.find(variable); ok {
		return l.values[i]
	}
	return unset
}

// difference groups a chain of EXCEPT to the right.
func (l *lowerer) difference(n *grammar.Node) ir.Register {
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

func (l *lowerer) task(n *grammar.Node) operand {
	task := ir.Task{Label: n.Text, Threshold: n.Threshold}
	switch n.Kind {
	case grammar.Task:
	case grammar.SimilarTask:
		task.Match = ir.Similar
	case grammar.ThresholdTask:
		task.Match = ir.AtThreshold
	default:
		return l.mismatch(n, taskSort)
	}
	id, _ := l.tasks.number(task)
	return operand(id)
}

func (l *lowerer) singleton(n *grammar.Node) ir.Register { return l.emit(ir.OpTasks, n, l.task(n)) }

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
		lowered := lower(l, n)
		l.pending = append(l.pending, lowered)
	}
	return mark
}

func (l *lowerer) emit(op ir.Op, n *grammar.Node, args ...operand) ir.Register {
	return l.code.add(l.code.with(instruction{op: op, span: l.span(n)}, args...))
}

func (l *lowerer) span(n *grammar.Node) ir.Span {
	return ir.Span{Start: n.Span.Start - l.origin, End: n.Span.End - l.origin}
}

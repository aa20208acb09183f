package compiler

import (
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

const (
	getTasks = "GetTasks"
	executes = "Executes"
)

// A function is what a name before "(" stands for.
type function struct {
	form      form
	predicate ir.Predicate
}

type form uint8

const (
	unknownForm      form = iota
	predicateForm         // CanOccur(…)
	executesForm          // Executes(<…>)
	allTasksForm          // GetTasks()
	constructionForm      // GetTasksCanOccur(…)
)

func lookupFunction(name string) function {
	if len(name) >= len(getTasks) && strings.EqualFold(name[:len(getTasks)], getTasks) {
		if len(name) == len(getTasks) {
			return function{form: allTasksForm}
		}
		if p, ok := ir.LookupPredicate(name[len(getTasks):]); ok {
			return function{constructionForm, p}
		}
	} else if p, ok := ir.LookupPredicate(name); ok {
		return function{predicateForm, p}
	} else if strings.EqualFold(name, executes) {
		return function{form: executesForm}
	}
	return function{}
}

func (f function) String() string {
	switch f.form {
	case predicateForm:
		return f.predicate.String()
	case executesForm:
		return executes
	case constructionForm:
		return getTasks + f.predicate.String()
	}
	return getTasks
}

// Functions returns every name that may stand before "(", for completion.
func Functions() []string {
	var conditions, sets []string
	for _, p := range ir.Predicates() {
		conditions = append(conditions, p.String())
		sets = append(sets, getTasks+p.String())
	}
	return append(append(conditions, executes, getTasks), sets...)
}

// respell gives each call in a checked tree the spelling of the manual.
func respell(n *grammar.Node) {
	if n.Kind == grammar.Call {
		n.Text = lookupFunction(n.Text).String()
	}
	for _, arg := range n.Args {
		respell(arg)
	}
}

func (l *lowerer) conditionCall(n *grammar.Node) ir.Register {
	switch f := lookupFunction(n.Text); f.form {
	case predicateForm:
		return l.predicate(n, f)
	case executesForm:
		if len(n.Args) != 1 || n.Args[0].Kind != grammar.Trace {
			return l.misuse(n, f)
		}
		r := l.each(ir.OpExecutes, n.Args[0], (*lowerer).event)
		l.code.instructions[r].span = l.span(n)
		return r
	}
	return l.mismatch(n, conditionSort)
}

func (l *lowerer) event(n *grammar.Node) operand {
	if n.Kind == grammar.Star {
		return operand(ir.Wildcard)
	}
	return l.task(n)
}

func (l *lowerer) predicate(n *grammar.Node, f function) ir.Register {
	switch arity := f.predicate.Definition().Arity; {
	case len(n.Args) == arity+1:
		return l.macro(n, f)
	case len(n.Args) != arity:
		return l.misuse(n, f)
	}
	for _, arg := range n.Args {
		if !arg.Kind.IsTask() {
			return l.notATask(n, f, arg)
		}
	}
	r := l.each(ir.OpHolds, n, (*lowerer).task)
	l.code.instructions[r].predicate = f.predicate
	return r
}

// macro lowers a predicate over sets: it keeps the tasks of the first set that
// satisfy it, and asks whether that is any or all of them.
func (l *lowerer) macro(n *grammar.Node, f function) ir.Register {
	last := n.Args[len(n.Args)-1]
	if !isQuantifier(last) {
		return l.notAQuantifier(n, f)
	}
	binary := len(n.Args) == 3
	oneTask := binary && n.Args[0].Kind.IsTask()
	if (oneTask || !binary) && !isAnyOrAll(last) {
		return l.needsTwoSets(last)
	}
	var first, kept ir.Register
	if oneTask {
		first = l.singleton(n.Args[0])
	} else {
		first = l.set(n.Args[0])
	}
	if binary {
		kept = l.keep(n, f, last.Kind, first, l.set(n.Args[1]))
	} else {
		kept = l.keep(n, f, grammar.Any, first)
	}
	if oneTask || last.Kind == grammar.Any || last.Kind == grammar.Some {
		return l.emit(ir.OpNonEmpty, n, kept)
	}
	return l.subset(n, first, kept)
}

func (l *lowerer) setCall(n *grammar.Node) ir.Register {
	switch f := lookupFunction(n.Text); f.form {
	case allTasksForm:
		if len(n.Args) > 0 {
			return l.misuse(n, f)
		}
		return l.emit(ir.OpSlots, n)
	case constructionForm:
		return l.construction(n, f)
	}
	return l.mismatch(n, setSort)
}

func (l *lowerer) construction(n *grammar.Node, f function) ir.Register {
	switch arity := f.predicate.Definition().Arity; {
	case arity == 1 && len(n.Args) == 1:
		return l.keep(n, f, grammar.Any, l.set(n.Args[0]))
	case arity == 1 || len(n.Args) != 3:
		return l.misuse(n, f)
	case !isQuantifier(n.Args[2]):
		return l.notAQuantifier(n, f)
	case !isAnyOrAll(n.Args[2]):
		return l.needsTwoSets(n.Args[2])
	}
	return l.keep(n, f, n.Args[2].Kind, l.set(n.Args[0]), l.set(n.Args[1]))
}

func (l *lowerer) keep(n *grammar.Node, f function, quantifier grammar.Kind, sets ...operand) ir.Register {
	r := l.emit(ir.OpKeep, n, sets...)
	in := &l.code.instructions[r]
	in.predicate = f.predicate
	// SOME is ∃∀ and ALL is ∀∀: both range over all of the second set.
	if quantifier == grammar.Some || quantifier == grammar.All {
		in.inner = ir.All
	}
	return r
}

func isQuantifier(n *grammar.Node) bool { return grammar.Any <= n.Kind && n.Kind <= grammar.All }
func isAnyOrAll(n *grammar.Node) bool   { return n.Kind == grammar.Any || n.Kind == grammar.All }

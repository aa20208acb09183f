package compiler

import (
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

const (
	getTasks     = "GetTasks"
	getTasksWith = "GetTasksWith"
	executes     = "Executes"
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
	withForm              // GetTasksWith("Role", …)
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
		if strings.EqualFold(name, getTasksWith) {
			return function{form: withForm}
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
	case withForm:
		return getTasksWith
	}
	return getTasks
}

// counts reports whether the function's predicate takes a number.
func (f function) counts() bool { return f.predicate.Definition().Family == ir.Counting }

// Functions returns every name that may stand before "(", for completion.
func Functions() []string {
	var conditions, sets []string
	for _, p := range ir.AllPredicates() {
		conditions = append(conditions, p.String())
		if f := (function{constructionForm, p}); !f.counts() {
			sets = append(sets, f.String())
		}
	}
	return append(append(conditions, executes, getTasks, getTasksWith), sets...)
}

// respell gives each known call in a tree the spelling of the manual.
func respell(n *grammar.Node) {
	if n.Kind == grammar.Call {
		if f := lookupFunction(n.Text); f.form != unknownForm {
			n.Text = f.String()
		}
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
		return l.executes(n, n.Args[0])
	}
	return l.mismatch(n, conditionSort)
}

func (l *lowerer) predicate(n *grammar.Node, f function) ir.Register {
	switch arity := f.predicate.Definition().Arity; {
	case arity == 1 && f.counts():
		return l.counting(n, f)
	case len(n.Args) == arity+1:
		return l.macro(n, f)
	case len(n.Args) != arity:
		return l.misuse(n, f)
	}
	for _, arg := range n.Args {
		if !l.isTask(arg) && l.needsQuantifier(n, f, arg) {
			return unset
		}
	}
	r := l.each(ir.OpHolds, n, (*lowerer).task)
	l.code.instructions[r].predicate = f.predicate
	return r
}

func (l *lowerer) counting(n *grammar.Node, f function) ir.Register {
	if len(n.Args) != 2 || n.Args[1].Kind != grammar.Number {
		return l.misuse(n, f)
	}
	r := l.emit(ir.OpHolds, n, l.task(n.Args[0]))
	in := &l.code.instructions[r]
	in.predicate, in.times = f.predicate, int32(l.count(n.Args[1]))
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
	oneTask := binary && l.isTask(n.Args[0])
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
		kept = l.keep(n, f.predicate, last.Kind, first, l.set(n.Args[1]))
	} else {
		kept = l.keep(n, f.predicate, grammar.Any, first)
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
	case withForm:
		if len(n.Args) != 2 || n.Args[0].Kind != grammar.Task {
			return l.misuse(n, f)
		}
		property := l.property(n.Args[0])
		return l.emit(ir.OpWith, n, l.join(l.alternatives(n.Args[1]), property))
	}
	return l.mismatch(n, setSort)
}

func (l *lowerer) property(n *grammar.Node) ir.Property {
	if n.Parameter {
		return ir.Property(l.text(n))
	}
	property, err := ir.ParseProperty(n.Text)
	if err != nil {
		l.fail(n, func() *grammar.Error { return l.file.Errorf(n.Span, "%v", err) })
	}
	return property
}

func (l *lowerer) construction(n *grammar.Node, f function) ir.Register {
	switch arity := f.predicate.Definition().Arity; {
	case f.counts():
		return l.fail(n, func() *grammar.Error {
			return l.file.Errorf(n.Span, "%s counts one task, so there is no %s", f.predicate, f)
		})
	case arity == 1 && len(n.Args) == 1:
		return l.keep(n, f.predicate, grammar.Any, l.set(n.Args[0]))
	case arity == 1 || len(n.Args) != 3:
		return l.misuse(n, f)
	case !isQuantifier(n.Args[2]):
		return l.notAQuantifier(n, f)
	case !isAnyOrAll(n.Args[2]):
		return l.needsTwoSets(n.Args[2])
	}
	return l.keep(n, f.predicate, n.Args[2].Kind, l.set(n.Args[0]), l.set(n.Args[1]))
}

func (l *lowerer) keep(n *grammar.Node, predicate ir.Predicate, quantifier grammar.Kind, sets ...operand) ir.Register {
	r := l.emit(ir.OpKeep, n, sets...)
	in := &l.code.instructions[r]
	in.predicate = predicate
	// SOME is ∃∀ and ALL is ∀∀: both range over all of the second set.
	if quantifier == grammar.Some || quantifier == grammar.All {
		in.inner = ir.All
	}
	return r
}

func isQuantifier(n *grammar.Node) bool { return grammar.Any <= n.Kind && n.Kind <= grammar.All }
func isAnyOrAll(n *grammar.Node) bool   { return n.Kind == grammar.Any || n.Kind == grammar.All }

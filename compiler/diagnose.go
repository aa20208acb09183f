package compiler

import (
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// This file words the checker's errors. Nothing in it runs on a valid query.
// Each method returns a stand-in register, so that lowering goes on unchecked.

// A sort is what an expression denotes.
type sort string

const (
	conditionSort  sort = "a condition"
	setSort        sort = "a set of tasks"
	taskSort       sort = "a task"
	traceSort      sort = "a trace"
	quantifierSort sort = "a quantifier"
)

func sortOf(n *grammar.Node) sort {
	switch n.Kind {
	case grammar.Group:
		return sortOf(n.Args[0])
	case grammar.Task, grammar.SimilarTask, grammar.ThresholdTask:
		return taskSort
	case grammar.Trace:
		return traceSort
	case grammar.Any, grammar.Some, grammar.Each, grammar.All:
		return quantifierSort
	case grammar.Variable, grammar.Set, grammar.AllTasks, grammar.Union, grammar.Intersect, grammar.Except:
		return setSort
	case grammar.Call:
		if form := lookupFunction(n.Text).form; form == allTasksForm || form == constructionForm {
			return setSort
		}
	}
	return conditionSort
}

// fail records the fault that report makes, unless there is one already.
// Finding a line takes a pass over the text, so later faults are not made.
func (l *lowerer) fail(report func() *grammar.Error) ir.Register {
	if l.err == nil {
		l.err = report()
	}
	return unset
}

// mismatch reports a node that is not of the wanted sort, or is an unknown name.
func (l *lowerer) mismatch(n *grammar.Node, want sort) ir.Register {
	return l.fail(func() *grammar.Error {
		switch found := sortOf(n); {
		case n.Kind == grammar.Call && lookupFunction(n.Text).form == unknownForm:
			return l.unknownFunction(n)
		case n.Kind == grammar.Variable && l.lookup(n.Text) == unset:
			return l.unknownVariable(n, want)
		case found == want:
			return l.file.Errorf(n.Span, "%s takes no parentheses", want)
		default:
			return l.file.Errorf(n.Span, "expected %s, found %s", want, found).WithHint(conversionHint(n, found, want))
		}
	})
}

func conversionHint(n *grammar.Node, found, want sort) string {
	switch {
	case found == taskSort && want == setSort:
		return "did you mean {" + brief(n.String()) + "}?"
	case found == taskSort && want == conditionSort:
		return "did you mean CanOccur(" + brief(n.String()) + ")?"
	case found == traceSort && want == conditionSort:
		return "did you mean Executes(" + brief(n.String()) + ")?"
	case found == setSort && want == conditionSort:
		return "test a set with IN, EQUALS, OVERLAPS WITH or IS SUBSET OF"
	case found == setSort && want == taskSort:
		return "compare two sets with IS SUBSET OF or OVERLAPS WITH"
	case want == setSort && (n.Kind == grammar.And || n.Kind == grammar.Or):
		return "join sets with UNION, INTERSECT or EXCEPT"
	case want == setSort && n.Kind == grammar.Call && lookupFunction(n.Text).form == predicateForm:
		return "did you mean " + getTasks + lookupFunction(n.Text).String() + "?"
	}
	return ""
}

// brief shortens a part of the query for a message.
func brief(text string) string {
	const most = 60
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "..."
	}
	return text
}

func (l *lowerer) unknownFunction(n *grammar.Node) *grammar.Error {
	name := grammar.Span{Start: n.Span.Start, End: n.Span.Start + int32(len(n.Text))}
	predicates := Functions()[:len(ir.Predicates())+1]
	return l.file.Errorf(name, "unknown predicate %s", brief(n.Text)).
		WithHint("the predicates are "+strings.Join(predicates, ", ")).
		Suggest(n.Text, append(Functions(), "NOT"))
}

func (l *lowerer) unknownVariable(n *grammar.Node, want sort) *grammar.Error {
	name := brief(n.Text)
	if f := lookupFunction(n.Text); f.form != unknownForm {
		return l.file.Errorf(n.Span, "%s needs its arguments in parentheses", f).WithHint(f.usage())
	}
	err := l.file.Errorf(n.Span, "unknown variable %s", name)
	switch want {
	case taskSort:
		return err.WithHint("a label goes in double quotes: " + grammar.Quote(name))
	case conditionSort:
		return err.Suggest(n.Text, append(Functions(), "TRUE", "FALSE"))
	}
	known := earlierVariables(l.file, n.Span.Start)
	for i, variable := range l.variables.keys {
		if l.values[i] != unset {
			known = append(known, variable)
		}
	}
	hint := fmt.Sprintf(`assign it before this query's SELECT: %s = {"label"};`, strings.ToLower(name))
	return err.WithHint(hint).Suggest(n.Text, known)
}

// notATask reports an argument of a predicate that has no quantifier.
func (l *lowerer) notATask(call *grammar.Node, f function, arg *grammar.Node) ir.Register {
	switch found := sortOf(arg); {
	case found == quantifierSort:
		return l.misuse(call, f)
	case found != setSort, arg.Kind == grammar.Variable && l.lookup(arg.Text) == unset:
		return l.mismatch(arg, taskSort)
	}
	return l.fail(func() *grammar.Error {
		return l.file.Errorf(arg.Span, "%s over a set needs a quantifier, such as ANY or ALL", f).WithHint(f.usage())
	})
}

func (l *lowerer) notAQuantifier(call *grammar.Node, f function) ir.Register {
	last := call.Args[len(call.Args)-1]
	if last.Kind != grammar.Variable || l.lookup(last.Text) != unset {
		return l.misuse(call, f)
	}
	return l.fail(func() *grammar.Error {
		return l.file.Errorf(last.Span, "unknown quantifier %s", brief(last.Text)).
			WithHint(f.usage()).Suggest(last.Text, []string{"ANY", "SOME", "EACH", "ALL"})
	})
}

func (l *lowerer) needsTwoSets(quantifier *grammar.Node) ir.Register {
	return l.fail(func() *grammar.Error {
		return l.file.Errorf(quantifier.Span, "%s belongs to a predicate over two sets", quantifier).WithHint("use ANY or ALL here")
	})
}

func (l *lowerer) misuse(call *grammar.Node, f function) ir.Register {
	return l.fail(func() *grammar.Error {
		return l.file.Errorf(call.Span, "wrong arguments for %s", f).WithHint(f.usage())
	})
}

func (l *lowerer) countInSubquery(count *grammar.Node) ir.Register {
	return l.fail(func() *grammar.Error {
		return l.file.Errorf(count.Span, "a query after FROM gives models, not a count").WithHint("write SELECT * here")
	})
}

func (f function) usage() string {
	forms := "@()"
	switch unary := f.predicate.Definition().Arity == 1; {
	case f.form == executesForm:
		forms = `@(<"first", *, "last">)`
	case f.form == predicateForm && unary:
		forms = "@(task) or @(set, ANY|ALL)"
	case f.form == predicateForm:
		forms = "@(task, task), @(task, set, ANY|ALL) or @(set, set, ANY|SOME|EACH|ALL)"
	case f.form == constructionForm && unary:
		forms = "@(set)"
	case f.form == constructionForm:
		forms = "@(set, set, ANY|ALL)"
	}
	return "write " + strings.ReplaceAll(forms, "@", f.String())
}

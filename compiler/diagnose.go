package compiler

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

// This file words the checker's errors. Nothing in it runs on a valid query.
// Each method returns a stand-in register, so that lowering goes on unchecked.

// A sort is what an expression denotes.
type sort string

const (
	unknownSort    sort = "an unknown variable"
	conditionSort  sort = "a condition"
	setSort        sort = "a set of tasks"
	taskSort       sort = "a task"
	traceSort      sort = "a trace"
	quantifierSort sort = "a quantifier"
	numberSort     sort = "a number"
	columnSort     sort = "an attribute, a set or a condition"
)

func (l *lowerer) sortOf(n *grammar.Node) sort {
	switch n.Kind {
	case grammar.Group:
		return l.sortOf(n.Args[0])
	case grammar.Task, grammar.SimilarTask, grammar.ThresholdTask, grammar.LikeTask, grammar.Either:
		return taskSort
	case grammar.Number:
		return numberSort
	case grammar.Variable:
		if v := l.lookup(n.Text); v.task != nil {
			return taskSort
		} else if v.known {
			return setSort
		}
		return unknownSort
	case grammar.Trace:
		return traceSort
	case grammar.Any, grammar.Some, grammar.Each, grammar.All:
		return quantifierSort
	case grammar.Set, grammar.AllTasks, grammar.Union, grammar.Intersect, grammar.Except:
		return setSort
	case grammar.Call:
		if form := lookupFunction(n.Text).form; form == allTasksForm || form == withForm || form == constructionForm {
			return setSort
		}
	}
	return conditionSort
}

// mismatch reports a node that is not of the wanted sort, or is an unknown name.
func (l *lowerer) mismatch(n *grammar.Node, want sort) ir.Register {
	for n.Kind == grammar.Group && n.Args[0].Kind == grammar.Variable {
		n = n.Args[0]
	}
	if n.Kind == grammar.Variable && l.lookup(n.Text).faulty || l.exceptsFromTask(n) {
		return unset
	}
	return l.fail(n, func() *grammar.Error {
		switch found := l.sortOf(n); {
		case n.Kind == grammar.Call && lookupFunction(n.Text).form == unknownForm:
			return l.unknownFunction(n)
		case n.Kind == grammar.Variable && found == unknownSort:
			return l.unknownVariable(n, want)
		default:
			return l.file.Errorf(n.Span, "expected %s, found %s", want, found).WithHint(conversionHint(n, found, want))
		}
	})
}

// exceptHint is for EXCEPT between tasks. With braces it would compile and exclude
// nothing, since it compares whole tasks, and not their labels.
const exceptHint = `EXCEPT cannot take a label out of a task; to keep ~"a" from taking in "b", ` +
	`add the row a,b,no to a glossary with the columns term,label,decision, and give it with --glossary`

// exceptsFromTask reports an EXCEPT whose first operand is a task and not a set.
func (l *lowerer) exceptsFromTask(n *grammar.Node) bool {
	for n.Kind == grammar.Group {
		n = n.Args[0]
	}
	if n.Kind != grammar.Except || l.sortOf(n.Args[0]) != taskSort || n.Args[0].Kind == grammar.Task {
		return false
	}
	l.fail(n, func() *grammar.Error {
		return l.file.Errorf(n.Span, "EXCEPT takes sets of tasks, and %s is one task", brief(n.Args[0].String())).WithHint(exceptHint)
	})
	return true
}

func conversionHint(n *grammar.Node, found, want sort) string {
	switch {
	case n.Kind == grammar.Either && slices.ContainsFunc(n.Args, func(part *grammar.Node) bool { return part.Kind == grammar.Group }),
		found == conditionSort && want == taskSort:
		return `"|" joins the labels of one task; conditions are joined with OR, and sets with UNION`
	case found == taskSort && (want == setSort || want == columnSort):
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
	predicates := Functions()[:len(ir.AllPredicates())+1]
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
	if want == conditionSort {
		return err.Suggest(n.Text, append(Functions(), "TRUE", "FALSE"))
	}
	known := earlierVariables(l.file, n.Span.Start)
	for i, variable := range l.variables.keys {
		if l.values[i].known {
			known = append(known, variable)
		}
	}
	hint := fmt.Sprintf(`assign it before this query's SELECT: %s = {"label"};`, strings.ToLower(name))
	switch want {
	case taskSort:
		hint = "a label goes in double quotes: " + grammar.Quote(name)
	case columnSort:
		hint = "an attribute goes in double quotes: " + grammar.Quote(name)
	}
	return err.WithHint(hint).Suggest(n.Text, known)
}

// needsQuantifier reports a call without one, if the argument belongs to a macro.
func (l *lowerer) needsQuantifier(call *grammar.Node, f function, arg *grammar.Node) bool {
	switch found := l.sortOf(arg); {
	case l.exceptsFromTask(arg):
	case found == quantifierSort:
		l.misuse(call, f)
	case found == setSort && (arg.Kind != grammar.Variable || !l.lookup(arg.Text).faulty):
		l.fail(arg, func() *grammar.Error {
			return l.file.Errorf(arg.Span, "%s over a set needs a quantifier, such as ANY or ALL", f).WithHint(f.usage())
		})
	default:
		return false
	}
	return true
}

func (l *lowerer) notAQuantifier(call *grammar.Node, f function) ir.Register {
	last := call.Args[len(call.Args)-1]
	if last.Kind != grammar.Variable || l.lookup(last.Text).known {
		return l.misuse(call, f)
	}
	return l.fail(last, func() *grammar.Error {
		return l.file.Errorf(last.Span, "unknown quantifier %s", brief(last.Text)).
			WithHint(f.usage()).Suggest(last.Text, []string{"ANY", "SOME", "EACH", "ALL"})
	})
}

func (l *lowerer) needsTwoSets(quantifier *grammar.Node) ir.Register {
	return l.fail(quantifier, func() *grammar.Error {
		return l.file.Errorf(quantifier.Span, "%s belongs to a predicate over two sets", quantifier).WithHint("use ANY or ALL here")
	})
}

func (l *lowerer) misuse(call *grammar.Node, f function) ir.Register {
	return l.fail(call, func() *grammar.Error {
		return l.file.Errorf(call.Span, "wrong arguments for %s", f).WithHint(f.usage())
	})
}

// notModels reports a nested query whose answer is not a set of models.
func (l *lowerer) notModels(statement *grammar.Node) {
	if n := cmp.Or(clause(statement, grammar.GroupBy), clause(statement, grammar.Limit)); n != nil {
		l.fail(n, func() *grammar.Error {
			return l.file.Errorf(n.Span, "a query after FROM has no GROUP BY and no LIMIT").WithHint("move it to the outer query")
		})
		return
	}
	count := statement.Args[0].Args[0]
	l.fail(count, func() *grammar.Error {
		return l.file.Errorf(count.Span, "a query after FROM gives models, not a count").WithHint("write SELECT * here")
	})
}

func (f function) usage() string {
	forms := "@()"
	switch unary := f.predicate.Definition().Arity == 1; {
	case f.form == executesForm:
		forms = `@(<"first", *, "last">)`
	case f.form == withForm:
		forms = `@("Role", task)`
	case f.counts():
		forms = "@(task, number)"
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

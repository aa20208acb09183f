package runtime_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// The names come from the table of predicates, so that the naive evaluator must define each new one.
var unaryPredicates, binaryPredicates = func() (unary, binary []string) {
	for _, p := range ir.AllPredicates() {
		if d := p.Definition(); d.Arity == 2 {
			binary = append(binary, d.Name)
		} else if d.Family != ir.Counting {
			unary = append(unary, d.Name)
		}
	}
	return unary, binary
}()

type expression[T any] struct {
	text  string
	value func(*naiveModel) T
}

type (
	naiveCondition = expression[bool]
	naiveSet       = expression[[]naiveTask]
)

func quantify(quantifier string, tasks []naiveTask, holds func(naiveTask) bool) bool {
	if quantifier == "ANY" {
		return slices.ContainsFunc(tasks, holds)
	}
	return !slices.ContainsFunc(tasks, func(t naiveTask) bool { return !holds(t) })
}

func where(tasks []naiveTask, keep func(naiveTask) bool) []naiveTask {
	return slices.DeleteFunc(slices.Clone(tasks), func(t naiveTask) bool { return !keep(t) })
}

func within(set []naiveTask) func(naiveTask) bool {
	return func(t naiveTask) bool { return slices.Contains(set, t) }
}

type queryMaker struct {
	*rand.Rand
	collection *collection
	variables  []naiveSet
}

func (q *queryMaker) pick(options ...string) string { return options[q.IntN(len(options))] }

func (q *queryMaker) task() (string, naiveTask) {
	label := q.collection.label(q.Rand)
	if q.IntN(12) == 0 {
		label = "nowhere " + q.pick("else", "near")
	}
	text := `"` + q.pick(label, strings.ToUpper(label), " "+label) + `"`
	switch q.IntN(12) {
	case 2, 3:
		rest, other := q.task()
		return text + " | " + rest, taskOf(append(other.labels(), label))
	case 4:
		prefix := label[:2]
		return `LIKE "` + prefix + `%"`, taskOf(slices.DeleteFunc(slices.Clone(q.collection.labels), func(l string) bool { return !strings.HasPrefix(l, prefix) }))
	case 0:
		return "~" + text, q.collection.similar(label, 0.75)
	case 1:
		return text + "[0.4]", q.collection.similar(label, 0.4)
	}
	return text, naiveTask(label)
}

func (q *queryMaker) literals(count int) naiveSet {
	texts, tasks := make([]string, count), make([]naiveTask, count)
	for i := range count {
		texts[i], tasks[i] = q.task()
	}
	return naiveSet{"{" + strings.Join(texts, ", ") + "}", func(*naiveModel) []naiveTask { return tasks }}
}

func (q *queryMaker) set(depth int) naiveSet {
	if depth <= 0 || q.IntN(3) == 0 {
		switch choice := q.IntN(12); {
		case choice < 4:
			return naiveSet{"GetTasks()", (*naiveModel).tasks}
		case choice < 6 && len(q.variables) > 0:
			return q.variables[q.IntN(len(q.variables))]
		case choice == 6:
			return q.literals(30)
		case choice == 7:
			role, other := q.pick(roles...), q.pick(roles...)
			return naiveSet{fmt.Sprintf(`GetTasksWith("Role", %q | LIKE "%s%%")`, role, other[:3]), func(m *naiveModel) []naiveTask { return m.doneBy(role, other) }}
		}
		return q.literals(q.IntN(4))
	}
	a, b := q.set(depth-1), q.set(depth-1)
	switch operator := q.pick("UNION", "INTERSECT", "EXCEPT", "unary", "binary", "binary"); operator {
	case "unary":
		p := q.pick(unaryPredicates...)
		return naiveSet{fmt.Sprintf("GetTasks%s(%s)", p, a.text), func(m *naiveModel) []naiveTask {
			return where(a.value(m), func(x naiveTask) bool { return m.holds(p, x, x) })
		}}
	case "binary":
		p, quantifier := q.pick(binaryPredicates...), q.pick("ANY", "ALL")
		return naiveSet{fmt.Sprintf("GetTasks%s(%s, %s, %s)", p, a.text, b.text, quantifier), func(m *naiveModel) []naiveTask {
			others := b.value(m)
			return where(a.value(m), func(x naiveTask) bool {
				return quantify(quantifier, others, func(y naiveTask) bool { return m.holds(p, x, y) })
			})
		}}
	default:
		return naiveSet{fmt.Sprintf("(%s %s %s)", a.text, operator, b.text), func(m *naiveModel) []naiveTask {
			if operator == "UNION" {
				return slices.Concat(a.value(m), b.value(m))
			}
			inB := within(b.value(m))
			return where(a.value(m), func(t naiveTask) bool { return inB(t) == (operator == "INTERSECT") })
		}}
	}
}

func (q *queryMaker) condition(depth int) naiveCondition {
	if depth <= 0 || q.IntN(3) == 0 {
		return []func() naiveCondition{q.atom, q.atom, q.macro, q.macro, q.macro, q.comparison, q.comparison, q.trace, q.count}[q.IntN(9)]()
	}
	a, b := q.condition(depth-1), q.condition(depth-1)
	if q.IntN(8) == 0 {
		b = naiveCondition{"NOT (" + a.text + ")", func(m *naiveModel) bool { return !a.value(m) }}
	}
	switch q.IntN(6) {
	case 0:
		return naiveCondition{"NOT (" + a.text + ")", func(m *naiveModel) bool { return !a.value(m) }}
	case 1:
		test := q.pick("TRUE", "FALSE", "NOT TRUE", "NOT FALSE")
		return naiveCondition{"(" + a.text + ") IS " + test, func(m *naiveModel) bool { return a.value(m) == (test == "TRUE" || test == "NOT FALSE") }}
	case 2, 3:
		return naiveCondition{"(" + a.text + " AND " + b.text + ")", func(m *naiveModel) bool { return a.value(m) && b.value(m) }}
	}
	return naiveCondition{"(" + a.text + " OR " + b.text + ")", func(m *naiveModel) bool { return a.value(m) || b.value(m) }}
}

func (q *queryMaker) atom() naiveCondition {
	first, x := q.task()
	if q.IntN(4) == 0 {
		p := q.pick(unaryPredicates...)
		return naiveCondition{fmt.Sprintf("%s(%s)", p, first), func(m *naiveModel) bool { return m.holds(p, x, x) }}
	}
	p := q.pick(binaryPredicates...)
	second, y := q.task()
	return naiveCondition{fmt.Sprintf("%s(%s, %s)", p, first, second), func(m *naiveModel) bool { return m.holds(p, x, y) }}
}

func (q *queryMaker) count() naiveCondition {
	text, x := q.task()
	p, times := q.pick("AtLeast", "AtMost", "Exactly"), q.IntN(4)
	return naiveCondition{fmt.Sprintf("%s(%s, %d)", p, text, times), func(m *naiveModel) bool { return m.holds(fmt.Sprint(p, " ", times), x, x) }}
}

func (q *queryMaker) macro() naiveCondition {
	a, b, quantifier := q.set(2), q.set(1), q.pick("ANY", "ALL")
	switch p := q.pick(binaryPredicates...); q.IntN(5) {
	case 0:
		p = q.pick(unaryPredicates...)
		return naiveCondition{fmt.Sprintf("%s(%s, %s)", p, a.text, quantifier), func(m *naiveModel) bool {
			return quantify(quantifier, a.value(m), func(x naiveTask) bool { return m.holds(p, x, x) })
		}}
	case 1:
		text, x := q.task()
		return naiveCondition{fmt.Sprintf("%s(%s, %s, %s)", p, text, a.text, quantifier), func(m *naiveModel) bool {
			return quantify(quantifier, a.value(m), func(y naiveTask) bool { return m.holds(p, x, y) })
		}}
	default:
		inner := q.pick("ANY", "ALL")
		keyword := map[string]string{"ANYANY": "ANY", "ANYALL": "SOME", "ALLANY": "EACH", "ALLALL": "ALL"}[quantifier+inner]
		return naiveCondition{fmt.Sprintf("%s(%s, %s, %s)", p, a.text, b.text, keyword), func(m *naiveModel) bool {
			others := b.value(m)
			return quantify(quantifier, a.value(m), func(x naiveTask) bool {
				return quantify(inner, others, func(y naiveTask) bool { return m.holds(p, x, y) })
			})
		}}
	}
}

// constructions asks about a predicate as a product, a row and a column of its matrices.
func (q *queryMaker) constructions(p string) (conditions []naiveCondition) {
	for _, quantifier := range []string{"ANY", "ALL"} {
		label := naiveTask(q.collection.label(q.Rand))
		text, t := q.task()
		conditions = append(conditions,
			naiveCondition{fmt.Sprintf("%q IN GetTasks%s(GetTasks(), GetTasks() EXCEPT {%[1]q}, %[3]s)", label, p, quantifier), func(m *naiveModel) bool {
				others := where(m.tasks(), func(y naiveTask) bool { return y != label })
				return within(m.tasks())(label) && quantify(quantifier, others, func(y naiveTask) bool { return m.holds(p, label, y) })
			}},
			naiveCondition{fmt.Sprintf("%s(%s, GetTasks(), %s)", p, text, quantifier), func(m *naiveModel) bool {
				return quantify(quantifier, m.tasks(), func(y naiveTask) bool { return m.holds(p, t, y) })
			}},
			naiveCondition{fmt.Sprintf("%s(GetTasks(), {%s}, %s)", p, text, quantifier), func(m *naiveModel) bool {
				return quantify(quantifier, m.tasks(), func(x naiveTask) bool { return m.holds(p, x, t) })
			}})
	}
	return conditions
}

func (q *queryMaker) comparison() naiveCondition {
	a, b := q.set(2), q.set(2)
	operator := q.pick("IN", "EQUALS", "NOT EQUALS", "OVERLAPS WITH", "IS SUBSET OF", "IS PROPER SUBSET OF")
	if operator == "IN" {
		text, t := q.task()
		return naiveCondition{text + " IN " + b.text, func(m *naiveModel) bool { return within(b.value(m))(t) }}
	}
	return naiveCondition{a.text + " " + operator + " " + b.text, func(m *naiveModel) bool {
		x, y := a.value(m), b.value(m)
		subset, superset := quantify("ALL", x, within(y)), quantify("ALL", y, within(x))
		return map[string]bool{
			"EQUALS": subset && superset, "NOT EQUALS": !(subset && superset), "OVERLAPS WITH": quantify("ANY", x, within(y)),
			"IS SUBSET OF": subset, "IS PROPER SUBSET OF": subset && !superset,
		}[operator]
	}}
}

// shapes are the patterns that stored facts decide or bound, with a letter for each step as in [queryMaker.pattern].
var shapes = strings.Fields("* *t* x t* *t *t*t* *tt* xt* *tx *t?* *ty* *?t* *yt* *txt* t t*t t*t* *t*t tt* *tt tt *t*t*t* **t**t *tt*t* *t*tx xt*t*")

func (q *queryMaker) trace() naiveCondition {
	if q.IntN(2) == 0 {
		return q.pattern(q.pick(shapes...))
	}
	var shape string
	for range q.IntN(6) {
		shape += q.pick("t", "t", "t", "*", "*", "*", "?", "x", "y")
	}
	return q.pattern(shape)
}

func (q *queryMaker) pattern(shape string) naiveCondition { return patternOf(shape, q.task) }

func patternOf(shape string, task func() (string, naiveTask)) naiveCondition {
	var texts []string
	var steps []nets.Step
	for _, letter := range shape {
		text, t := task()
		texts = append(texts, map[rune]string{'t': text, '*': "*", '?': "?", 'x': "* EXCEPT " + text, 'y': "? EXCEPT " + text}[letter])
		steps = append(steps, map[rune]nets.Step{
			't': {Task: t.labels()}, '*': {Wildcard: true}, '?': {Any: true},
			'x': {Wildcard: true, Except: t.labels()}, 'y': {Any: true, Except: t.labels()},
		}[letter])
	}
	return naiveCondition{"Executes(<" + strings.Join(texts, ", ") + ">)", func(m *naiveModel) bool {
		return found(m.explorer.Executes(context.Background(), steps))
	}}
}

func (q *queryMaker) location() naiveCondition {
	switch q.IntN(8) {
	case 0:
		inner := q.atom()
		return naiveCondition{"(SELECT * FROM * WHERE " + inner.text + ")", inner.value}
	case 1, 2:
		folder := q.pick(folders...)
		return naiveCondition{`"` + folder + `"`, func(m *naiveModel) bool { return strings.HasPrefix(m.path, folder+"/") }}
	}
	return naiveCondition{"*", func(*naiveModel) bool { return true }}
}

func (q *queryMaker) query() naiveCondition {
	q.variables = nil
	var text string
	for i := range q.IntN(3) {
		set := q.set(2)
		text += fmt.Sprintf("v%d = %s;\n", i, set.text)
		q.variables = append(q.variables, naiveSet{fmt.Sprint("v", i), set.value})
	}
	from, condition := q.location(), q.condition(q.IntN(3))
	text += "SELECT * FROM " + from.text + " WHERE " + condition.text + ";"
	return naiveCondition{text, func(m *naiveModel) bool { return from.value(m) && condition.value(m) }}
}

package runtime_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// The naive evaluator walks a query once for each model and asks the net about
// every predicate. It shares no code with the parser, the compiler, the
// matrices or the runtime: a random query is its text and its meaning together.

type naiveModel struct {
	path     string
	sound    bool
	labels   []string
	explorer *nets.Explorer
	known    map[string]bool
}

// A naiveTask is its sorted labels, joined by "|".
type naiveTask string

func (t naiveTask) labels() []string { return strings.Split(string(t), "|") }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func found(_ nets.Run, ok bool, err error) bool { return must(ok, err) }

func (m *naiveModel) holds(predicate string, x, y naiveTask) bool {
	key := fmt.Sprint(predicate, "(", x, ",", y)
	if _, ok := m.known[key]; !ok {
		m.known[key] = m.decide(predicate, x, y)
	}
	return m.known[key]
}

func (m *naiveModel) decide(predicate string, x, y naiveTask) bool {
	ctx := context.Background()
	some := func(r nets.Relation, x, y naiveTask) bool {
		holds, _, err := m.explorer.Decide(ctx, r, x.labels(), y.labels())
		return must(holds, err)
	}
	switch predicate {
	case "CanOccur":
		return found(m.explorer.RunWith(ctx, x.labels()))
	case "AlwaysOccurs":
		return !found(m.explorer.RunWithout(ctx, x.labels()))
	case "CanConflict":
		return m.holds("CanOccur", x, x) && !some(nets.Requires, x, y)
	case "CanCooccur":
		return some(nets.Together, x, y)
	case "Conflict":
		return m.holds("CanConflict", x, y) && m.holds("CanConflict", y, x) && !m.holds("CanCooccur", x, y)
	case "Cooccur":
		return !m.holds("CanConflict", x, y) && !m.holds("CanConflict", y, x) && m.holds("CanCooccur", x, y)
	case "TotalCausal":
		return !some(nets.CausalPair, y, x) && !some(nets.ConcurrentPair, x, y)
	case "TotalConcurrent":
		return !some(nets.CausalPair, x, y) && !some(nets.CausalPair, y, x)
	case "TotalExistCausal":
		return !some(nets.NoCausalRun, x, y)
	case "TotalExistConcurrent":
		return !some(nets.NoConcurrentRun, x, y)
	case "ExistTotalCausal":
		return some(nets.AllCausalRun, x, y)
	case "ExistTotalConcurrent":
		return some(nets.AllConcurrentRun, x, y)
	case "ExistCausal":
		return some(nets.CausalPair, x, y)
	case "ExistConcurrent":
		return some(nets.ConcurrentPair, x, y)
	}
	panic(predicate)
}

var (
	unaryPredicates  = []string{"CanOccur", "AlwaysOccurs"}
	binaryPredicates = []string{
		"CanConflict", "CanCooccur", "Conflict", "Cooccur", "TotalCausal", "TotalConcurrent", "TotalExistCausal",
		"TotalExistConcurrent", "ExistTotalCausal", "ExistTotalConcurrent", "ExistCausal", "ExistConcurrent",
	}
)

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
	switch q.IntN(8) {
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
			return naiveSet{"GetTasks()", func(m *naiveModel) (tasks []naiveTask) {
				for _, label := range m.labels {
					tasks = append(tasks, naiveTask(label))
				}
				return tasks
			}}
		case choice < 6 && len(q.variables) > 0:
			return q.variables[q.IntN(len(q.variables))]
		case choice == 6:
			return q.literals(30)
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
		return []func() naiveCondition{q.atom, q.atom, q.macro, q.macro, q.macro, q.comparison, q.comparison, q.trace}[q.IntN(8)]()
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

func (q *queryMaker) trace() naiveCondition {
	var texts []string
	var steps []nets.Step
	for range q.IntN(6) {
		if text, t := q.task(); q.IntN(2) == 0 {
			texts, steps = append(texts, text), append(steps, nets.Step{Task: t.labels()})
		} else {
			texts, steps = append(texts, "*"), append(steps, nets.Step{Wildcard: true})
		}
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

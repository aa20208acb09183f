package runtime_test

import (
	"cmp"
	"context"
	"slices"
	"strconv"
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
	net      *nets.Net
	explorer *nets.Explorer
	known    map[string]bool
	owned    map[naiveTask]naiveTask
}

// A naiveTask is its sorted labels, joined by "|".
type naiveTask string

func taskOf(labels []string) naiveTask {
	return naiveTask(strings.Join(slices.Compact(slices.Sorted(slices.Values(labels))), "|"))
}

func (t naiveTask) labels() []string {
	return strings.FieldsFunc(string(t), func(r rune) bool { return r == '|' })
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func found(_ nets.Run, ok bool, err error) bool { return must(ok, err) }

func (m *naiveModel) tasks() (tasks []naiveTask) {
	for _, label := range m.labels {
		tasks = append(tasks, naiveTask(label))
	}
	return tasks
}

// own drops the labels that the net lacks, so that more questions are ones that it has answered.
func (m *naiveModel) own(t naiveTask) naiveTask {
	if _, ok := m.owned[t]; !ok {
		m.owned[t] = taskOf(slices.DeleteFunc(t.labels(), func(label string) bool { return !slices.Contains(m.labels, label) }))
	}
	return m.owned[t]
}

func (m *naiveModel) holds(predicate string, x, y naiveTask) bool {
	x, y = m.own(x), m.own(y)
	key := predicate + "(" + string(x) + "," + string(y)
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
	case "SameRole":
		return found(m.explorer.RunWithSharedRole(ctx, x.labels(), y.labels()))
	}
	// An order rule that counts has its count after a space.
	name, count, _ := strings.Cut(predicate, " ")
	template, known := nets.LookupTemplate(name)
	if !known {
		panic(predicate)
	}
	rule := nets.Rule{Template: template, X: x.labels(), Y: y.labels(), Count: must(strconv.Atoi(cmp.Or(count, "0")))}
	return !found(m.explorer.Violation(ctx, rule))
}

// doneBy returns the labels that have a node with one of the roles.
func (m *naiveModel) doneBy(roles ...string) (tasks []naiveTask) {
	for _, transition := range m.net.Transitions {
		if node := m.net.Diagram.Node(transition.Node); transition.Label != "" && node != nil && node.Work != nil {
			if slices.ContainsFunc(node.Work.Roles, func(role string) bool { return slices.Contains(roles, role) }) {
				tasks = append(tasks, naiveTask(transition.Label))
			}
		}
	}
	return tasks
}

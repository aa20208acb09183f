package runtime_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/testdata/draws"
)

// severalLabels returns a task of up to so many labels, mostly common ones, or now and then a LIKE of dozens.
func (q *queryMaker) severalLabels(most int) (string, naiveTask) {
	if most > 1 && q.IntN(20) == 0 {
		return `LIKE "x%"`, taskOf(slices.DeleteFunc(slices.Clone(q.collection.labels), func(label string) bool { return label[0] != 'x' }))
	}
	labels := make([]string, 1+q.IntN(most))
	for i := range labels {
		labels[i] = q.collection.label(q.Rand)
	}
	return `"` + strings.Join(labels, `" | "`) + `"`, taskOf(labels)
}

// auditRule returns a predicate, a count or a pattern over tasks of several labels.
func (q *queryMaker) auditRule() naiveCondition {
	first, x := q.severalLabels(5)
	switch q.IntN(10) {
	case 0:
		p := q.pick(unaryPredicates...)
		return naiveCondition{fmt.Sprintf("%s(%s)", p, first), func(m *naiveModel) bool { return m.holds(p, x, x) }}
	case 1:
		p, times := q.pick("AtLeast", "AtMost", "Exactly"), 2+q.IntN(3)
		return naiveCondition{fmt.Sprintf("%s(%s, %d)", p, first, times), func(m *naiveModel) bool { return m.holds(fmt.Sprint(p, " ", times), x, x) }}
	case 2, 3, 4:
		var shape string
		for range 1 + q.IntN(4) {
			shape += q.pick("*", "*", "x", "") + q.pick("t", "t", "t", "t", "?", "y")
		}
		most := 1 + q.IntN(3)
		return patternOf(shape+q.pick("*", "*", "x", ""), func() (string, naiveTask) { return q.severalLabels(most) })
	}
	p := q.pick(binaryPredicates...)
	second, y := q.severalLabels(5)
	return naiveCondition{fmt.Sprintf("%s(%s, %s)", p, first, second), func(m *naiveModel) bool { return m.holds(p, x, y) }}
}

// The copies make the labels frequent, so that the rules are lifted from postings and listings.
func TestRulesOverTasksOfSeveralLabels(t *testing.T) {
	rules := draws.Count(1500)
	c := collect(t, *seed, 130, 4, &collection{vocabulary: 30})
	q, ways := c.queries(*seed), map[string]int{}
	for range rules {
		rule, options := q.auditRule(), runtime.Options{Unsound: q.IntN(2) == 0}
		if q.IntN(8) == 0 {
			options.Without = runtime.Rewrites(q.Uint32())
		}
		plan := bind(t, c.index, "SELECT * FROM * WHERE "+rule.text, options)
		got, count := paths(must(plan.Run(t.Context()))), must(plan.Count(t.Context()))
		if want := c.answer(rule, options.Unsound); !slices.Equal(got, want) || count != len(want) {
			t.Fatalf("%s\n%+v\n%s\ncounted %d\n got %q\nwant %q", rule.text, options, must(plan.Describe(t.Context())), count, got, want)
		}
		for _, way := range []string{"each model that they leave open", "each model's matrices", "list of the", "undecided model's matrices"} {
			ways[way] += strings.Count(must(plan.Describe(t.Context())), way)
		}
	}
	for way, uses := range ways {
		if uses < rules/300 {
			t.Errorf("only %d facts were read by the way %q", uses, way)
		}
	}
}

// A look-up is remembered for its index, engine and threshold alone.
func TestRepeatedLookUps(t *testing.T) {
	small, large := collect(t, *seed, 10, 1, &collection{vocabulary: 9}), collect(t, *seed+1, 30, 1, &collection{vocabulary: 40})
	everything := index.ScoreFunc(func(_, _ string) float64 { return 1 })
	for range 2 {
		for _, c := range []*collection{small, large} {
			check := func(task string, options runtime.Options, labels naiveTask) {
				t.Helper()
				condition := naiveCondition{value: func(m *naiveModel) bool { return m.holds("AlwaysOccurs", labels, labels) }}
				got := paths(must(bind(t, c.index, "SELECT * FROM * WHERE AlwaysOccurs("+task+")", options).Run(t.Context())))
				if want := c.answer(condition, false); !slices.Equal(got, want) {
					t.Errorf("%s with %+v: got %q, want %q", task, options, got, want)
				}
			}
			check(`~"w0 stock"`, runtime.Options{}, c.similar("w0 stock", 0.75))
			check(`~"w0 stock"`, runtime.Options{Threshold: new(1.0)}, "w0 stock")
			check(`~"w0 stock"`, runtime.Options{Similarity: everything}, taskOf(c.labels))
			check(`LIKE "w0 stock"`, runtime.Options{}, "w0 stock")
			check(`{"k"[0], "l"[0], "w0 stock"[0]}, ALL`, runtime.Options{}, taskOf(c.labels))
		}
	}
}

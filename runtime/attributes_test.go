package runtime_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/runtime/direct"
)

// costs returns an index with a segment for each list of costs. The models are /0, /1 and so on, less those removed.
func costs(t *testing.T, removed []string, segments ...[]string) *index.Index {
	dir, next := t.TempDir(), 0
	for _, values := range segments {
		var sources []index.Source
		for i := 0; next == 0 && i < 2100; i++ { // a small segment would be merged with the next; these cannot be queried
			sources = append(sources, index.Source{Path: fmt.Sprint("/padding/", i), Net: &nets.Net{Places: make([]nets.Place, 2)}})
		}
		for _, value := range values {
			sources = append(sources, index.Source{Path: fmt.Sprint("/", next), Net: choices("Pay"), Attributes: []index.Attribute{{Name: "Cost", Value: value}}})
			next++
		}
		must(index.Add(t.Context(), dir, slices.Values(sources), index.Options{}))
	}
	if removed != nil {
		must(index.Remove(t.Context(), dir, removed...))
	}
	ix := must(index.Open(dir))
	t.Cleanup(func() { ix.Close() })
	return ix
}

func TestTheColumnDecidesWhatIsAmbiguous(t *testing.T) {
	for _, c := range []struct {
		first, second, removed   []string
		condition, want, warning string
	}{
		{[]string{"1,200"}, []string{"0.5"}, nil, `> 1000`, "/0", ""},
		{[]string{"1,200"}, []string{"0,5"}, nil, `= 1.2`, "/0", ""},
		{[]string{"1,200"}, []string{"7"}, nil, `> 0`, "/1", `"Cost" cannot be read as a number in 1 model: in /0 it is "1,200", which is ambiguous`},
		{[]string{"1,200", "0,5"}, []string{"0.5"}, nil, `> 0`, "/1 /2", "ambiguous"},
		{[]string{"1,200", "0,5"}, []string{"0.5"}, []string{"/1"}, `> 1000`, "/0", ""},
		{[]string{"n/a", "?", "3"}, []string{"n/a"}, []string{"/0"}, `<> 1`, "/2", `in 2 models: in /1 it is "?", which is not a number`},
		{[]string{"01/02/2026"}, []string{"15/01/2026"}, nil, `>= "2026-02-01"`, "/0", ""},
		{[]string{"01/02/2026"}, []string{"01/15/2026"}, nil, `< "2026-01-03"`, "/0", ""},
		{[]string{"01/02/2026"}, []string{"2026-01-15"}, nil, `> "2026-01-01"`, "/1", "whether the day or the month comes first"},
		{[]string{"2026-01-01"}, []string{"2025-01-01"}, nil, `> "31/12/2026"`, "", "to compare dates"},
	} {
		ix := costs(t, c.removed, c.first, c.second)
		plan := bind(t, ix, `SELECT * FROM * WHERE "Cost" `+c.condition, runtime.Options{})
		got, warnings := strings.Join(paths(must(plan.Run(t.Context()))), " "), strings.Join(must(plan.Warnings()), "\n")
		if len(ix.Segments()) != 2 || got != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s %s in %d segments gives %q with %q", c.first[0], c.condition, len(ix.Segments()), got, warnings)
		}
	}
}

// A truth is a value of three-valued logic, in the order in which AND takes the least.
type truth int

const (
	isFalse truth = iota - 1
	isUnknown
	isTrue
)

// A costColumn has values that stand for whole numbers, which all its writings keep in order.
type costColumn struct {
	written func(n int) string
	literal func(n int) string
}

func day(n int, layout string) string {
	return time.Date(2026, 1, 1+n, 0, 0, 0, 0, time.UTC).Format(layout)
}

var costColumns = []costColumn{
	{func(n int) string { return fmt.Sprintf("%d,000%s", n+1, []string{"", ".00"}[n%2]) }, func(n int) string { return fmt.Sprint(1000 * (n + 1)) }},
	{func(n int) string { return fmt.Sprintf("%d.000%s €", n+1, []string{"", ",00"}[n%2]) }, func(n int) string { return fmt.Sprint(1000 * (n + 1)) }},
	{func(n int) string { return day(n, "02/01/2006") }, func(n int) string { return day(n, `"2006-01-02"`) }},
	{func(n int) string { return day(n, "1/2/06") }, func(n int) string { return day(n, `"2006-01-02"`) }},
}

// Conditions and rules over random costs are compared with the numbers from which the costs were written.
func TestAttributeConditionsAgreeWithTheirValues(t *testing.T) {
	const models, distinct, missing, unreadable = 90, 40, -1, -2
	random := rand.New(rand.NewPCG(1, 2))
	for _, column := range costColumns {
		values, texts := make([]int, models), make([]string, models)
		for i := range values {
			values[i] = random.IntN(distinct+2) - 2
			texts[i] = map[int]string{unreadable: "n/a"}[values[i]]
			if values[i] >= 0 {
				texts[i] = column.written(values[i])
			}
		}
		ix := costs(t, nil, texts[:80], texts[80:])
		where := func(holds func(value int) bool) (want []string) {
			for i, value := range values {
				if holds(value) {
					want = append(want, fmt.Sprint("/", i))
				}
			}
			return slices.Sorted(slices.Values(want))
		}
		var condition func(depth int) (string, func(value int) truth)
		condition = func(depth int) (string, func(int) truth) {
			if depth > 0 {
				a, x := condition(depth - 1)
				b, y := condition(random.IntN(depth))
				switch random.IntN(4) {
				case 0:
					return "NOT (" + a + ")", func(v int) truth { return -x(v) }
				case 1:
					return "(" + a + `) AND CanOccur("Ship")`, func(int) truth { return isFalse }
				case 2:
					return "(" + a + ") AND NOT (" + b + ")", func(v int) truth { return min(x(v), -y(v)) }
				}
				return "(" + a + ") OR (" + b + ")", func(v int) truth { return max(x(v), y(v)) }
			}
			operator, bound := []string{"=", "<>", "<", "<=", ">", ">="}[random.IntN(6)], random.IntN(distinct)
			passes := func(v int) bool {
				return v >= 0 && strings.Contains(operator, []string{"<", "=", ">"}[1+cmp.Compare(v, bound)])
			}
			text := fmt.Sprintf(`"Cost" %s %s`, operator, column.literal(bound))
			q := direct.New(t.Context(), ix, runtime.Options{})
			atom := q.Number("Cost", operator, column.literal(bound))
			if date, isDate := strings.CutPrefix(column.literal(bound), `"`); isDate {
				atom = q.Text("Cost", operator, strings.TrimSuffix(date, `"`))
			}
			q.Where(func(m *direct.Models) { m.Keep(atom) })
			planned := paths(must(bind(t, ix, "SELECT * FROM * WHERE "+text, runtime.Options{}).Run(t.Context())))
			if generated, want := must(q.Paths()), where(passes); !slices.Equal(planned, want) || !slices.Equal(generated, want) {
				t.Fatalf("%s gives %v as a plan and %v as Go, want %v", text, planned, generated, want)
			}
			return text, func(v int) truth {
				if v == unreadable {
					return isUnknown
				}
				return map[bool]truth{true: isTrue, false: isFalse}[passes(v)]
			}
		}
		for range 30 {
			scopeText, scope := condition(random.IntN(3))
			requirementText, requirement := condition(random.IntN(3))
			rule := `RULE "r" FROM * WHERE ` + scopeText + " REQUIRE " + requirementText
			outcomes := must(bind(t, ix, rule, runtime.Options{}).Audit(t.Context()))
			violated := where(func(v int) bool { return scope(v) == isTrue && requirement(v) == isFalse })
			unchecked := where(func(v int) bool { return scope(v) == isUnknown || scope(v) == isTrue && requirement(v) == isUnknown })
			got := slices.DeleteFunc(paths(outcomes.Unchecked), func(path string) bool { return strings.HasPrefix(path, "/padding/") })
			if !slices.Equal(paths(outcomes.Violated), violated) || !slices.Equal(got, unchecked) {
				t.Fatalf("%s: violated %v, want %v; unchecked %v, want %v", rule, paths(outcomes.Violated), violated, got, unchecked)
			}
		}
	}
}

package runtime_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// choices returns a net that runs one of the given sequences, in which commas part the labels.
func choices(sequences ...string) *nets.Net {
	n := new(netMaker)
	start, end := n.place(), n.place()
	n.net.Initial = []nets.Arc{{Place: start, Weight: 1}}
	for _, sequence := range sequences {
		from, labels := start, strings.Split(sequence, ",")
		for i, label := range labels {
			to := end
			if i < len(labels)-1 {
				to = n.place()
			}
			n.transition(label, []int32{from}, []int32{to})
			from = to
		}
	}
	return &n.net
}

func indexOf(t testing.TB, sources ...index.Source) *index.Index {
	t.Helper()
	ix, _, err := index.FromNets(t.Context(), slices.Values(sources), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return ix
}

func shop(t testing.TB) *index.Index {
	return indexOf(t,
		index.Source{Path: "/sales/prepaid", Net: choices("Pay,Ship"), Attributes: []index.Attribute{{Name: "Owner", Value: "Sales"}}},
		index.Source{Path: "/sales/invoice", Net: choices("Ship,Pay")},
		index.Source{Path: "/sales/either", Net: choices("Pay", "Ship")},
		index.Source{Path: "/till", Net: choices("Process payment by cash", "Process payment by check")},
	)
}

func TestTasksOfSeveralLabels(t *testing.T) {
	ix := shop(t)
	for condition, want := range map[string]int{
		`AlwaysOccurs("process payment by cash")`:                     0,
		`AlwaysOccurs(~"process payment")`:                            1,
		`~"process payment" IN GetTasks()`:                            0,
		`~"ship" IN GetTasks()`:                                       3,
		`{"x"[0], "pay"[0]} EQUALS {LIKE "%" | "x", "ship"[0]}`:       4,
		`{"x"[0]} EQUALS {"y"[0]}`:                                    0,
		`{~"ship"} EQUALS {"SHIP"}`:                                   4,
		`{~"process payment"} EQUALS {"process payment"}`:             0,
		`Conflict(~"process payment", "process payment by cash")`:     0,
		`CanConflict(~"process payment", "process payment by check")`: 1,
	} {
		if got := must(bind(t, ix, "SELECT * FROM * WHERE "+condition, runtime.Options{}).Count(t.Context())); got != want {
			t.Errorf("%s holds in %d models, want %d", condition, got, want)
		}
	}
}

func TestSearchSeesEverySpellingOfALabel(t *testing.T) {
	ix := indexOf(t, index.Source{Path: "/m", Net: choices("Cash,Pack,Ship", "CARD,Pack,ship", "card,Pack,SHIP", "Wire,Pack,Ship")})
	for condition, want := range map[string]int{
		`Precedence("cash" | "card" | "wire", "ship")`: 1,
		`Precedence("cash" | "card", "ship")`:          0,
		`AlwaysOccurs("cash" | "card" | "wire")`:       1,
	} {
		if got := must(bind(t, ix, "SELECT * FROM * WHERE "+condition, runtime.Options{}).Count(t.Context())); got != want {
			t.Errorf("%s holds in %d models, want %d", condition, got, want)
		}
	}
}

// AlternatePrecedence reads one of its matrices with the tasks swapped.
func TestConstructionOverASwappedMatrix(t *testing.T) {
	ix := indexOf(t, index.Source{Path: "/once", Net: choices("a,b")}, index.Source{Path: "/twice", Net: choices("a,b,b")})
	plan := bind(t, ix, `SELECT * FROM * WHERE AlternatePrecedence(GetTasks(), GetTasks(), ANY)`, runtime.Options{})
	if got := paths(must(plan.Run(t.Context()))); !slices.Equal(got, []string{"/once"}) {
		t.Errorf("got %q", got)
	}
}

func TestUnknownLocationIsAnErrorEvenIfUnused(t *testing.T) {
	const query = `SELECT * FROM "/sale" WHERE FALSE`
	_, err := runtime.Bind(compile(t, query, 0), shop(t), runtime.Options{})
	var fault *runtime.Error
	if !errors.As(err, &fault) || query[fault.Span.Start:fault.Span.End] != `"/sale"` || !strings.Contains(fault.Message, `did you mean "/sales"`) {
		t.Errorf("got %#v", err)
	}
}

func TestEmptyLocationIsNotTheRoot(t *testing.T) {
	if _, err := runtime.Bind(compile(t, `SELECT * FROM ""`, 0), shop(t), runtime.Options{}); err == nil {
		t.Error("it was accepted")
	}
}

func TestBadOptions(t *testing.T) {
	for _, options := range []runtime.Options{{Threshold: new(1.5)}, {Threads: -1}} {
		if _, err := runtime.Bind(compile(t, "SELECT * FROM *", 0), shop(t), options); err == nil {
			t.Errorf("%+v were accepted", options)
		}
	}
}

func TestWarnings(t *testing.T) {
	plan := bind(t, shop(t), `SELECT "owner", "Cost" FROM * WHERE CanCooccur("Shipp", "pay") OR CanOccur(~"process payment")`, runtime.Options{})
	got := must(plan.Warnings())
	if len(got) != 2 || !strings.HasPrefix(got[0], `no model has the attribute "Cost"`) || got[1] != `no model has the label "Shipp"; nearest: "Ship"` {
		t.Errorf("got %q", got)
	}
}

func TestVacuous(t *testing.T) {
	ix := shop(t)
	for condition, want := range map[string][2]int{
		`TotalCausal("Pay", "Ship")`:                               {3, 2},
		`TotalCausal("Pay", "Ship") AND CanCooccur("Pay", "Ship")`: {1, 0},
		`NOT TotalCausal("Pay", "Ship")`:                           {1, 0},
		`TotalCausal("Pay", GetTasks(), ALL)`:                      {3, 2},
		`TotalCausal(GetTasks(), GetTasks(), SOME)`:                {4, 2},
		`ExistCausal("Pay", "Ship")`:                               {1, 0},
	} {
		answer := must(bind(t, ix, "SELECT * FROM * WHERE "+condition, runtime.Options{}).Run(t.Context()))
		if got := [2]int{answer.Count(), must(answer.Vacuous(t.Context()))}; got != want {
			t.Errorf("%s: %v models match, and do so vacuously; want %v", condition, got, want)
		}
	}
}

func TestWhy(t *testing.T) {
	query := compile(t, `SELECT * FROM * WHERE NOT TotalCausal("pay", "ship") AND "pay" IN GetTasksAlwaysOccurs(GetTasks())`, compiler.AllRules)
	var got []string
	for _, c := range must(runtime.Why(t.Context(), query, shop(t), "/sales/invoice", runtime.Options{})).Conditions[1:] {
		line := fmt.Sprint(c.Depth, " ", c.Holds, c.Sets)
		for _, claim := range c.Claims {
			line += " " + claim.Text
			for _, run := range claim.Runs {
				line += fmt.Sprint(" ", run.Trace, " ", run.Remark)
			}
		}
		got = append(got, line)
	}
	want := []string{
		`1 true []`,
		`2 false [] TotalCausal("pay", "ship") [Ship Pay] "Pay" is caused by "Ship"`,
		`1 true [{GetTasksAlwaysOccurs(GetTasks()) ["Pay" "Ship"]}] AlwaysOccurs("Pay")`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestCancelling(t *testing.T) {
	plan := bind(t, shop(t), `SELECT * FROM * WHERE Conflict(GetTasks(), GetTasks(), ANY)`, runtime.Options{})
	if _, err := plan.Run(&countingContext{Context: t.Context(), endAt: 2}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if count, err := plan.Count(t.Context()); count != 2 || err != nil {
		t.Errorf("the next run gave %d, %v", count, err)
	}
}

func TestSearchPastItsBudgetFailsAndNamesTheModel(t *testing.T) {
	const branches = 40
	n := new(netMaker)
	start, end := n.place(), n.place()
	n.net.Initial = []nets.Arc{{Place: start, Weight: 1}}
	var starts, ends []int32
	for i := range branches {
		starts, ends = append(starts, n.place()), append(ends, n.place())
		n.transition(fmt.Sprint("step ", i), starts[i:], ends[i:])
	}
	n.transition("", []int32{start}, starts)
	n.transition("", ends, []int32{end})
	// Idle tokens make each marking large, so that the search soon fills its memory.
	idle, split, join := nets.Arc{Place: n.place(), Weight: 500}, &n.net.Transitions[branches], &n.net.Transitions[branches+1]
	split.Out, join.In = append(split.Out, idle), append(join.In, idle)
	ix := indexOf(t, index.Source{Path: "/wide", Net: &n.net})

	// Each task of the pattern is half of the labels, and there is one too many: every subset of the branches is a dead end.
	random, pattern := rand.New(rand.NewPCG(1, 1)), make([]string, branches+1)
	for i := range pattern {
		for _, branch := range random.Perm(branches)[:branches/2] {
			pattern[i] += fmt.Sprintf(`"step %d" | `, branch)
		}
		pattern[i] += `"none"`
	}
	_, err := bind(t, ix, "SELECT * FROM * WHERE Executes(<"+strings.Join(pattern, ", ")+">)", runtime.Options{}).Count(t.Context())
	if !errors.Is(err, nets.ErrBudget) || !strings.Contains(err.Error(), `"/wide"`) {
		t.Errorf("got %v", err)
	}
}

var matrixQueries = []string{
	`SELECT * FROM "/a" WHERE TotalCausal("w0 stock", "x2") AND NOT AlwaysOccurs("x5") OR Conflict({"x8", "x29"}, {"x2", "x5"}, EACH)`,
	`SELECT * FROM * WHERE ExistCausal(GetTasks(), GetTasksAlwaysOccurs(GetTasks()), EACH) OR Conflict("x2", GetTasks(), ANY)`,
}

func TestPlansAreSafeForConcurrentUse(t *testing.T) {
	c := newCollection(t, 2, 30, 200)
	for _, query := range matrixQueries {
		plan := bind(t, c.index, query, runtime.Options{Threads: 2})
		want := paths(must(plan.Run(t.Context())))
		var runs sync.WaitGroup
		for range 8 {
			runs.Go(func() {
				if got := paths(must(plan.Run(t.Context()))); len(want) == 0 || !slices.Equal(got, want) {
					t.Errorf("%s: %d models, then %d", query, len(want), len(got))
				}
			})
		}
		runs.Wait()
	}
}

func TestCountingAllocatesNothing(t *testing.T) {
	if raceDetector {
		t.Skip("the race detector makes pools drop their items")
	}
	c := newCollection(t, 2, 30, 200)
	for _, query := range matrixQueries {
		plan := bind(t, c.index, query, runtime.Options{Threads: 1})
		if allocations := testing.AllocsPerRun(20, func() { must(plan.Count(t.Context())) }); allocations != 0 {
			t.Errorf("%s: %v allocations", query, allocations)
		}
	}
}

func TestLargeQueries(t *testing.T) {
	labels := make([]string, 10_000)
	var sources []index.Source
	for i := range labels {
		labels[i] = fmt.Sprintf(`"t%d"`, i)
		if i%2 == 1 {
			sources = append(sources, index.Source{Path: fmt.Sprint("/", i), Net: choices(fmt.Sprintf("t%d,t%d", i-1, i))})
		}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	ix := indexOf(t, sources...)

	many := "x = {" + strings.Join(labels, ", ") + "};"
	doubling := `x = GetTasks() UNION {"t0"};` + strings.Repeat(`x = GetTasksCanCooccur(x, x, ANY);`, 40)
	for _, c := range []struct {
		variables, condition string
		want                 int
	}{
		{many, `CanOccur(x, ANY)`, 5000},
		{many, `GetTasks() IS PROPER SUBSET OF x`, 5000},
		{many, `x EQUALS x UNION {"t1"}`, 5000},
		{many, `ExistCausal(x, x, ANY)`, 5000},
		{many, `CanConflict(x, x, SOME)`, 0},
		{many, `TotalCausal(x, x, ALL)`, 0},
		{many, `TotalCausal(x, x, EACH)`, 5000},
		{many, `ExistCausal("t0", x, ANY)`, 1},
		{many, `ExistCausal(GetTasks(), GetTasksCanOccur(x), ANY)`, 5000},
		{many, `TotalCausal(x, GetTasksCanOccur(x) UNION {"t0"}, EACH)`, 5000},
		{doubling, `"t0" IN x`, 1},
		{doubling, `x EQUALS GetTasks()`, 5000},
		{"", strings.Repeat("(NOT ", 200) + `CanOccur("t3")` + strings.Repeat(")", 200), 1},
	} {
		t.Run(c.condition[:min(len(c.condition), 40)], func(t *testing.T) {
			plan := bind(t, ix, c.variables+"SELECT * FROM * WHERE "+c.condition, runtime.Options{})
			if got := must(plan.Count(t.Context())); got != c.want {
				t.Errorf("%d models, want %d", got, c.want)
			}
		})
	}
}

func TestFrameReportsItsFirstFailure(t *testing.T) {
	frame := runtime.NewFrame(t.Context(), shop(t), runtime.Options{})
	if got := must(frame.Paths(frame.All().Difference(frame.Location("/sales")))); !slices.Equal(got, []string{"/till"}) {
		t.Errorf("got %q", got)
	}
	if _, err := frame.Paths(frame.Holds("Often").Union(frame.Location("/nowhere"))); err == nil || !strings.Contains(err.Error(), "Often") {
		t.Errorf("got %v", err)
	}
}

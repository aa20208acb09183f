package runtime_test

import (
	"bytes"
	"flag"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
	"github.com/pqlc/pqlc/testdata/draws"
)

var seed = flag.Uint64("seed", 1, "the seed of the random nets and queries")

func compile(t testing.TB, text string, without compiler.RuleSet) *ir.Program {
	t.Helper()
	program, err := compiler.Compile(text, compiler.Options{Without: without})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func bind(t testing.TB, ix *index.Index, text string, options runtime.Options) *runtime.Plan {
	t.Helper()
	plan, err := runtime.Bind(compile(t, text, 0), ix, options)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func paths(answer *runtime.Answer) (paths []string) {
	for model := range answer.Models() {
		paths = append(paths, model.Path())
	}
	return paths
}

func throughPlanFile(program *ir.Program) *ir.Program {
	var file bytes.Buffer
	must(0, ir.WritePlan(&file, []*ir.Program{program}))
	return must(ir.ReadPlan("plan", &file))[0]
}

func TestAnswersAreThoseOfTheNaiveEvaluator(t *testing.T) {
	for _, size := range []struct {
		name                  string
		nets, copies, queries int
	}{
		{"mostly rare labels", 30, 1, draws.Count(200)},
		{"only sound models", allSound, 20, draws.Count(120)},
		{"rare and frequent labels", 90, 1, draws.Count(250)},
		{"several threads and blocks", 40, 150, draws.Count(80)},
	} {
		t.Run(size.name, func(t *testing.T) {
			c := newCollection(t, *seed, size.nets, size.copies)
			q, telling := c.queries(*seed), 0
			for range size.queries {
				query, options := q.query(), runtime.Options{Unsound: q.IntN(2) == 0, Threads: 1 + q.IntN(3)}
				if size.copies > 100 && strings.Contains(query.text, "Executes") {
					continue // a search for each copy would make the test slow
				}
				want := c.answer(query, options.Unsound)
				if len(want) > 0 && len(want) < len(c.models)/2 {
					telling++
				}
				for i, program := range []*ir.Program{
					throughPlanFile(compile(t, query.text, 0)),
					compile(t, query.text, compiler.AllRules),
					compile(t, query.text, compiler.RuleSet(q.Uint32())&compiler.AllRules),
				} {
					if i == 2 {
						options.Without = runtime.Rewrites(q.Uint32())
					}
					plan := must(runtime.Bind(program, c.index, options))
					answer, count := must(plan.Run(t.Context())), must(plan.Count(t.Context()))
					if got := paths(answer); !slices.Equal(got, want) || count != len(want) || answer.Count() != count {
						t.Fatalf("%s\n%+v\n%s\ncounted %d, listed %d, want %d", query.text, options, program, count, len(got), len(want))
					}
				}
			}
			if telling < size.queries/8 {
				t.Errorf("only %d of %d answers were selective", telling, size.queries)
			}
		})
	}
}

// With few labels, most models have several of a task, and have them more than once.
func TestEachAtomAndConstructionOnTasksThatOverlapAndRepeat(t *testing.T) {
	c := collect(t, *seed, 120, 1, &collection{vocabulary: 9})
	q := c.queries(*seed)
	var conditions []naiveCondition
	for range draws.Count(9) {
		for _, shape := range shapes {
			conditions = append(conditions, q.pattern(shape))
		}
		for range 50 {
			conditions = append(conditions, q.atom())
		}
		conditions = append(conditions, q.count(), q.count(), q.count(), q.count())
	}
	for _, p := range binaryPredicates {
		conditions = append(conditions, q.constructions(p)...)
	}
	for _, condition := range conditions {
		got := paths(must(bind(t, c.index, "SELECT * FROM * WHERE "+condition.text, runtime.Options{Unsound: true}).Run(t.Context())))
		if want := c.answer(condition, true); !slices.Equal(got, want) {
			t.Fatalf("%s\n got %q\nwant %q", condition.text, got, want)
		}
	}
}

// The naive evaluator is too slow for a collection in which some labels are frequent and others rare.
func TestSplitsAndBoundsChangeNoAnswer(t *testing.T) {
	c := collect(t, *seed, 1000, 1, &collection{vocabulary: 80})
	q, options := c.queries(*seed), runtime.Options{Unsound: true}
	whole := options
	for _, name := range []string{"main-label", "pattern-facts"} {
		rewrite, _ := runtime.LookupRewrite(name)
		whole.Without |= rewrite
	}
	task := func() string {
		text := `"` + c.label(q.Rand) + `"`
		for range q.IntN(4) {
			text += ` | "` + q.pick(c.labels...) + `"`
		}
		return text
	}
	var conditions []string
	for range 300 {
		conditions = append(conditions, q.pick(unaryPredicates...)+"("+task()+")", q.pick(binaryPredicates...)+"("+task()+", "+task()+")")
	}
	for _, shape := range slices.Repeat(shapes, 4) {
		same := `"` + c.label(q.Rand) + `"`
		conditions = append(conditions, patternOf(shape, func() (string, naiveTask) { return same, "" }).text)
	}
	for _, condition := range conditions {
		query := "SELECT * FROM * WHERE " + condition
		got, want := must(bind(t, c.index, query, options).Run(t.Context())), must(bind(t, c.index, query, whole).Run(t.Context()))
		if !slices.Equal(paths(got), paths(want)) {
			t.Fatalf("%s\nhas %d models, want %d", query, got.Count(), want.Count())
		}
	}
}

func TestProfileCountsTheAnswer(t *testing.T) {
	c := newCollection(t, *seed, 60, 1)
	q := c.queries(*seed)
	inScope := len(c.models) - bind(t, c.index, "SELECT * FROM *", runtime.Options{}).LeftOut()
	for range 100 {
		query := q.query()
		plan := bind(t, c.index, query.text, runtime.Options{})
		answer, measures, err := plan.Profile(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		last := measures[len(measures)-1]
		if last.Out != answer.Count() || last.In != inScope {
			t.Fatalf("%s\nthe last instruction measured %+v for an answer of %d", query.text, last, answer.Count())
		}
		if i := slices.IndexFunc(measures, func(m runtime.Measure) bool { return m.Out > m.In || m.Time < 0 }); i >= 0 {
			t.Fatalf("%s\ninstruction %d measured %+v", query.text, i, measures[i])
		}
	}
}

func TestWhyAgreesAndItsRunsReplay(t *testing.T) {
	c := newCollection(t, *seed, 40, 1)
	q, runs := c.queries(*seed), 0
	for range 500 {
		query, model := q.query(), c.models[3+q.IntN(len(c.models)-3)]
		explanation, err := runtime.Why(t.Context(), compile(t, query.text, compiler.AllRules), c.index, model.path, runtime.Options{Unsound: true})
		if err != nil {
			t.Fatal(err)
		}
		if want := query.value(model); explanation.Matches != want || explanation.Conditions[0].Holds != want {
			t.Fatalf("%s\nin %s: got %+v", query.text, model.path, explanation)
		}
		for _, condition := range explanation.Conditions {
			for _, claim := range condition.Claims {
				checkClaim(t, explanation.Net, claim)
				runs += len(claim.Runs)
			}
		}
	}
	if runs < 200 {
		t.Errorf("only %d runs were replayed", runs)
	}
}

// checkClaim requires a run exactly where one can show the claim, and replays it.
func checkClaim(t *testing.T, net *nets.Net, claim runtime.Claim) {
	t.Helper()
	name, _, _ := strings.Cut(claim.Text, "(")
	_, isRule := nets.LookupTemplate(name)
	everyRun := isRule || name == "AlwaysOccurs" || strings.HasPrefix(name, "Total")
	if mixed := name == "Conflict" || name == "Cooccur"; !mixed && (len(claim.Runs) > 0) != (claim.Holds != everyRun) {
		t.Fatalf("%+v has %d runs", claim, len(claim.Runs))
	}
	for _, evidence := range claim.Runs {
		if complete, err := net.Replay(evidence.Run); !complete || err != nil {
			t.Fatalf("%s: the run %v does not complete: %v", claim.Text, evidence.Trace, err)
		}
		want := map[string]string{
			"CanOccur": "with ", "AlwaysOccurs": "without ", "CanConflict": "without ", "CanCooccur": "with both",
			"ExistCausal": " causes ", "ExistConcurrent": " is concurrent with ", "TotalCausal": " is c", "TotalConcurrent": " cause",
		}[name]
		if !strings.Contains(evidence.Remark, want) || evidence.Remark == "" && name != "Executes" {
			t.Fatalf("%s: the run %v shows %q", claim.Text, evidence.Trace, evidence.Remark)
		}
	}
}

package workload

import (
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, c generate.Collection) *index.Index {
	ix, _, err := index.FromNets(t.Context(), c.Sources(), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { ix.Close() })
	return ix
}

func TestMostAnswersAreNeitherEmptyNorEverything(t *testing.T) {
	for _, c := range []generate.Collection{{Models: 1000}, {Models: 1000, Hot: true}} {
		ix := load(t, c)
		for _, name := range []string{"templates", "wide"} {
			queries, selective := must(Draw(ix, name, Options{Instances: 3})), 0
			for _, q := range queries {
				statement := must(interpret.Engine{Index: ix, Threads: 1}.Prepare(t.Context(), q))
				if count := must(statement.Count(t.Context())); count > 0 && count < c.Models {
					selective++
				}
			}
			t.Logf("%s %s: %d of %d", c.Vocabulary(), name, selective, len(queries))
			if selective < len(queries)*8/10 {
				t.Errorf("%s %s: only %d of %d answers are selective", c.Vocabulary(), name, selective, len(queries))
			}
		}
	}
}

func TestSimilarHasTheLabelsOfTemplates(t *testing.T) {
	ix := load(t, generate.Collection{Models: 100, Hot: true})
	options := Options{Instances: 2, Seed: 9, MaxModels: 3}
	exact, similar := must(Draw(ix, "templates", options)), must(Draw(ix, "similar", options))
	twins := func(a, b query.Query) bool { return slices.Equal(a.Labels, b.Labels) && !a.Similar && b.Similar }
	if len(exact) != 300 || !slices.EqualFunc(exact, similar, twins) {
		t.Errorf("%d exact and %d similar queries, want 300 pairs", len(exact), len(similar))
	}
	segment := ix.Segments()[0]
	for _, q := range exact {
		for _, label := range q.Labels {
			number, _ := segment.FindLabel(label)
			if posting := segment.Posting(number); posting.Len() > options.MaxModels {
				t.Fatalf("%q is in %d models", label, posting.Len())
			}
		}
	}
}

func TestSmallIndexes(t *testing.T) {
	if _, err := Draw(load(t, generate.Collection{}), "templates", Options{Instances: 1}); err == nil {
		t.Error("an empty index gave a workload")
	}
	if queries := must(Draw(load(t, generate.Collection{Models: 1, Size: 4}), "templates", Options{Instances: 1})); len(queries) != 150 {
		t.Errorf("one small model gave %d queries, want 150", len(queries))
	}
}

func TestAuditsStartWithTheCommonestLabels(t *testing.T) {
	ix := load(t, generate.Collection{Models: 300, Hot: true})
	queries := must(Draw(ix, "audits", Options{Instances: 2}))
	const want = `SELECT * FROM * WHERE Precedence("accept annual account"|`
	if got := queries[0].PQL(); !strings.HasPrefix(got, want) || queries[1].PQL() == got {
		t.Errorf("the first two queries are %s and %s", got, queries[1].PQL())
	}
	selective := 0
	for _, q := range queries {
		program := must(compiler.Compile(q.PQL(), compiler.Options{}))
		if count := must(must(runtime.Bind(program, ix, runtime.Options{})).Count(t.Context())); count > 0 && count < ix.Len() {
			selective++
		}
	}
	if selective < len(queries)*8/10 {
		t.Errorf("only %d of %d answers are selective", selective, len(queries))
	}
}

func TestOrderWorkloads(t *testing.T) {
	ix, options := load(t, generate.Collection{Models: 200, Hot: true}), Options{Instances: 1}
	count := func(q query.Query) int {
		program := must(compiler.Compile(q.PQL(), compiler.Options{}))
		return must(must(runtime.Bind(program, ix, runtime.Options{})).Count(t.Context()))
	}
	for _, q := range must(Draw(ix, "traces", options)) {
		if count(q) == 0 {
			t.Errorf("no model executes %s", q.PQL())
		}
	}
	replace := strings.NewReplacer("Cooccur", "Precedence", "TotalCausal", "Precedence", "Conflict", "Response", "TotalConcurrent", "Response")
	for i, q := range must(Draw(ix, "rules", options))[:10] {
		if want := replace.Replace(must(Draw(ix, "templates", options))[i].PQL()); q.PQL() != want {
			t.Errorf("got %s, want %s", q.PQL(), want)
		}
	}
	answers := map[int]bool{}
	for _, q := range must(Draw(ix, "declare", options)) {
		answers[count(q)] = true
	}
	if len(answers) < 10 {
		t.Errorf("the order rules have only the counts %v", answers)
	}
}

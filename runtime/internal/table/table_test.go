package table_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

var seed = flag.Uint64("seed", 1, "the seed of the random models and queries")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// collection writes batches of random models, the later of which replace some of the earlier.
func (r maker) collection(t *testing.T, batches ...int) (*index.Index, []*model) {
	dir, byPath := t.TempDir(), map[string]*model{}
	for batch, size := range batches {
		var sources []index.Source
		// A small segment would be merged with the next. These models cannot be queried.
		for i := 0; batch == 0 && len(batches) > 1 && i < 2100; i++ {
			sources = append(sources, index.Source{Path: fmt.Sprint("/m/", i, "-"), Net: &nets.Net{Places: make([]nets.Place, 2)}})
		}
		for _, n := range r.Perm(batches[0] * 5 / 4)[:size] {
			m := r.model(fmt.Sprint("/m/", n))
			sources, byPath[m.path] = append(sources, m.source()), m
		}
		must(index.Add(t.Context(), dir, slices.Values(sources), index.Options{}))
	}
	ix := must(index.Open(dir))
	t.Cleanup(func() { ix.Close() })
	if len(ix.Segments()) != len(batches) {
		t.Fatalf("%d batches made %d segments", len(batches), len(ix.Segments()))
	}
	return ix, slices.SortedFunc(maps.Values(byPath), func(a, b *model) int { return strings.Compare(a.path, b.path) })
}

func answer(t *testing.T, ix *index.Index, query string, options runtime.Options, without compiler.RuleSet) *runtime.Answer {
	t.Helper()
	program, err := compiler.Compile(query, compiler.Options{Without: without})
	if err != nil {
		t.Fatal(err)
	}
	return must(must(runtime.Bind(program, ix, options)).Run(t.Context()))
}

func lines(table *runtime.Table) (lines []string) {
	for row := range table.Rows() {
		var cells []string
		for column := range table.Columns() {
			cells = append(cells, string(row.Append(nil, column)))
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return lines
}

func TestTablesAreThoseOfTheNaiveEvaluator(t *testing.T) {
	for _, batches := range [][]int{{80}, {80, 25}} {
		r := maker{rand.New(rand.NewPCG(*seed, uint64(len(batches))))}
		ix, models := r.collection(t, batches...)
		for i := range 300 {
			query, want := r.query(models)
			without := compiler.RuleSet(i%2) * compiler.AllRules
			got := lines(must(answer(t, ix, query, runtime.Options{}, without).Table(t.Context())))
			if !slices.Equal(got, want) {
				t.Fatalf("%s\nover %d segments gives\n%s\n\nwant\n%s", query, len(batches), strings.Join(got, "\n"), strings.Join(want, "\n"))
			}
		}
	}
}

// GetTasks() is counted from postings where the answer has most models, and any other set model by model.
func TestGroupsOfAllLabels(t *testing.T) {
	r := maker{rand.New(rand.NewPCG(*seed, 3))}
	ix, _ := r.collection(t, 300)
	for range 40 {
		where, _ := r.condition()
		grouped := func(set string) []string {
			return lines(must(answer(t, ix, "SELECT "+set+", COUNT(*) FROM * WHERE "+where+" GROUP BY 1", runtime.Options{}, 0).Table(t.Context())))
		}
		if got, want := grouped("GetTasks()"), grouped("GetTasksCanOccur((*))"); !slices.Equal(got, want) {
			t.Fatalf("where %s, got\n%q\nwant\n%q", where, got, want)
		}
	}
}

func TestColumnsAndCounts(t *testing.T) {
	ix, _ := maker{rand.New(rand.NewPCG(1, 1))}.collection(t, 20)
	table := must(answer(t, ix, `SELECT "owner" AS "Who", GetTasks(), TRUE, COUNT(*) FROM * GROUP BY 1, 2, 3`, runtime.Options{}, 0).Table(t.Context()))
	want := []runtime.Column{{Name: "Who", Attribute: "owner"}, {Name: "GetTasks()"}, {Name: "TRUE", Kind: ir.ConditionColumn}, {Name: "count", Kind: ir.CountColumn}}
	if !slices.Equal(table.Columns(), want) || !table.Grouped() {
		t.Errorf("got %+v", table.Columns())
	}
	for row := range must(answer(t, ix, `SELECT {"b, c", "A"}, "Path", FALSE FROM * LIMIT 1`, runtime.Options{}, 0).Table(t.Context())).Rows() {
		if model, _ := row.Model(); !slices.Equal(row.Labels(nil, 0), []string{"A", "b, c"}) || row.Text(1) != model.Path() || row.Holds(2) {
			t.Errorf("the first row is %q, %q, %v", row.Labels(nil, 0), row.Text(1), row.Holds(2))
		}
	}
	for query, want := range map[string]string{
		`SELECT COUNT(*) FROM *`:                                 "20",
		`SELECT COUNT(*) AS "n" FROM * WHERE FALSE ORDER BY 1`:   "0",
		`SELECT COUNT(*) FROM * LIMIT 0`:                         "",
		`SELECT COUNT(*) FROM * WHERE FALSE GROUP BY "Owner"`:    "",
		`SELECT COUNT(*) FROM * GROUP BY "Sound", "sound", {}`:   "",
		`SELECT "Location", COUNT(*) FROM * GROUP BY "location"`: "/m | 20",
	} {
		if got := strings.Join(lines(must(answer(t, ix, query, runtime.Options{}, 0).Table(t.Context()))), "\n"); got != want {
			t.Errorf("%s gives %q, want %q", query, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	ix, _ := maker{rand.New(rand.NewPCG(*seed, 1))}.collection(t, 80)
	program := must(compiler.Compile(`SELECT * FROM * WHERE FALSE AND "Ownr" = ""`, compiler.Options{}))
	var fault *runtime.Error
	if _, err := runtime.Bind(program, ix, runtime.Options{}); !errors.As(err, &fault) ||
		program.Source[fault.Span.Start:fault.Span.End] != `"Ownr" = ""` || !strings.Contains(fault.Message, `"Owner"`) {
		t.Errorf("an unknown attribute gives %v", err)
	}
	program = must(compiler.Compile(`SELECT "Cots" FROM * ORDER BY "cots", "Ownr"`, compiler.Options{}))
	if warnings := must(must(runtime.Bind(program, ix, runtime.Options{})).Warnings()); len(warnings) != 2 {
		t.Errorf("two unknown attributes give %q", warnings)
	}
	if _, err := answer(t, ix, `SELECT *, TRUE AS "Owner" FROM *`, runtime.Options{}, 0).Table(t.Context()); err == nil {
		t.Error("two columns have one heading")
	}

	var keys []string
	for i := range 12 {
		keys = append(keys, fmt.Sprintf(`GetTasks() UNION {"%d"}`, i))
	}
	explosive := answer(t, ix, "SELECT COUNT(*) FROM * GROUP BY "+strings.Join(keys, ", "), runtime.Options{Memory: 4 << 20}, 0)
	if _, err := explosive.Table(t.Context()); !errors.Is(err, runtime.ErrLimit) {
		t.Errorf("billions of groups give %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := answer(t, ix, `SELECT * FROM * ORDER BY "Owner"`, runtime.Options{}, 0).Table(cancelled); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled table gives %v", err)
	}
}

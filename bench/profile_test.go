package bench

import (
	"flag"
	"regexp"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

var (
	indexFlag     = flag.String("index", "", "the index `folder` of BenchmarkWorkload (default 10,000 generated models with hot labels)")
	workloadFlag  = flag.String("workload", "templates", "its workload: templates, similar or wide")
	shapesFlag    = flag.String("shapes", "", "only the shapes whose identifiers match this `regexp`")
	byFlag        = flag.String("by", "", "a benchmark for each category, or for each shape")
	instancesFlag = flag.Int("instances", 3, "the queries for each shape")
	threadsFlag   = flag.Int("threads", 0, "the threads of a run (default one for each processor)")
)

// must fails a test on an error: must(f())(t).
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		check(t, err)
		return value
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, dir string) *index.Index {
	ix := must(index.Open(dir))(t)
	t.Cleanup(func() { ix.Close() })
	return ix
}

func compileAll(t testing.TB, queries []query.Query) (programs []*ir.Program) {
	for _, q := range queries {
		programs = append(programs, must(compiler.Compile(q.PQL(), compiler.Options{}))(t))
	}
	return programs
}

// BenchmarkWorkload is for profiling. An operation is one pass over the queries.
//
//	go test ./bench -run - -bench Workload/all/both -cpuprofile cpu.prof -args -index DIR -workload wide
func BenchmarkWorkload(b *testing.B) {
	dir := *indexFlag
	if dir == "" {
		dir = must(generate.Collection{Models: 10_000, Hot: true}.KeptIndex(b.Context(), b.TempDir()))(b)
	}
	ix, shapes := open(b, dir), must(regexp.Compile(*shapesFlag))(b)
	queries := must(workload.Draw(ix, *workloadFlag, workload.Options{Instances: *instancesFlag}))(b)
	queries = slices.DeleteFunc(queries, func(q query.Query) bool { return !shapes.MatchString(q.ID) })
	name, known := map[string]func(query.Query) string{
		"":         func(query.Query) string { return "all" },
		"category": func(q query.Query) string { return q.Category },
		"shape":    func(q query.Query) string { return q.ID },
	}[*byFlag]
	if !known {
		b.Fatalf("-by is %q, and must be category or shape", *byFlag)
	}
	for _, group := range timing.Group(queries, name) {
		b.Run(name(group[0]), func(b *testing.B) { benchmarkStages(b, ix, compileAll(b, group)) })
	}
}

func benchmarkStages(b *testing.B, ix *index.Index, programs []*ir.Program) {
	ctx, plans := b.Context(), make([]*runtime.Plan, len(programs))
	bind := func(i int) (err error) {
		plans[i], err = runtime.Bind(programs[i], ix, runtime.Options{Threads: *threadsFlag})
		return err
	}
	count := func(i int) error { _, err := plans[i].Count(ctx); return err }
	answer := func(i int) error { _, err := plans[i].Run(ctx); return err }
	for i := range programs {
		check(b, bind(i))
	}
	stage := func(name string, steps ...func(int) error) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				for i := range programs {
					for _, step := range steps {
						if err := step(i); err != nil {
							b.Fatal(err)
						}
					}
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(programs)), "ns/query")
		})
	}
	stage("bind", bind)
	stage("count", count)
	stage("both", bind, count)
	stage("answer", answer)
}

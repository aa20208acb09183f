package runtime_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	goruntime "runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

func sequence(prefix string, length int) *nets.Net {
	labels := make([]string, length)
	for i := range labels {
		labels[i] = fmt.Sprint(prefix, i)
	}
	return choices(strings.Join(labels, ","))
}

// manyLabels has 1,000 models of five labels each, and no label twice.
func manyLabels(t testing.TB) *index.Index {
	sources := make([]index.Source, 1000)
	for i := range sources {
		sources[i] = index.Source{Path: fmt.Sprint("/", i), Net: sequence(fmt.Sprint("m", i, " s"), 5)}
	}
	return indexOf(t, sources...)
}

func list(format string, count int) string {
	items := make([]string, count)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// allocated returns the bytes that a function allocates, which are at least as many as it holds.
func allocated(run func()) uint64 {
	var before, after goruntime.MemStats
	goruntime.ReadMemStats(&before)
	run()
	goruntime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// A countingContext counts how often it is asked, and ends at one of those times.
// So a test can cancel in the middle of a stage without a clock.
type countingContext struct {
	context.Context
	asked atomic.Int64
	endAt int64
}

func (c *countingContext) Err() error {
	if c.asked.Add(1) >= c.endAt {
		return context.Canceled
	}
	return nil
}

// checkStops requires that a stage looks at its context at least so many times, and
// that when cancelled at any of them it fails with next to no more work.
func checkStops(t *testing.T, least int64, stage func(context.Context) error) {
	t.Helper()
	whole := &countingContext{Context: t.Context(), endAt: math.MaxInt64}
	if err := stage(whole); err != nil || whole.asked.Load() < least {
		t.Fatalf("it looked at its context %d times, and gave %v", whole.asked.Load(), err)
	}
	for _, at := range []int64{1, 2, least / 7, least / 2, least} {
		ctx := &countingContext{Context: t.Context(), endAt: at}
		if err := stage(ctx); !errors.Is(err, context.Canceled) || ctx.asked.Load() > at+4 {
			t.Errorf("cancelled at look %d, it looked %d times and gave %v", at, ctx.asked.Load(), err)
		}
	}
}

func checkRefused(t *testing.T, err error, stage string) {
	t.Helper()
	if !errors.Is(err, runtime.ErrLimit) || !strings.Contains(err.Error(), stage+" needs more than the limit of") {
		t.Errorf("%s gave %v", stage, err)
	}
}

func TestTasksOfEveryLabel(t *testing.T) {
	ix := manyLabels(t)
	program := compile(t, "x = "+list(`"t%d"[0]`, 40)+"; SELECT * FROM * WHERE ExistCausal(x, x, ALL) AND Precedence(GetTasks(), x, ANY) IS FALSE", 0)
	var plan *runtime.Plan
	if bytes := allocated(func() { plan = must(runtime.Bind(program, ix, runtime.Options{})) }); bytes > runtime.DefaultMemory {
		t.Errorf("binding allocated %d MiB", bytes>>20)
	}
	checkStops(t, 100, func(ctx context.Context) error { _, err := plan.Count(ctx); return cmp.Or(err, ctx.Err()) })

	var err error
	if bytes := allocated(func() { _, err = runtime.Bind(program, ix, runtime.Options{Memory: 4 << 20}) }); bytes > 32<<20 {
		t.Errorf("being refused allocated %d MiB", bytes>>20)
	}
	checkRefused(t, err, "binding it")
}

func TestBindingStopsAndKeepsToItsMemory(t *testing.T) {
	ix := manyLabels(t)
	pairs := "x = GetTasksAlwaysOccurs(" + list(`"m0 s0" | "m%d s1"`, 150) + "); SELECT * FROM * WHERE TotalCausal(x, x, EACH)"
	products := `x = GetTasks() UNION {"m0 s0"};` + strings.Repeat(`x = GetTasksCanConflict(x, x, ANY);`, 150) + "SELECT * FROM * WHERE x EQUALS GetTasks()"
	for _, text := range []string{pairs, products} {
		program := compile(t, text, 0)
		checkStops(t, 500, func(ctx context.Context) error {
			_, err := runtime.BindContext(ctx, program, ix, runtime.Options{})
			return err
		})
		_, err := runtime.Bind(program, ix, runtime.Options{Memory: 1 << 20})
		checkRefused(t, err, "binding it")
	}
}

func TestLongSetProgramOnOneWideModel(t *testing.T) {
	ix := indexOf(t, index.Source{Path: "/wide", Net: sequence("t", 300)})
	program := compile(t, "x = GetTasks();"+strings.Repeat("x = GetTasksCanCooccur(x, x, ANY);", 200)+"SELECT * FROM * WHERE x EQUALS GetTasks()", 0)
	plan := must(runtime.Bind(program, ix, runtime.Options{}))
	checkStops(t, 200, func(ctx context.Context) error { _, err := plan.Count(ctx); return err })
	checkStops(t, 200, func(ctx context.Context) error { _, err := plan.Why(ctx, "/wide"); return err })
	_, err := runtime.Why(t.Context(), program, ix, "/wide", runtime.Options{Memory: 100 << 10})
	checkRefused(t, err, "explaining it")
}

func TestRunKeepsToItsMemory(t *testing.T) {
	// Each task is a bitmap that the run keeps, since both operands of the OR read it.
	sources := make([]index.Source, 60_000)
	net := choices("a,b")
	for i := range sources {
		sources[i] = index.Source{Path: fmt.Sprint("/", i), Net: net}
	}
	tasks := list(`"a" | "b" | "c%d"`, 200)
	program := compile(t, "x = GetTasksCanOccur("+tasks+`); SELECT * FROM * WHERE x EQUALS `+tasks+` AND NOT x IS SUBSET OF {"d"}`, compiler.AllRules)
	plan := must(runtime.Bind(program, indexOf(t, sources...), runtime.Options{Memory: 1 << 20}))
	_, err := plan.Count(t.Context())
	checkRefused(t, err, "running it")
}

// Twice the tasks make four times the pairs, and the work must grow no faster.
func TestWhyGrowsWithThePairs(t *testing.T) {
	program := compile(t, "SELECT * FROM * WHERE ExistCausal(GetTasks(), GetTasks(), EACH)", compiler.AllRules)
	work := func(tasks int) uint64 {
		ix := indexOf(t, index.Source{Path: "/m", Net: sequence("t", tasks)})
		return allocated(func() { must(runtime.Why(t.Context(), program, ix, "/m", runtime.Options{})) })
	}
	if small, large := work(50), work(100); large > 5*small {
		t.Errorf("it allocated %d bytes for 50 tasks, and %d for 100", small, large)
	}
}

package nets

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"runtime"
	"sort"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/testdata/draws"
)

func TestBudgets(t *testing.T) {
	expired, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	n := withoutTree(branches(30, 2, false))
	for want, test := range map[string]struct {
		ctx    context.Context
		budget Budget
	}{
		"the time budget ran out":                {expired, Budget{}},
		"the memory budget ran out (2000 bytes)": {t.Context(), Budget{Memory: 2000}},
	} {
		if a := Analyze(test.ctx, n, test.budget); a.Verdict != Undecided || !a.Exhausted || a.Reason != want {
			t.Errorf("%v: %s; want %q", a.Verdict, a.Reason, want)
		}
		x := NewExplorer(n, test.budget)
		_, _, decideErr := x.Decide(test.ctx, Requires, alphabet, alphabet)
		_, _, executesErr := x.Executes(test.ctx, []Step{{Wildcard: true}})
		if !errors.Is(decideErr, ErrBudget) || !errors.Is(executesErr, ErrBudget) {
			t.Errorf("errors %v and %v; want %q", decideErr, executesErr, want)
		}
		if _, found, err := x.RunWithout(t.Context(), nil); test.budget.Memory == 0 && !found {
			t.Errorf("with more time the explorer finds no run: %v", err)
		}
	}
}

// Wherever a budget ends, the answer is the right one or none.
func TestNoBudgetGivesAWrongAnswer(t *testing.T) {
	for seed := range draws.Count[uint64](120) {
		n := []func(uint64) *Net{randomNet, observingNet, randomTreeNet}[seed%3](seed)
		if seed%2 == 0 {
			assignRoles(n, seed)
		}
		want := Analyze(t.Context(), n, Budget{Memory: 1 << 20})
		for limit := int64(100); limit < 1<<17 && !want.Exhausted; limit += limit / 8 {
			for _, budget := range []Budget{{Memory: limit}, {Work: limit}} {
				got := Analyze(t.Context(), n, budget)
				gaveUp := got.Exhausted && got.Relations == nil && (got.Verdict == Undecided || got.Verdict == want.Verdict)
				if !gaveUp && !reflect.DeepEqual(got, want) {
					t.Fatalf("seed %d, %+v:\n got %+v\nwant %+v", seed, budget, got, want)
				}
			}
		}
	}
}

func TestTheWorkBudgetEndsAtTheSamePointEachTime(t *testing.T) {
	n := starts(20)
	enough := int64(sort.Search(1<<30, func(work int) bool { return !Analyze(t.Context(), n, Budget{Work: int64(work) + 1}).Exhausted })) + 1
	for seed := range uint64(3) {
		Analyze(t.Context(), randomNet(seed), smallBudget) // leaves other memory in the pool
		short, whole := Analyze(t.Context(), n, Budget{Work: enough - 1}), Analyze(t.Context(), n, Budget{Work: enough})
		if short.Verdict != Undecided || !strings.HasPrefix(short.Reason, "the work budget ran out") || whole.Verdict != Sound {
			t.Errorf("just short of %d: %s; with it: %s", enough, short.Reason, whole.Reason)
		}
	}
}

// A pollingContext calls back whenever the analysis looks at it.
type pollingContext struct {
	context.Context
	poll func() error
}

func (c pollingContext) Err() error { return c.poll() }

// mutex has branches that each do a task, and then another while they hold one shared token.
func mutex(count int) *Net {
	b := newBuilder()
	lock := b.place()
	heads, tails := []int32{lock}, []int32{lock}
	for i := range count {
		head, tail := b.place(), b.place()
		b.add(taskName(count+i), arcsTo(b.sequence(head, i, 1), lock), arcsTo(tail, lock))
		heads, tails = append(heads, head), append(tails, tail)
	}
	b.add("", arcsTo(0), arcsTo(heads...))
	b.add("", arcsTo(tails...), arcsTo(1))
	return &b.Net
}

// crowd moves so many tokens round one ring.
func crowd(tokens int) *Net {
	many := func(place string) string { return strings.Repeat(place+" ", tokens) }
	return parse("s: i > m " + many("p") + "; a: p m > q m; b: q m > r m; c: r m > p m; e: m " + many("r") + "> o")
}

// withoutTree gives a net an idle inhibitor, so that its state space is searched.
func withoutTree(n *Net) *Net {
	n.Transitions[0].Inhibitors = []int32{1}
	return n
}

// costlyNets each load another part of the analysis.
func costlyNets() map[string]*Net {
	return map[string]*Net{
		"markings": mutex(24), "product": mutex(12), "tokens": crowd(500), "starts": starts(700),
		"matrices": chain(4000), "branches": withoutTree(branches(700, 1, true)),
	}
}

func TestAnAnalysisKeepsToItsMemory(t *testing.T) {
	const budget = 8 << 20
	liveBytes := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for name, n := range costlyNets() {
		z, before := new(analyzer), liveBytes()
		z.prepare(n, Budget{Memory: budget, Work: 1 << 26}.meter(t.Context()))
		a := z.analyze()
		if held := liveBytes() - before; !a.Exhausted || held > budget {
			t.Errorf("%s: %d bytes are held: %s", name, held, a.Reason)
		}
		runtime.KeepAlive(z)
	}
}

func TestACancelledAnalysisDoesNoMoreWork(t *testing.T) {
	for name, n := range costlyNets() {
		for _, lastPoll := range []int{1, 10, 100} {
			var z analyzer
			polls, doneThen := 0, int64(0)
			z.prepare(n, Budget{}.meter(pollingContext{t.Context(), func() error {
				if polls++; polls < lastPoll {
					return nil
				}
				doneThen = cmp.Or(doneThen, z.behaviour.Meter.Done())
				return context.Canceled
			}}))
			a := z.analyze()
			if more := z.behaviour.Meter.Done() - doneThen; a.Verdict != Undecided || more > 1<<20 {
				t.Errorf("%s, cancelled at poll %d: %v after %d more steps", name, lastPoll, a.Verdict, more)
			}
		}
	}
}

// BenchmarkCancellation reports the longest time for which an analysis, or a
// search that fills its memory, does not look at its context.
func BenchmarkCancellation(b *testing.B) {
	measure := func(name string, do func(ctx context.Context)) {
		b.Run(name, func(b *testing.B) {
			var last time.Time
			var longest time.Duration
			ctx := pollingContext{b.Context(), func() error {
				longest, last = max(longest, time.Since(last)), time.Now()
				return nil
			}}
			for b.Loop() {
				last = time.Now()
				do(ctx)
				_ = ctx.Err() // ends the last stretch
			}
			b.ReportMetric(float64(longest.Microseconds())/1000, "ms/deaf")
		})
	}
	for name, n := range costlyNets() {
		measure(name, func(ctx context.Context) { Analyze(ctx, n, Budget{Work: 1 << 30}) })
	}
	tree, plain, wide := chain(10_000), withoutTree(chain(9000)), mutex(16)
	measure("events", func(ctx context.Context) { Analyze(ctx, wide, Budget{}) })
	measure("largest tree", func(ctx context.Context) { Analyze(ctx, tree, Budget{}) })
	measure("largest graph", func(ctx context.Context) { Analyze(ctx, plain, Budget{}) })
	loop, task := parse(": i > p; a: p > p; : p > o"), []string{"a"}
	for name, count := range map[string]int{"count": 2_000_000_000, "long run": 700_000} {
		measure(name, func(ctx context.Context) {
			_, _, _ = NewExplorer(loop, Budget{}).Violation(ctx, Rule{AtMost, task, nil, count})
		})
	}
	measure("pairs", func(ctx context.Context) {
		_, _, _ = NewExplorer(mutex(14), Budget{Work: 1 << 30}).Decide(ctx, AllCausalRun, numbered(0, 7), numbered(14, 28))
	})
	measure("difference", func(ctx context.Context) {
		budget := Budget{Work: 1 << 30}
		_, _, _ = NewExplorer(mutex(12), budget).TraceNotIn(ctx, NewExplorer(withoutTree(mutex(12)), budget))
	})
}

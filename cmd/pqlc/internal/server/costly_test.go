package server

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"runtime"
	"runtime/metrics"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/testdata/draws"
)

// parallel returns a net whose tasks all run side by side.
func parallel(labels ...string) *nets.Net {
	n := int32(len(labels))
	net := &nets.Net{Places: make([]nets.Place, 2*n+2), Initial: []nets.Arc{{Place: 2 * n, Weight: 1}}}
	split, join := nets.Transition{In: net.Initial}, nets.Transition{Out: []nets.Arc{{Place: 2*n + 1, Weight: 1}}}
	for i := range n {
		before, after := nets.Arc{Place: i, Weight: 1}, nets.Arc{Place: n + i, Weight: 1}
		split.Out, join.In = append(split.Out, before), append(join.In, after)
		net.Transitions = append(net.Transitions, nets.Transition{Label: labels[i], In: []nets.Arc{before}, Out: []nets.Arc{after}})
	}
	net.Transitions = append(net.Transitions, split, join)
	return net
}

func costlyCollection(t testing.TB, config Config) *Server {
	tasks := func(first, count int) (labels []string) {
		for i := range count {
			labels = append(labels, fmt.Sprint("t", first+i))
		}
		return labels
	}
	sources := []index.Source{
		{Path: "/long", Net: sequence(tasks(0, 900)...)}, {Path: "/wide", Net: parallel(tasks(0, 60)...)}, {Path: "/wider", Net: parallel(tasks(0, 61)...)},
	}
	for i := range 2000 {
		sources = append(sources, index.Source{Path: fmt.Sprint("/many/", i), Net: sequence(tasks(i*5, 8)...)})
	}
	return serveNets(t, config, sources...)
}

// costlyCondition is short to write, and has much to do.
func costlyCondition(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	several := func(count int, separator string, item func() string) string {
		items := make([]string, count)
		for i := range items {
			items[i] = item()
		}
		return strings.Join(items, separator)
	}
	task := func() string { return fmt.Sprintf(pick(`"t%d"[0]`, `LIKE "%%%d%%"`, `"t%d"`), random.IntN(60)) }
	predicate := func() string {
		return pick("ExistCausal", "TotalExistConcurrent", "AlternateSuccession", "ChainResponse")
	}
	set := "GetTasks()"
	for range random.IntN(30) {
		set = "GetTasks" + predicate() + "(" + set + ", GetTasks(), " + pick("ANY", "ALL") + ")"
	}
	return pick(
		predicate()+"({"+several(40, ",", task)+"}, {"+several(40, ",", task)+"}, EACH)",
		predicate()+"("+set+", GetTasks(), EACH)",
		"Executes(<"+several(25, ",", func() string { return pick("*", "?", "* EXCEPT "+task(), task()) })+">)",
		fmt.Sprintf("%s(%s, %d)", pick("AtMost", "Exactly"), task(), 2+random.IntN(900)),
	)
}

func costlyRequest(random *rand.Rand, path string, route route) *http.Request {
	condition, model := costlyCondition(random), []string{"/long", "/wide"}[random.IntN(2)]
	query, rule, at := `SELECT *, GetTasks() AS "t" FROM * WHERE `+condition, `RULE "r" FROM * REQUIRE `+condition, `"path":"`+model+`"`
	body := map[string]string{
		"/api/why": ask(query, at), "/api/explain": ask(query, `"analyze":true`), "/api/complete": ask(query + ` AND CanOccur("t1`),
		"/api/audit": ask(rule), "/api/report": ask(rule), "/api/counterexample": ask(rule, at, `"rule":"r"`), "/api/draw": "{" + at + "}",
	}[path]
	if route.method == http.MethodGet {
		path += "?" + url.Values{"path": {model}, "old": {model}, "new": {"/wider"}, "predicate": {"Precedence"}, "q": {strings.Repeat("t1", 900)}, "limit": {"10000"}}.Encode()
	} else if body == "" {
		body = ask(query)
	}
	return newRequest(path, body)
}

// heapCap is far above what the limits let one request hold, and far below what these requests would take without them.
const heapCap = 1 << 30

// TestCostlyRequests puts no clock on a request: one that ignores its time limit runs into the cap, or hangs the test.
func TestCostlyRequests(t *testing.T) {
	s, random := costlyCollection(t, Config{Timeout: 100 * time.Millisecond}), rand.New(rand.NewPCG(7, 7))
	var peak atomic.Uint64
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	runtime.GC()
	go func() {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		for ; ctx.Err() == nil; time.Sleep(time.Millisecond) {
			metrics.Read(sample)
			peak.Store(max(peak.Load(), sample[0].Value.Uint64()))
		}
	}()
	statuses := map[int]int{}
	for range draws.Count(10) {
		for path, route := range s.routes() {
			status := statusOf(s, costlyRequest(random, path, route))
			statuses[status]++
			if status == http.StatusInternalServerError || peak.Load() > heapCap {
				t.Fatalf("%s: status %d, with a heap of %d MiB", path, status, peak.Load()>>20)
			}
		}
	}
	if statuses[http.StatusOK] == 0 || statuses[http.StatusGatewayTimeout]+statuses[http.StatusUnprocessableEntity] == 0 {
		t.Errorf("the statuses are %v: some requests should be answered, and some too costly", statuses)
	}
}

// statusOf counts a download that is cut off as one that ran out of time.
func statusOf(s *Server, r *http.Request) (status int) {
	defer func() {
		if fault := recover(); fault == http.ErrAbortHandler {
			status = http.StatusGatewayTimeout
		} else if fault != nil {
			panic(fault)
		}
	}()
	return record(s, r).Code
}

// BenchmarkCancel reports how long after its time limit the slowest of some costly requests is answered.
func BenchmarkCancel(b *testing.B) {
	const limit = 50 * time.Millisecond
	s, random, worst := costlyCollection(b, Config{Timeout: limit}), rand.New(rand.NewPCG(8, 8)), time.Duration(0)
	for b.Loop() {
		for path, route := range s.routes() {
			r, start := costlyRequest(random, path, route), time.Now()
			statusOf(s, r)
			if time.Since(start)-limit > worst {
				worst = time.Since(start) - limit
				b.Logf("%s is %v late", path, worst)
			}
		}
	}
	b.ReportMetric(worst.Seconds()*1000, "ms-late")
}

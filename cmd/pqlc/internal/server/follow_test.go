package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/pqlc/pqlc/index"
)

// A churn is an index on disk whose edition n has every model of /live marked
// with n, in a label and in an attribute, beside the fixed models of /fixed.
type churn struct {
	dir string
	// committed is the newest edition whose update has returned.
	committed atomic.Int64
}

const liveModels = 40

func newChurn(t testing.TB, fixed int, config Config) (*churn, *Server) {
	c := &churn{dir: t.TempDir()}
	must(index.Add(t.Context(), c.dir, func(yield func(index.Source) bool) {
		for i := 0; i < fixed && yield(index.Source{Path: fmt.Sprint("/fixed/", i), Net: sequence("order", fmt.Sprint("step ", i%100), "pay")}); i++ {
		}
	}, index.Options{}))
	if err := c.update(t.Context()); err != nil {
		t.Fatal(err)
	}
	config.Reopen = func() (*index.Index, error) { return index.Open(c.dir) }
	return c, serveIndex(t, must(config.Reopen()), config)
}

func (c *churn) update(ctx context.Context) error {
	edition := c.committed.Load() + 1
	_, err := index.Add(ctx, c.dir, func(yield func(index.Source) bool) {
		source := index.Source{
			Net:        sequence("live", []string{"even", "odd"}[edition%2]),
			Attributes: []index.Attribute{{Name: "Edition", Value: fmt.Sprint(edition)}},
		}
		for i := range liveModels {
			source.Path = fmt.Sprint("/live/", i)
			if !yield(source) {
				return
			}
		}
	}, index.Options{Jobs: 1})
	if err == nil {
		c.committed.Store(edition)
	}
	return err
}

// probe asks a query whose rows depend on the edition. The answer must be that
// of one edition, and of none older than was committed when the request began.
func (c *churn) probe(web *httptest.Server) error {
	const query = `SELECT "Edition" FROM * WHERE ExistCausal("live", "odd") OR CanOccur("even") AND CanOccur("live")`
	least := c.committed.Load()
	response, err := web.Client().Post(web.URL+"/api/query", "application/json", strings.NewReader(ask(query)))
	if err != nil {
		return err
	}
	defer response.Body.Close()
	var answer struct {
		Count int
		Error string
		Rows  []struct {
			Edition int64 `json:",string"`
		}
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return err
	}
	if answer.Count != liveModels || len(answer.Rows) != liveModels {
		return fmt.Errorf("status %d, with the answer %+v", response.StatusCode, answer)
	}
	for _, row := range answer.Rows {
		if row != answer.Rows[0] || row.Edition < least {
			return fmt.Errorf("after edition %d, the rows are of editions %v", least, answer.Rows)
		}
	}
	return nil
}

// load runs some clients and a writer side by side, until enough says so. It returns the number of answers.
func (c *churn) load(t testing.TB, web *httptest.Server, enough func(answers int64) bool) int64 {
	const clients = 8
	web.Client().Transport.(*http.Transport).MaxIdleConnsPerHost = clients
	var answers atomic.Int64
	group, ctx := errgroup.WithContext(t.Context())
	repeat := func(step func() error) {
		group.Go(func() (err error) {
			for err == nil && ctx.Err() == nil && !enough(answers.Load()) {
				err = step()
			}
			return err
		})
	}
	repeat(func() error { return c.update(ctx) })
	for range clients {
		repeat(func() error {
			defer answers.Add(1)
			return c.probe(web)
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	return answers.Load()
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // pools survive one collection
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// replacedMappings counts the index's files that this process maps although
// they have been deleted. Only Linux tells.
func (c *churn) replacedMappings() (count int) {
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		if strings.Contains(line, c.dir) && strings.Contains(line, "(deleted)") {
			count++
		}
	}
	return count
}

func TestLoadDuringUpdates(t *testing.T) {
	c, s := newChurn(t, 500, Config{})
	web := httptest.NewServer(s)
	defer web.Close()
	heapAfter := func(edition, requests int64) int64 {
		c.load(t, web, func(answers int64) bool { return answers >= requests && c.committed.Load() >= edition })
		if err := c.probe(web); err != nil {
			t.Fatal(err)
		}
		return liveHeap()
	}
	warm, late := heapAfter(5, 200), heapAfter(30, 1500)
	// Keeping as little as a kilobyte of each answer would exceed this.
	if growth := late - warm; growth > 1<<20 {
		t.Errorf("the heap grew by %d bytes, from %d", growth, warm)
	}
	equal(t, "the number of replaced files that are still mapped", c.replacedMappings(), 0)
}

// BenchmarkLoad is the load of TestLoadDuringUpdates, on a larger index.
func BenchmarkLoad(b *testing.B) {
	c, s := newChurn(b, 10_000, Config{})
	web := httptest.NewServer(s)
	defer web.Close()
	c.load(b, web, func(answers int64) bool { return answers >= 500 })
	heap, edition := liveHeap(), c.committed.Load()
	b.ResetTimer()
	answers := c.load(b, web, func(answers int64) bool { return answers >= int64(b.N) })
	b.StopTimer()
	b.ReportMetric(float64(answers)/b.Elapsed().Seconds(), "answers/s")
	b.ReportMetric(float64(c.committed.Load()-edition)/b.Elapsed().Seconds(), "updates/s")
	b.ReportMetric(float64(liveHeap()-heap)/1024, "KiB-heap-growth")
}

func TestSnapshotsCloseWithTheirLastHolder(t *testing.T) {
	c, s := newChurn(t, 0, Config{})
	old := s.source.acquire()
	if err := errors.Join(c.update(t.Context()), index.Compact(t.Context(), c.dir)); err != nil {
		t.Fatal(err)
	}
	answer := call[queryResponse](t, s, "/api/query", ask(`SELECT "Edition" FROM "/live/0"`))
	equal(t, "the revision and edition", fmt.Sprintf("%d %s", answer.Revision, answer.Rows), `2 [{"Edition":"2"}]`)
	m, _ := old.Model("/live/0")
	edition, _ := m.Attribute("Edition")
	equal(t, "the edition of the held snapshot", edition, "1")
	old.release()
	equal(t, "its segments once it is released", len(old.Segments()), 0)
}

func TestAnIndexThatCannotBeOpenedIsServedAsItWas(t *testing.T) {
	var log strings.Builder
	c, s := newChurn(t, 0, Config{Log: &log})
	reopen := s.source.reopen
	s.source.reopen = func() (*index.Index, error) { return nil, errors.New("out of order") }
	if err := c.update(t.Context()); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		equal(t, "the revision", call[queryResponse](t, s, "/api/query", ask(`SELECT * FROM *`)).Revision, 1)
	}
	equal(t, "the number of reports", strings.Count(log.String(), "out of order"), 1)
	s.source.reopen = reopen
	equal(t, "the revision once it opens", call[queryResponse](t, s, "/api/query", ask(`SELECT * FROM *`)).Revision, 2)
}

func TestAFileCutShortIsAnError(t *testing.T) {
	c, s := newChurn(t, 2000, Config{})
	for _, name := range must(filepath.Glob(filepath.Join(c.dir, "*.arrow"))) {
		if err := os.Truncate(name, 0); err != nil {
			t.Skipf("this system does not cut a mapped file short: %v", err)
		}
	}
	for target, body := range map[string]string{"/api/query": ask(`SELECT * FROM "/fixed"`), "/api/model?path=/fixed/7": "", "/api/collection": ""} {
		if w := record(s, newRequest(target, body)); w.Code != http.StatusInternalServerError || !strings.Contains(w.Body.String(), ".arrow") {
			t.Errorf("%s: status %d, %.200s", target, w.Code, w.Body)
		}
	}
}

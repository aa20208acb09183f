package main

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/pqlc/pqlc/bench"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

func TestThreadsPrintTheSame(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "index")
	if err := (bench.Collection{Models: 300, Size: 4}).AddTo(t.Context(), dir, index.Options{}); err != nil {
		t.Fatal(err)
	}
	query := "SELECT *" + strings.Repeat(", *", 99) + " FROM *" // so wide that the rows come in five parts
	for _, format := range []string{"csv", "json", "jsonl"} {
		alone, together := pqlc(t, "", "query", "-i", dir, query, "--format", format, "--threads", "1"), pqlc(t, "", "query", "-i", dir, query, "--format", format, "--threads", "2")
		if alone != together || strings.Count(alone, "\n") < 300 || format == "json" && !json.Valid([]byte(together)) {
			t.Errorf("%s has %d bytes on one thread and %d on two", format, len(alone), len(together))
		}
	}
	stream, err := ipc.NewReader(strings.NewReader(pqlc(t, "", "query", "-i", dir, query, "--format", "arrow", "--threads", "2")))
	if err != nil {
		t.Fatal(err)
	}
	paths := ""
	for stream.Next() {
		for i := range int(stream.Record().NumRows()) {
			paths += stream.Record().Column(0).ValueStr(i) + "\n"
		}
	}
	if want := pqlc(t, "", "ls", "-i", dir, "--format", "paths"); paths != want {
		t.Errorf("arrow has the paths\n%swant\n%s", paths, want)
	}
}

func selectAll(b *testing.B, dir, format string) time.Duration {
	start := time.Now()
	if run([]string{"query", "-i", dir, "--format", format, "SELECT * FROM *"}, console.New(nil, io.Discard, io.Discard)) != exitDone {
		b.Fatal("the query fails")
	}
	return time.Since(start)
}

func BenchmarkPrinting(b *testing.B) {
	const models = 50_000
	dir := filepath.Join(b.TempDir(), "index")
	if err := (bench.Collection{Models: models, Size: 4, Hot: true}).AddTo(b.Context(), dir, index.Options{}); err != nil {
		b.Fatal(err)
	}
	for _, format := range []string{"csv", "jsonl", "arrow", "table"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				selectAll(b, dir, format)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*models), "ns/row")
		})
	}
}

// BenchmarkColumns reports how much longer ten times the columns take. Linear is 10, and quadratic 100.
func BenchmarkColumns(b *testing.B) {
	net := &nets.Net{Places: make([]nets.Place, 2), Initial: []nets.Arc{{Weight: 1}}}
	net.Transitions = []nets.Transition{{Label: "task", In: net.Initial, Out: []nets.Arc{{Place: 1, Weight: 1}}}}
	indexWith := func(columns int) string {
		dir, attributes := filepath.Join(b.TempDir(), "index"), make([]index.Attribute, columns)
		for i := range attributes {
			attributes[i] = index.Attribute{Name: fmt.Sprint("Column ", i), Value: fmt.Sprint("value ", i)}
		}
		sources := func(yield func(index.Source) bool) {
			for i := 0; i < 1000 && yield(index.Source{Path: fmt.Sprint("/", i), Net: net, Attributes: attributes}); i++ {
			}
		}
		if _, err := index.Add(b.Context(), dir, sources, index.Options{}); err != nil {
			b.Fatal(err)
		}
		return dir
	}
	narrow, wide := indexWith(100), indexWith(1000)
	var narrowTime, wideTime time.Duration
	for b.Loop() {
		narrowTime += selectAll(b, narrow, "csv")
		wideTime += selectAll(b, wide, "csv")
	}
	b.ReportMetric(float64(wideTime)/float64(narrowTime), "×")
}

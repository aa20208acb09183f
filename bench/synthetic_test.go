package bench

import (
	"flag"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

var syntheticFlag = flag.String("synthetic", "../../shared/models/synthetic", "the `folder` of the paper's 1,000 synthetic nets")

func synthetic(b *testing.B) string {
	if _, err := os.Stat(*syntheticFlag); err != nil {
		b.Skip("the synthetic nets are absent; name their folder with -synthetic: ", err)
	}
	return *syntheticFlag
}

func syntheticIndex(b *testing.B) (dir string) {
	dir = b.TempDir()
	must(index.Update(b.Context(), dir, []string{synthetic(b)}, index.Options{}))(b)
	return dir
}

// BenchmarkWholeProcess reports indexing the synthetic nets, and a batch of
// 15,000 distinct template queries over them, in passes of encoding/xml.
func BenchmarkWholeProcess(b *testing.B) {
	models, binary := synthetic(b), must(process.Build(b.Context(), b.TempDir()))(b)
	var p process.Passes
	for b.Loop() {
		p = must(binary.MeasurePasses(b.Context(), models, b.TempDir(), 11))(b)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(p.XML*1e3, "ms/pass")
	b.ReportMetric(p.Index/p.XML, "passes/index")
	b.ReportMetric(p.Batch/p.XML, "passes/batch")
	if p.IndexPeak > 0 {
		b.ReportMetric(float64(p.IndexPeak)/1e6, "MB/index")
		b.ReportMetric(float64(p.BatchPeak)/1e6, "MB/batch")
	}
}

// BenchmarkSimilar reports the templates with ~ on every label against the same
// with exact labels. Each pass opens the index anew, so every look-up is paid for.
func BenchmarkSimilar(b *testing.B) {
	dir := syntheticIndex(b)
	drawn := open(b, dir)
	var compiling, answering [2]time.Duration
	var workloads [2][]query.Query
	for i, name := range [2]string{"templates", "similar"} {
		workloads[i] = must(workload.Draw(drawn, name, workload.Options{Instances: 10}))(b)
	}
	for b.Loop() {
		for i, queries := range workloads {
			ix := must(index.Open(dir))(b)
			for _, q := range queries {
				_, compiled, answered := timeQuery(b, ix, q.PQL())
				compiling[i], answering[i] = compiling[i]+compiled, answering[i]+answered
			}
			check(b, ix.Close())
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(answering[1])/float64(b.N*len(workloads[1])), "ns/similar-bind-and-run")
	b.ReportMetric(float64(answering[1])/float64(answering[0]), "similar/exact-bind-and-run")
	b.ReportMetric(float64(compiling[1]+answering[1])/float64(compiling[0]+answering[0]), "similar/exact")
}

func timeQuery(b *testing.B, ix *index.Index, text string) (models int, compiling, answering time.Duration) {
	ctx, start := b.Context(), time.Now()
	program, err := compiler.Compile(text, compiler.Options{})
	compiling = time.Since(start)
	var plan *runtime.Plan
	if err == nil {
		plan, err = runtime.Bind(program, ix, runtime.Options{})
	}
	if err == nil {
		models, err = plan.Count(ctx)
	}
	answering = time.Since(start) - compiling
	if err != nil {
		b.Fatalf("%s: %v", text, err)
	}
	return models, compiling, answering
}

// BenchmarkExecutes reports the slowest of 100 Executes queries, drawn from runs
// of the ten synthetic nets with the most markings, in passes of encoding/xml.
func BenchmarkExecutes(b *testing.B) {
	ix := open(b, syntheticIndex(b))
	patterns := drawPatterns(b, ix)
	times, pass, matched := make([]time.Duration, len(patterns)), 0.0, 0
	for b.Loop() {
		pass += must(process.XMLPass(synthetic(b)))(b)
		matched = 0
		for i, p := range patterns {
			models, compiling, answering := timeQuery(b, ix, p.text)
			if models == 0 && !p.swapped {
				b.Fatalf("no model matches a pattern from its own run: %s", p.text)
			}
			times[i] += compiling + answering
			matched += min(models, 1)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(slices.Max(times).Seconds()/pass, "passes/slowest")
	b.ReportMetric(slices.Max(times).Seconds()*1e3/float64(b.N), "ms/slowest")
	b.ReportMetric(float64(matched), "matched")
}

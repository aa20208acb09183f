package bench

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

var modelsFlag = flag.Int("models", 100_000, "the models of BenchmarkReindex and BenchmarkAfterUpdates")

// BenchmarkReindex reports indexing files again after one has changed against
// indexing them all, as whole processes.
func BenchmarkReindex(b *testing.B) {
	ctx, c, dir := b.Context(), generate.Collection{Models: *modelsFlag}, b.TempDir()
	binary, files := must(process.Build(ctx, b.TempDir()))(b), must(c.KeptFiles(ctx, b.TempDir()))(b)
	indexFiles := func() float64 {
		_, seconds, err := process.Run(binary.Command(ctx, 0, "index", files, "-i", dir))
		check(b, err)
		return seconds
	}
	generation := func() uint64 {
		ix := must(index.Open(dir))(b)
		defer ix.Close()
		return must(ix.Stats())(b).Generation
	}
	full := indexFiles()
	var again []float64
	for b.Loop() {
		for range 5 {
			c.Seed++
			check(b, c.WriteFile(files, c.Models/2))
			before := generation()
			again = append(again, indexFiles())
			if generation() == before {
				b.Fatal("the change was not stored")
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(full, "s/full")
	b.ReportMetric(timing.Quantile(again, 0.5)/full, "again/full")
}

// BenchmarkAfterUpdates reports queries on an index that has had 1,000 commits
// of one model each against a fresh index of the same models.
func BenchmarkAfterUpdates(b *testing.B) {
	for _, c := range []generate.Collection{{Models: *modelsFlag}, {Models: *modelsFlag, Hot: true}} {
		b.Run(c.Vocabulary(), func(b *testing.B) {
			used, fresh := usedAndFresh(b, c, 1000)
			for b.Loop() {
				for _, name := range []string{"templates", "wide"} {
					b.ReportMetric(slowdown(b, name, used, fresh), name+"-used/fresh")
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(used.Segments())), "segments")
		})
	}
}

func usedAndFresh(b *testing.B, c generate.Collection, updates int) (used, fresh *index.Index) {
	usedDir, freshDir := b.TempDir(), b.TempDir()
	check(b, c.AddTo(b.Context(), usedDir, index.Options{}))
	sources, random := slices.Collect(c.Sources()), rand.New(rand.NewPCG(1, 1))
	for range updates {
		c.Seed++
		model := random.IntN(c.Models)
		sources[model].Net = c.Net(model)
		must(index.Add(b.Context(), usedDir, slices.Values(sources[model:model+1]), index.Options{}))(b)
	}
	must(index.Add(b.Context(), freshDir, slices.Values(sources), index.Options{}))(b)
	return open(b, usedDir), open(b, freshDir)
}

// slowdown returns the geometric mean, over a workload, of the ratio of the times to bind and count.
func slowdown(b *testing.B, name string, used, fresh *index.Index) float64 {
	var ratios []float64
	for _, q := range must(workload.Draw(fresh, name, workload.Options{Instances: 2}))(b) {
		var seconds [2]float64
		var counts [2]int
		for i, ix := range [2]*index.Index{used, fresh} {
			subject := must(timing.NewSubject(q.PQL(), ix, runtime.Options{}))(b)
			counts[i], seconds[i] = must(subject.Plan.Count(b.Context()))(b), must(subject.BindAndCount(b.Context(), 2*time.Millisecond))(b)
		}
		if counts[0] != counts[1] {
			b.Fatalf("%s: %d models after the updates, and %d in the fresh index", q.PQL(), counts[0], counts[1])
		}
		ratios = append(ratios, seconds[0]/seconds[1])
	}
	return timing.GeoMean(ratios, func(ratio float64) float64 { return ratio })
}

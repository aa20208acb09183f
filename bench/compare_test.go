package bench

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/process"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/runtime"
)

var sapFlag = flag.String("sap", "../../shared/models/sap", "the `folder` of the SAP reference model")

// BenchmarkNeighbours reports finding the ten nearest models, for 50 models, in typical wide queries.
//
//	go test ./bench -run - -bench Neighbours -args -index DIR
func BenchmarkNeighbours(b *testing.B) {
	dir := *indexFlag
	if dir == "" {
		dir = must(generate.Collection{Models: 10_000, Hot: true}.KeptIndex(b.Context(), b.TempDir()))(b)
	}
	ix := open(b, dir)
	queries := must(workload.Draw(ix, "wide", workload.Options{Instances: 1}))(b)
	random, segments := rand.New(rand.NewPCG(1, 1)), ix.Segments()
	var wide float64
	times := make([]float64, 50)
	for b.Loop() {
		wide = must(timing.Typical(b.Context(), queries, ix, runtime.Options{}, 50*time.Millisecond))(b)
		for i := range times {
			segment := segments[random.IntN(len(segments))]
			model := segment.Model(random.IntN(segment.Len()))
			relations, options := model.Relations(), index.NeighbourOptions{Top: 10, Except: model.Path()}
			times[i] = must(timing.Median(20*time.Millisecond, func() error {
				_, err := ix.Neighbours(b.Context(), relations, options)
				return err
			}))(b)
		}
	}
	typical := timing.GeoMean(times, func(seconds float64) float64 { return seconds })
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(typical*1e3, "ms/typical")
	b.ReportMetric(typical/wide, "wide-queries/typical")
	b.ReportMetric(slices.Max(times)/wide, "wide-queries/slowest")
}

// changed returns a copy of a net in which a task is renamed, swapped, hidden or made optional.
func changed(net *nets.Net, random *rand.Rand) *nets.Net {
	copied := *net
	copied.Transitions = slices.Clone(net.Transitions)
	tasks := slices.DeleteFunc(random.Perm(len(net.Transitions)), func(t int) bool { return net.Transitions[t].Label == "" })
	first, second := &copied.Transitions[tasks[0]], &copied.Transitions[tasks[len(tasks)-1]]
	switch random.IntN(4) {
	case 0:
		first.Label += " again"
	case 1:
		first.Label, second.Label = second.Label, first.Label
	case 2:
		first.Label = ""
	case 3:
		twin := *first
		twin.Label = ""
		copied.Transitions = append(copied.Transitions, twin)
	}
	return &copied
}

// changedVersions writes each sound SAP model into one folder, and a changed copy into another.
func changedVersions(b *testing.B) (folders [2]string) {
	if _, err := os.Stat(*sapFlag); err != nil {
		b.Skip("the SAP models are absent; name their folder with -sap: ", err)
	}
	ix, _, err := index.Load(b.Context(), []string{*sapFlag}, index.Options{})
	check(b, err)
	defer ix.Close()
	folders = [2]string{b.TempDir(), b.TempDir()}
	random := rand.New(rand.NewPCG(1, 1))
	for i, model := range slices.Collect(ix.Models("/")) {
		if model.Verdict() != nets.Sound {
			continue
		}
		net := must(model.Net())(b)
		for version, net := range []*nets.Net{net, changed(net, random)} {
			var text bytes.Buffer
			check(b, modelfile.WritePNML(&text, net, model.Path()))
			check(b, os.WriteFile(filepath.Join(folders[version], fmt.Sprint(i, ".pnml")), text.Bytes(), 0o666))
		}
	}
	return folders
}

// BenchmarkDiff reports a whole "pqlc diff" of the sound SAP models with changed
// copies, in passes of encoding/xml over the synthetic nets. It includes reading
// and analysing both folders.
func BenchmarkDiff(b *testing.B) {
	yardstick, folders := synthetic(b), changedVersions(b)
	binary := must(process.Build(b.Context(), b.TempDir()))(b)
	var passes []float64
	var text []byte
	for b.Loop() {
		pass, start := must(process.XMLPass(yardstick))(b), time.Now()
		var err error
		text, err = binary.Command(b.Context(), 0, "diff", folders[0], folders[1], "--format", "json").Output()
		if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 {
			b.Fatalf("diff finds no difference, or fails: %v", err)
		}
		passes = append(passes, time.Since(start).Seconds()/pass)
	}
	var result struct{ Models []struct{ Undecided string } }
	check(b, json.Unmarshal(text, &result))
	undecided := 0
	for _, model := range result.Models {
		if model.Undecided != "" {
			undecided++
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(timing.Quantile(passes, 0.5), "passes/diff")
	b.ReportMetric(float64(len(result.Models)), "changed")
	b.ReportMetric(float64(undecided), "undecided")
}

// BenchmarkInsert reports a whole process that inserts a pattern of five steps
// into all the synthetic nets, in passes of encoding/xml over them: the slower
// of a pattern with gaps and one without, and the same writing the repaired nets.
func BenchmarkInsert(b *testing.B) {
	dir, binary := syntheticIndex(b), must(process.Build(b.Context(), b.TempDir()))(b)
	var tasks []string
	for model := range open(b, dir).Models("/") {
		if labels := model.Relations().Spellings; len(labels) >= 5 && tasks == nil {
			for _, label := range labels[:5] {
				tasks = append(tasks, grammar.Quote(label))
			}
		}
	}
	var printing, writing []float64
	for b.Loop() {
		pass := must(process.XMLPass(synthetic(b)))(b)
		insert := func(flags ...string) (slowest float64) {
			for _, pattern := range []string{strings.Join(tasks, ","), "*," + strings.Join(tasks, ",*,") + ",*"} {
				args := append([]string{"query", "-i", dir, "INSERT <" + pattern + "> INTO *"}, flags...)
				_, seconds, err := process.Run(binary.Command(b.Context(), 0, args...))
				check(b, err)
				slowest = max(slowest, seconds/pass)
			}
			return slowest
		}
		printing, writing = append(printing, insert()), append(writing, insert("--repaired", b.TempDir()))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(timing.Quantile(printing, 0.5), "passes/insert")
	b.ReportMetric(timing.Quantile(writing, 0.5), "passes/insert-and-write")
}

package bench

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/compiler"
)

// generatedDriver times each query both ways, in turns, and prints the better of a few medians of each.
const generatedDriver = `package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"strconv"
	"time"

	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func race(ix *index.Index, source string, count func(context.Context, *index.Index, runtime.Options) (int, error)) {
	ctx, options := context.Background(), runtime.Options{Threads: must(strconv.Atoi(os.Args[2]))}
	subject := must(timing.NewSubject(source, ix, options))
	if got, want := must(count(ctx, ix, options)), must(subject.Plan.Count(ctx)); got != want {
		panic(fmt.Sprint(source, " counts ", got, ", and its plan ", want))
	}
	plan, generated := math.Inf(1), math.Inf(1)
	for range 9 {
		plan = min(plan, must(subject.BindAndCount(ctx, time.Millisecond)))
		generated = min(generated, must(timing.Median(time.Millisecond, func() error {
			_, err := count(ctx, ix, options)
			return err
		})))
	}
	fmt.Println(plan, generated)
}

func main() {
	ix := must(index.Open(os.Args[1]))
%s}
`

// BenchmarkGenerated reports the time of generated Go over that of binding and
// running the same query's plan: the geometric mean over a workload, and the worst.
//
//	go test ./bench -run '^$' -bench Generated -benchtime 1x -v -args -index DIR -workload templates
func BenchmarkGenerated(b *testing.B) {
	if *indexFlag == "" {
		b.Skip("give an index with -args -index DIR")
	}
	queries := must(Workload(open(b, *indexFlag), *workloadFlag, 1, 0))(b)
	driver := buildGenerated(b, queries)
	type result struct {
		Query
		plan, generated float64
	}
	results := make([]result, len(queries))
	for b.Loop() {
		race := exec.Command(driver, *indexFlag, fmt.Sprint(*threadsFlag))
		race.Stderr = os.Stderr
		times := strings.NewReader(string(must(race.Output())(b)))
		for i := range results {
			results[i].Query = queries[i]
			must(fmt.Fscan(times, &results[i].plan, &results[i].generated))(b)
		}
	}
	ratio := func(r result) float64 { return r.generated / r.plan }
	slices.SortFunc(results, func(x, y result) int { return cmp.Compare(ratio(y), ratio(x)) })
	for _, r := range results[:min(len(results), 8)] {
		b.Logf("%.2f: %s against %s for %s, %.200s", ratio(r), timing.Duration(r.generated), timing.Duration(r.plan), r.Name, r.Text)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(timing.GeoMean(results, ratio), "generated/plan")
	b.ReportMetric(ratio(results[0]), "worst-generated/plan")
}

// buildGenerated builds the driver and the Go of all queries as one command below this folder, without writing there.
func buildGenerated(b *testing.B, queries []Query) (driver string) {
	dir, overlay := b.TempDir(), map[string]string{}
	add := func(name, source string) {
		overlay[filepath.Join("generated", name)] = filepath.Join(dir, name)
		check(b, os.WriteFile(filepath.Join(dir, name), []byte(source), 0o600))
	}
	declared, calls := regexp.MustCompile(`(?m)^(const Source|func Query|func Count|func newQuery|\treturn newQuery)`), ""
	for i, query := range queries {
		var source strings.Builder
		check(b, compiler.EmitGo(&source, must(compiler.Compile(query.Text, compiler.Options{}))(b), "library"))
		add(fmt.Sprintf("q%d.go", i), strings.Replace(declared.ReplaceAllString(source.String(), fmt.Sprint("${1}", i)), "package library", "package main", 1))
		calls += fmt.Sprintf("\trace(ix, Source%d, Count%d)\n", i, i)
	}
	add("driver.go", fmt.Sprintf(generatedDriver, calls))
	overlayFile, driver := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "driver.exe")
	check(b, os.WriteFile(overlayFile, must(json.Marshal(map[string]map[string]string{"Replace": overlay}))(b), 0o600))
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-overlay", overlayFile, "-o", driver, "./generated").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return driver
}

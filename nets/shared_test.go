package nets_test

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/testdata/draws"
)

var shared = filepath.Join("..", "..", "shared")

type model struct {
	path string
	net  *nets.Net
}

// collection reads the nets of a folder of shared models, or skips the test.
func collection(tb testing.TB, name string) (models []model) {
	root := filepath.Join(shared, "models", name)
	if _, err := os.Stat(root); err != nil {
		tb.Skipf("the shared models are absent: %v", err)
	}
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(root, path))
		read, _ := modelfile.Read(path, data, modelfile.Options{}) // the callers count the models
		for _, m := range read {
			if m.Net != nil {
				models = append(models, model{strings.TrimSuffix("/"+path+"#"+m.Part, "#"), m.Net})
			}
		}
		return err
	})
	if err != nil {
		tb.Fatal(err)
	}
	return models
}

// testBudget is enough for every verdict, and gives up early on the relations of the wildest unsound nets.
var testBudget = nets.Budget{Memory: 8 << 20}

func analyzeAndReplay(t *testing.T, m model, budget nets.Budget) nets.Analysis {
	a := nets.Analyze(t.Context(), m.net, budget)
	if len(a.Witness.Events) > 0 {
		if complete, err := m.net.Replay(a.Witness); err != nil || complete && a.Defect != nets.Unbounded {
			t.Errorf("%s: the witness of %v replays with complete = %v, %v", m.path, a.Defect, complete, err)
		}
	}
	return a
}

func TestSharedVerdicts(t *testing.T) {
	for _, name := range []string{"tricky", "ibm"} {
		t.Run(name, func(t *testing.T) {
			var got []string
			for _, m := range collection(t, name) {
				got = append(got, m.path+"\t"+analyzeAndReplay(t, m, testBudget).Verdict.String())
			}
			data, err := os.ReadFile(filepath.Join(shared, "cases", name+".verdicts.tsv"))
			if err != nil {
				t.Fatal(err)
			}
			for line := range strings.SplitSeq(strings.TrimSpace(string(data)), "\n") {
				if !slices.Contains(got, line) {
					t.Errorf("missing verdict %q", line)
				}
			}
		})
	}
}

func TestSAPModelsAreDecided(t *testing.T) {
	draws.SkipUnlessLong(t)
	models, queryable := collection(t, "sap"), 0
	for _, m := range models {
		a := analyzeAndReplay(t, m, nets.Budget{Work: nets.DefaultWork})
		if a.Verdict != nets.Sound && a.Verdict != nets.Unsound {
			t.Errorf("%s: %v: %s", m.path, a.Verdict, a.Reason)
		}
		if a.Relations != nil {
			queryable++
		}
	}
	if len(models) != 604 || queryable < 578 {
		t.Errorf("%d of %d models can be queried, want at least 578 of 604", queryable, len(models))
	}
}

func TestHeavyModelsNeedLittleWork(t *testing.T) {
	models := collection(t, "heavy")
	for _, m := range models {
		if a := nets.Analyze(t.Context(), m.net, nets.Budget{Work: nets.DefaultWork / 200}); a.Verdict != nets.Sound {
			t.Errorf("%s: %v: %s", m.path, a.Verdict, a.Reason)
		}
	}
	if len(models) != 5 {
		t.Errorf("%d models were read, want 5", len(models))
	}
}

func BenchmarkAnalyzeSynthetic(b *testing.B) {
	models := collection(b, "synthetic")
	b.ReportAllocs()
	for b.Loop() {
		for _, m := range models {
			nets.Analyze(b.Context(), m.net, nets.Budget{})
		}
	}
}

// randomTrace plays a sound plain net to its end.
func randomTrace(r *rand.Rand, n *nets.Net) (trace []string) {
	var run nets.Run
	for {
		fired := slices.ContainsFunc(r.Perm(len(n.Transitions)), func(i int) bool {
			longer := nets.Run{Events: append(run.Events, nets.Occurrence{Transition: int32(i)})}
			if _, err := n.Replay(longer); err != nil {
				return false
			}
			run = longer
			if n.Transitions[i].Label != "" {
				trace = append(trace, nets.Normalize(n.Transitions[i].Label))
			}
			return true
		})
		if !fired {
			return trace
		}
	}
}

// blur turns a trace into a pattern, with a random share of it under wildcards.
func blur(r *rand.Rand, trace []string, swap bool) (pattern []nets.Step) {
	if swap {
		i, j := r.IntN(len(trace)), r.IntN(len(trace))
		trace[i], trace[j] = trace[j], trace[i]
	}
	hidden := r.Float64()
	for _, label := range trace {
		pattern = append(pattern, nets.Step{Task: []string{label}, Wildcard: r.Float64() < hidden})
	}
	return pattern
}

// BenchmarkExecutesSynthetic reports the slowest of 1,000 patterns on the fifty largest nets.
func BenchmarkExecutesSynthetic(b *testing.B) {
	models := collection(b, "synthetic")
	slices.SortFunc(models, func(x, y model) int { return len(y.net.Places) - len(x.net.Places) })
	r := rand.New(rand.NewPCG(1, 1))
	patterns := make([][]nets.Step, 1000)
	for i := range patterns {
		patterns[i] = blur(r, randomTrace(r, models[i/20].net), i%2 == 1)
	}
	fastest := slices.Repeat([]time.Duration{time.Hour}, len(patterns))
	for b.Loop() {
		for i, pattern := range patterns {
			start := time.Now()
			_, found, err := nets.NewExplorer(models[i/20].net, nets.Budget{}).Executes(b.Context(), pattern)
			fastest[i] = min(fastest[i], time.Since(start))
			if err != nil || !found && i%2 == 0 {
				b.Fatalf("%s: Executes(%v) = %v, %v", models[i/20].path, pattern, found, err)
			}
		}
	}
	b.ReportMetric(float64(slices.Max(fastest).Microseconds()), "µs/slowest")
}

package generate

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

func TestModelsAreSound(t *testing.T) {
	for _, c := range []Collection{{Models: 2000}, {Models: 500, Hot: true, Size: MinSize}, {Models: 30, Hot: true, Size: 80, Seed: 7}} {
		for source := range c.Sources() {
			if analysis := nets.Analyze(t.Context(), source.Net, nets.Budget{}); analysis.Verdict != nets.Sound {
				t.Fatalf("%+v: %s is %v: %s", c, source.Path, analysis.Verdict, analysis.Reason)
			}
		}
	}
}

// structure counts what the paper's table of statistics counts.
func structure(net *nets.Net) map[string]float64 {
	counts := map[string]float64{"places": float64(len(net.Places)), "transitions": float64(len(net.Transitions))}
	count := func(name string, holds bool) {
		if holds {
			counts[name]++
		}
	}
	consumers, producers := make([]int, len(net.Places)), make([]int, len(net.Places))
	for _, transition := range net.Transitions {
		counts["arcs"] += float64(len(transition.In) + len(transition.Out))
		count("tasks", transition.Label != "")
		count("AND-splits", len(transition.Out) > 1)
		count("AND-joins", len(transition.In) > 1)
		for _, arc := range transition.In {
			consumers[arc.Place]++
		}
		for _, arc := range transition.Out {
			producers[arc.Place]++
		}
	}
	for place := range net.Places {
		count("XOR-splits", consumers[place] > 1)
		count("XOR-joins", producers[place] > 1)
	}
	return counts
}

func TestStatisticsMatchThePaper(t *testing.T) {
	const models = 10_000
	means := map[string]float64{}
	var tasks []float64
	for source := range (Collection{Models: models}).Sources() {
		counts := structure(source.Net)
		for name, count := range counts {
			means[name] += count / models
		}
		tasks = append(tasks, counts["tasks"])
	}
	for name, want := range map[string]float64{
		"places": 16.63, "transitions": 13.52, "arcs": 32.4, "tasks": 10.95,
		"XOR-splits": 0.45, "XOR-joins": 0.43, "AND-splits": 1.26, "AND-joins": 1.22,
	} {
		t.Logf("%s: %.2f, paper %.2f", name, means[name], want)
		if math.Abs(means[name]/want-1) > 0.07 {
			t.Errorf("mean %s = %.2f, want within 7%% of %.2f", name, means[name], want)
		}
	}
	slices.Sort(tasks)
	if median, most := tasks[models/2], tasks[models-1]; median != 8 || most > 67 {
		t.Errorf("median %v and maximum %v of tasks, want 8 and at most 67", median, most)
	}
}

func TestSizeSetsTheMean(t *testing.T) {
	mean := 0.0
	for source := range (Collection{Models: 2000, Size: 40}).Sources() {
		mean += structure(source.Net)["tasks"] / 2000
	}
	if math.Abs(mean-40) > 2 {
		t.Errorf("mean tasks = %.1f, want about 40", mean)
	}
}

// frequencies returns for each label the number of models that have it, in falling order.
func frequencies(c Collection) []int {
	models := map[string]int{}
	for source := range c.Sources() {
		own := map[string]bool{"": true}
		for _, transition := range source.Net.Transitions {
			if !own[transition.Label] {
				own[transition.Label] = true
				models[transition.Label]++
			}
		}
	}
	return slices.SortedFunc(maps.Values(models), func(a, b int) int { return b - a })
}

func TestVocabularies(t *testing.T) {
	rare := frequencies(Collection{Models: 3000})
	if shared := slices.Index(rare, 1); rare[0] > 10 || shared == 0 || shared > len(rare)/20 {
		t.Errorf("rare: %d of %d labels are shared, one by %d models", shared, len(rare), rare[0])
	}
	if hot := frequencies(Collection{Models: 3000, Hot: true}); hot[1] < 1000 {
		t.Errorf("hot: the top labels are in %v of 3000 models, want a third or more", hot[:2])
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(hotVocabulary()))); len(distinct) != hotLabels {
		t.Errorf("the hot vocabulary has %d distinct labels, want %d", len(distinct), hotLabels)
	}
}

func TestSeedDecides(t *testing.T) {
	if !reflect.DeepEqual(Collection{Models: 10}.Net(5), Collection{Models: 99}.Net(5)) {
		t.Error("a model depends on the size of its collection")
	}
	if reflect.DeepEqual(Collection{}.Net(5), Collection{Seed: 1}.Net(5)) {
		t.Error("two seeds give one model")
	}
}

func TestFilesHoldTheSameModels(t *testing.T) {
	c, dir := Collection{Models: 40, Hot: true}, t.TempDir()
	if err := c.WriteFiles(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	ix, _, err := index.Load(t.Context(), []string{dir}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	for source := range c.Sources() {
		model, found := ix.Model(source.Path)
		if !found || !reflect.DeepEqual(model.Relations().Matrices, nets.Analyze(t.Context(), source.Net, nets.Budget{}).Relations.Matrices) {
			t.Fatalf("%s is missing, or has other relations than its net", source.Path)
		}
	}
	if err := c.WriteFiles(t.Context(), dir); err == nil || !strings.Contains(err.Error(), "not empty") {
		t.Errorf("writing over files gave %v", err)
	}
}

func BenchmarkNet(b *testing.B) {
	for model := 0; b.Loop(); model++ {
		Collection{}.Net(model)
	}
}

package bench

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	goruntime "runtime"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/plot"
	"github.com/pqlc/pqlc/bench/internal/timing"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// Experiments holds the times of indexing and querying generated collections of both
// vocabularies, by collection size, threads, model size and similarity threshold.
type Experiments struct {
	charts []*plot.Chart
}

// The settings that the experiments go through.
var (
	modelSizes = []int{5, 10, 20, 40, 80}
	thresholds = []float64{0.5, 0.625, 0.75, 0.875, 1}
)

const (
	// sizeSteps is the most collection sizes, each a tenth of the next.
	sizeSteps = 4
	minModels = 10
	// A low threshold takes in much of a large vocabulary, and large models are slow
	// to analyse, so those two experiments run on at most so many models.
	maxVariedModels = 10_000
)

// RunExperiments runs the PQL paper's experiments on collections of up to so many
// models, at least ten, in the temporary folder. It repeats each query for about
// the given time, and tells progress what it turns to.
func RunExperiments(ctx context.Context, models int, each time.Duration, progress func(string)) (*Experiments, error) {
	if models < minModels || models > generate.MaxModels {
		return nil, fmt.Errorf("the number of models is %d, and must be from %d to %d", models, minModels, generate.MaxModels)
	}
	scratch, err := os.MkdirTemp("", "pqlc-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	l := &lab{ctx: ctx, dir: filepath.Join(scratch, "index"), each: each, progress: progress}
	varied := min(models, maxVariedModels)
	var sizes, threads, tasks []setting
	for n := models; len(sizes) < sizeSteps && n >= minModels; n /= 10 {
		sizes = slices.Insert(sizes, 0, setting{x: n, models: n})
	}
	for n, most := 1, goruntime.GOMAXPROCS(0); n < 2*most; n *= 2 {
		threads = append(threads, setting{x: min(n, most), models: models, threads: min(n, most)})
	}
	for _, n := range modelSizes {
		tasks = append(tasks, setting{x: n, models: varied, size: n})
	}
	if err := l.vary("collection-size", "collection size", "models", sizes); err != nil {
		return nil, err
	}
	if err := l.vary("threads", "threads"+onModels(models), "threads", threads); err != nil {
		return nil, err
	}
	if err := l.vary("model-size", "model size"+onModels(varied), "mean tasks in a model", tasks); err != nil {
		return nil, err
	}
	if err := l.varyThreshold(varied); err != nil {
		return nil, err
	}
	return &Experiments{l.charts}, nil
}

func onModels(models int) string { return ", on " + timing.Number(float64(models)) + " models" }

type lab struct {
	ctx      context.Context
	dir      string
	each     time.Duration
	progress func(string)
	charts   []*plot.Chart
}

// A setting is one point of an experiment.
type setting struct{ x, models, size, threads int }

const queryMeasure = "bind and count (geometric mean)"

// vary times indexing, the templates and the wide queries in each setting.
func (l *lab) vary(name, title, xLabel string, settings []setting) error {
	indexing := &plot.Chart{Name: "indexing-" + name, Title: "Indexing by " + title, XLabel: xLabel, Measure: "generate and index"}
	querying := &plot.Chart{Name: "querying-" + name, Title: "Querying by " + title, XLabel: xLabel, Measure: queryMeasure}
	l.charts = append(l.charts, indexing, querying)
	for _, s := range settings {
		l.progress(fmt.Sprintf("%s: %d", xLabel, s.x))
		indexing.X, querying.X = append(indexing.X, float64(s.x)), append(querying.X, float64(s.x))
		err := l.eachVocabulary(s, func(vocabulary string, ix *index.Index, built time.Duration) error {
			indexing.Add(vocabulary, built.Seconds())
			for _, name := range []string{"templates", "wide"} {
				seconds, err := l.typical(ix, name, runtime.Options{Threads: s.threads})
				if err != nil {
					return err
				}
				querying.Add(name+", "+vocabulary, seconds)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// varyThreshold has no indexing to time: one index serves every threshold.
func (l *lab) varyThreshold(models int) error {
	chart := &plot.Chart{
		Name: "querying-threshold", Title: "Similar tasks by threshold" + onModels(models),
		XLabel: "threshold", X: thresholds, Measure: queryMeasure,
	}
	l.charts = append(l.charts, chart)
	return l.eachVocabulary(setting{models: models}, func(vocabulary string, ix *index.Index, _ time.Duration) error {
		for _, threshold := range thresholds {
			l.progress(fmt.Sprintf("threshold: %v, %s", threshold, vocabulary))
			seconds, err := l.typical(ix, "similar", runtime.Options{Threshold: &threshold})
			if err != nil {
				return err
			}
			chart.Add(vocabulary, seconds)
		}
		return nil
	})
}

// eachVocabulary builds an index of each vocabulary, lends it and removes it.
func (l *lab) eachVocabulary(s setting, use func(vocabulary string, ix *index.Index, built time.Duration) error) error {
	for _, hot := range []bool{false, true} {
		c, start := generate.Collection{Models: s.models, Size: s.size, Hot: hot}, time.Now()
		if err := c.AddTo(l.ctx, l.dir, index.Options{Jobs: s.threads}); err != nil {
			return err
		}
		built := time.Since(start)
		ix, err := index.Open(l.dir)
		if err != nil {
			return err
		}
		if err := errors.Join(use(c.Vocabulary()+" labels", ix, built), ix.Close(), os.RemoveAll(l.dir)); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) typical(ix *index.Index, name string, options runtime.Options) (seconds float64, err error) {
	queries, err := workload.Draw(ix, name, workload.Options{Instances: 1})
	if err != nil {
		return 0, err
	}
	return timing.Typical(l.ctx, queries, ix, options, l.each)
}

// WriteTable writes a table for each experiment.
func (e *Experiments) WriteTable(w io.Writer) error {
	var text bytes.Buffer
	fmt.Fprintln(&text, timing.Machine())
	for _, chart := range e.charts {
		fmt.Fprintf(&text, "\n%s: %s\n", chart.Title, chart.Measure)
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
		fmt.Fprint(table, chart.XLabel, "\t")
		for _, series := range chart.Series {
			fmt.Fprint(table, series.Name, "\t")
		}
		for row, x := range chart.X {
			fmt.Fprint(table, "\n", timing.Number(x), "\t")
			for _, series := range chart.Series {
				fmt.Fprint(table, timing.Duration(series.Seconds[row]), "\t")
			}
		}
		fmt.Fprintln(table)
		table.Flush()
	}
	_, err := w.Write(text.Bytes())
	return err
}

// WriteJSON writes the experiments as one object.
func (e *Experiments) WriteJSON(w io.Writer) error {
	return writeJSON(w, struct {
		Machine     string        `json:"machine"`
		Experiments []*plot.Chart `json:"experiments"`
	}{timing.Machine(), e.charts})
}

// WritePlots writes an SVG file for each experiment into a folder.
func (e *Experiments) WritePlots(dir string) error {
	for _, chart := range e.charts {
		if err := chart.Save(dir); err != nil {
			return err
		}
	}
	return nil
}

package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	goruntime "runtime"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/pqlc/pqlc/bench/internal/plot"
	"github.com/pqlc/pqlc/bench/internal/timing"
)

// A Report holds what [Measure] found.
type Report struct {
	machine         string
	models, threads int
	results         []result
}

// A result is one query under one set of rules.
type result struct {
	Name     string `json:"name"`
	Category string `json:"category"`
	Rules    string `json:"rules"`
	Query    string `json:"query"`
	Models   int    `json:"models"`
	// Selective says that the answer is neither empty nor everything.
	Selective   bool                `json:"selective"`
	Repetitions int                 `json:"repetitions"`
	PerSecond   float64             `json:"queries_per_second"`
	Stages      map[string]*figures `json:"stages"`
}

// figures describe one stage. In a summary, Median and P99 are the geometric
// means of the queries' own, and the others are arithmetic means.
type figures struct {
	Median      float64 `json:"median_ns"`
	P99         float64 `json:"p99_ns"`
	Mean        float64 `json:"mean_ns"`
	Allocations float64 `json:"allocations"`
	Bytes       float64 `json:"bytes"`
	batches     []batch
}

// A batch is consecutive repetitions and their mean time.
type batch struct {
	repetitions int
	nanoseconds float64
}

// A summary is some queries under one set of rules.
type summary struct {
	Name      string              `json:"name"`
	Rules     string              `json:"rules"`
	Queries   int                 `json:"queries"`
	Selective int                 `json:"selective"`
	PerSecond float64             `json:"queries_per_second"`
	Stages    map[string]*figures `json:"stages"`
}

func byName(r result) string { return r.Name }

func byCategory(r result) string { return r.Category }

func overall(result) string { return "all" }

// summaries groups the results by a name and by their rules.
func (r *Report) summaries(name func(result) string) (summaries []summary) {
	for _, group := range timing.Group(r.results, func(r result) string { return r.Rules + " " + name(r) }) {
		s := summary{Name: name(group[0]), Rules: group[0].Rules, Queries: len(group), Stages: map[string]*figures{}}
		for _, result := range group {
			if result.Selective {
				s.Selective++
			}
		}
		// The rules tell plans from texts, so the whole group has the same stages.
		for stage := range group[0].Stages {
			f, n := new(figures), float64(len(group))
			f.Median = timing.GeoMean(group, func(r result) float64 { return r.Stages[stage].Median })
			f.P99 = timing.GeoMean(group, func(r result) float64 { return r.Stages[stage].P99 })
			for _, result := range group {
				own := result.Stages[stage]
				f.Mean, f.Allocations, f.Bytes = f.Mean+own.Mean/n, f.Allocations+own.Allocations/n, f.Bytes+own.Bytes/n
			}
			s.Stages[stage] = f
		}
		s.PerSecond = 1e9 / s.Stages[stageNames[stageTotal]].Mean
		summaries = append(summaries, s)
	}
	return summaries
}

// WriteTable writes a row for each category, or for each query, and one for all.
func (r *Report) WriteTable(w io.Writer, eachQuery bool) error {
	var text bytes.Buffer
	fmt.Fprintf(&text, "%s models, %d threads; %s\n\n", timing.Number(float64(r.models)), r.threads, r.machine)
	heading, name := "category", byCategory
	if eachQuery {
		heading, name = "query", byName
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\trules\t%s\tp99\tqueries/s\tallocs\tselective\t\n", heading, strings.Join(stageNames[:], "\t"))
	for _, s := range slices.Concat(r.summaries(name), r.summaries(overall)) {
		fmt.Fprintf(table, "%s\t%s\t", printable(s.Name), s.Rules)
		for _, stage := range stageNames {
			if f := s.Stages[stage]; f != nil {
				fmt.Fprint(table, timing.Duration(f.Median/1e9))
			}
			fmt.Fprint(table, "\t")
		}
		total := s.Stages[stageNames[stageTotal]]
		fmt.Fprintf(table, "%s\t%s\t%.0f\t%d/%d\t\n", timing.Duration(total.P99/1e9), timing.Number(s.PerSecond), total.Allocations, s.Selective, s.Queries)
	}
	table.Flush()
	text.WriteString("\nTimes are medians; over several queries, their geometric mean. A selective answer is neither empty nor everything.\n")
	_, err := w.Write(text.Bytes())
	return err
}

// printable quotes a name that could steer a terminal or break a column.
func printable(name string) string {
	if quoted := strconv.Quote(name); quoted[1:len(quoted)-1] != strings.ReplaceAll(name, `\`, `\\`) {
		return quoted
	}
	return name
}

// WriteJSON writes every figure, by query, by category and for all, as one object.
func (r *Report) WriteJSON(w io.Writer) error {
	return writeJSON(w, struct {
		Machine    string    `json:"machine"`
		Models     int       `json:"models"`
		Threads    int       `json:"threads"`
		All        []summary `json:"all"`
		Categories []summary `json:"categories"`
		Queries    []result  `json:"queries"`
	}{r.machine, r.models, r.threads, r.summaries(overall), r.summaries(byCategory), r.results})
}

func writeJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// WriteBenchstat writes up to ten samples of each stage of each query in Go's
// benchmark format, with the keys category, query, rules and stage.
func (r *Report) WriteBenchstat(w io.Writer) error {
	var text bytes.Buffer
	fmt.Fprintf(&text, "goos: %s\ngoarch: %s\ncpu: %s\nmodels: %d\n", goruntime.GOOS, goruntime.GOARCH, timing.Processor(), r.models)
	for _, result := range r.results {
		for _, stage := range stageNames {
			f := result.Stages[stage]
			if f == nil {
				continue
			}
			for _, b := range f.batches {
				fmt.Fprintf(&text, "BenchmarkQuery/category=%s/query=%s/rules=%s/stage=%s-%d\t%d\t%.1f ns/op\t%.0f B/op\t%.0f allocs/op\n",
					keyValue(result.Category), keyValue(result.Name), result.Rules, stage, r.threads, b.repetitions, b.nanoseconds, f.Bytes, f.Allocations)
			}
		}
	}
	_, err := w.Write(text.Bytes())
	return err
}

// keyValue replaces what would end a part of a benchmark's name.
func keyValue(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '/' || r == ' ' || !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, name)
}

// WritePlots writes stages.svg into a folder and, if rules were compared, rules.svg.
func (r *Report) WritePlots(dir string) error {
	on := fmt.Sprintf(" on %s models", timing.Number(float64(r.models)))
	stages := plot.Chart{Name: "stages", Title: "Time of each stage" + on, Measure: "median time (geometric mean)"}
	rules := plot.Chart{Name: "rules", Title: "Binding and running by optimiser rules" + on, Measure: stages.Measure}
	for _, variants := range timing.Group(r.summaries(byCategory), func(s summary) string { return s.Name }) {
		stages.Categories = append(stages.Categories, variants[0].Name)
		for _, stage := range stageNames[:stageTotal] {
			stages.Add(stage, variants[0].seconds(stage))
		}
		for _, s := range variants {
			rules.Add(s.Rules, s.seconds(stageNames[stageBind])+s.seconds(stageNames[stageRun]))
		}
	}
	rules.Categories = stages.Categories
	compared := len(rules.Series) > 1 && !slices.ContainsFunc(rules.Series, func(s plot.Series) bool { return len(s.Seconds) != len(rules.Categories) })
	if err := stages.Save(dir); err != nil || !compared {
		return err
	}
	return rules.Save(dir)
}

// seconds returns a stage's median, or zero for a stage that plans skip.
func (s summary) seconds(stage string) float64 {
	if f := s.Stages[stage]; f != nil {
		return f.Median / 1e9
	}
	return 0
}

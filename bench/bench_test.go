package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/plot"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
)

func smallIndex(t *testing.T) *index.Index {
	dir := t.TempDir()
	check(t, Collection{Models: 200, Hot: true}.AddTo(t.Context(), dir, index.Options{}))
	return open(t, dir)
}

// plotTexts parses a plot and returns what it says.
func plotTexts(t *testing.T, file string) []string {
	var svg struct {
		Texts []string `xml:"text"`
	}
	check(t, xml.Unmarshal(must(os.ReadFile(file))(t), &svg))
	return svg.Texts
}

func TestOutputsParse(t *testing.T) {
	const oddName = "a b/<c>\x1b[2J"
	ix := smallIndex(t)
	queries := append(must(Workload(ix, "wide", 1, 0))(t), Query{Name: oddName, Category: oddName, Text: "SELECT COUNT(*) FROM *"})
	report := must(Measure(t.Context(), ix, queries, Options{Repetitions: 12, Without: []compiler.RuleSet{0, compiler.AllRules}}))(t)

	var asJSON, benchstat, table bytes.Buffer
	dir := t.TempDir()
	check(t, errors.Join(report.WriteJSON(&asJSON), report.WriteBenchstat(&benchstat), report.WriteTable(&table, true), report.WritePlots(dir)))

	var parsed struct {
		All, Categories []summary
		Queries         []result
	}
	check(t, json.Unmarshal(asJSON.Bytes(), &parsed))
	if len(parsed.All) != 2 || len(parsed.Categories) != 2*7 || len(parsed.Queries) != 2*len(queries) {
		t.Fatalf("%d totals, %d categories and %d queries", len(parsed.All), len(parsed.Categories), len(parsed.Queries))
	}
	last := parsed.Queries[len(parsed.Queries)-1]
	if bind := last.Stages["bind"]; last.Models != 200 || last.Selective || last.Rules != "none" || bind.Median <= 0 || bind.P99 < bind.Median || bind.Allocations < 1 {
		t.Errorf("counting all models gave %+v, with binding %+v", last, bind)
	}
	line := regexp.MustCompile(`(?m)^BenchmarkQuery(/\w+=[^/\s]+){4}-\d+\t\d+\t[\d.]+ ns/op\t\d+ B/op\t\d+ allocs/op$`)
	if got, want := len(line.FindAll(benchstat.Bytes(), -1)), len(parsed.Queries)*len(stageNames)*batches; got != want {
		t.Errorf("%d benchmark lines, want %d", got, want)
	}
	if strings.ContainsRune(table.String()+benchstat.String(), '\x1b') || !strings.Contains(table.String(), "comparison.task.4#1") {
		t.Errorf("the table is\n%q", &table)
	}
	for file, want := range map[string]string{"stages.svg": "compile", "rules.svg": "none"} {
		if texts := plotTexts(t, filepath.Join(dir, file)); !slices.Contains(texts, want) {
			t.Errorf("%s says %q, and not %q", file, texts, want)
		}
	}
}

func TestMeasureRefuses(t *testing.T) {
	ix, plan := smallIndex(t), must(compiler.Compile("SELECT * FROM *", compiler.Options{}))(t)
	for want, queries := range map[string][]Query{
		"no query":   nil,
		"not a plan": {{Program: plan}},
		"nowhere":    {{Text: `SELECT * FROM "/nowhere"`}},
		"third: ":    {{Name: "third", Text: "SELECT"}},
	} {
		if _, err := Measure(t.Context(), ix, queries, Options{Without: []compiler.RuleSet{compiler.Fusion}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Measure(ctx, ix, []Query{{Program: plan}}, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled measurement gave %v", err)
	}
}

func TestExperiments(t *testing.T) {
	experiments := must(RunExperiments(t.Context(), 2*minModels, 0, func(string) {}))(t)
	var asJSON, table bytes.Buffer
	dir := t.TempDir()
	check(t, errors.Join(experiments.WriteJSON(&asJSON), experiments.WriteTable(&table), experiments.WritePlots(dir)))
	var parsed struct{ Experiments []plot.Chart }
	check(t, json.Unmarshal(asJSON.Bytes(), &parsed))
	if len(parsed.Experiments) != 7 {
		t.Fatalf("%d experiments, want 7", len(parsed.Experiments))
	}
	for _, chart := range parsed.Experiments {
		for _, series := range chart.Series {
			if len(series.Seconds) != len(chart.X) || slices.Min(series.Seconds) <= 0 {
				t.Errorf("%s: %s has the times %v at %v", chart.Name, series.Name, series.Seconds, chart.X)
			}
		}
		if !strings.Contains(table.String(), chart.Title) || !slices.Contains(plotTexts(t, filepath.Join(dir, chart.Name+".svg")), chart.Title) {
			t.Errorf("the table or the plot lacks %q", chart.Title)
		}
	}
}

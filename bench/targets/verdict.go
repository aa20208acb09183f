package main

import (
	"fmt"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/pqlc/pqlc/bench/internal/timing"
)

// million is the size from which the targets for large collections apply.
const million = 1_000_000

// A target bounds a figure. The zero value is no target.
type target struct {
	bound  float64
	phrase string
}

const (
	lowerBound = "at least"
	upperBound = "at most"
)

func atLeast(bound float64) target { return target{bound, lowerBound} }

func atMost(bound float64) target { return target{bound, upperBound} }

// when drops a target that was not set for what was measured.
func (t target) when(applies bool) target {
	if !applies {
		return target{}
	}
	return t
}

// A verdict is one line of the result. Its figure is NaN if this system cannot measure it.
type verdict struct {
	measure, subject string
	figure           float64
	unit             string
	target           target
	detail           string
}

func (v verdict) missed() bool {
	return v.target.phrase == lowerBound && v.figure < v.target.bound || v.target.phrase == upperBound && v.figure > v.target.bound
}

func (v verdict) cells() []string {
	figure, goal, outcome := timing.Number(v.figure)+v.unit, v.target.phrase+" "+timing.Number(v.target.bound)+v.unit, "met"
	switch {
	case math.IsNaN(v.figure):
		figure, outcome = "", "not measured"
	case v.target == target{}:
		goal, outcome = "", ""
	case v.missed():
		outcome = "**missed**"
	}
	return []string{v.measure, v.subject, figure, goal, outcome, v.detail}
}

// record also shows the figure at once, since a whole run is long.
func (s *session) record(measure, subject string, figure float64, unit string, t target, detail string) {
	s.verdicts = append(s.verdicts, verdict{measure, subject, figure, unit, t, detail})
	fmt.Fprintf(s.progress, "%s, on %s: %s%s\n", measure, subject, timing.Number(figure), unit)
}

func (s *session) printVerdicts() {
	table := [][]string{{"Measure", "On", "Figure", "Target", "Outcome", "From"}}
	for _, v := range s.verdicts {
		table = append(table, v.cells())
	}
	s.printTable("Targets", table)
}

// printTable writes a header and rows as aligned Markdown, which suits both a terminal and the manual.
func (s *session) printTable(title string, table [][]string) {
	fmt.Fprintf(s.out, "\n%s\n\n", title)
	w := tabwriter.NewWriter(s.out, 0, 0, 1, ' ', 0)
	for i, cells := range table {
		fmt.Fprintf(w, "| %s\t|\n", strings.Join(cells, "\t| "))
		if i == 0 {
			fmt.Fprintln(w, strings.Repeat("| ---\t", len(cells))+"|")
		}
	}
	w.Flush()
}

// versus writes the two times behind a ratio.
func versus(a, b float64) string { return timing.Duration(a) + " / " + timing.Duration(b) }

// megabytes gives NaN for a peak that could not be measured.
func megabytes(peak int64) float64 {
	if peak == 0 {
		return math.NaN()
	}
	return float64(peak) / 1e6
}

package main

import (
	"cmp"
	"math"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/compare"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// A diffTable prints the results of diff for a reader.
type diffTable struct {
	console *console.Console
	// verbose prints all the changed relations of a model.
	verbose bool
}

const (
	// fewChanges is how many changed relations are printed without being asked.
	fewChanges = 10
	// headingWidth is that of the longest heading or status, and two spaces.
	headingWidth = 11
)

// model prints the comparison of two models.
func (t diffTable) model(r compare.Result) {
	if r.Status == compare.Unchanged {
		t.console.Printf("no difference in behaviour")
	}
	t.details(r, 0)
}

// collection prints each model of which there is something to tell, and then counts them all.
func (t diffTable) collection(results []compare.Result) {
	for _, r := range results {
		if r.IsListed() {
			t.console.Printf("%s%s", display.Pad(r.Status.String(), headingWidth), display.Text(r.Path))
			t.details(r, 2)
		}
	}
	noteTallies(t.console, results)
}

func noteTallies(c *console.Console, results []compare.Result) {
	var parts []string
	for _, tally := range compare.Tallies(results) {
		parts = append(parts, display.Number(tally.Models)+" "+tally.Status.String())
	}
	c.Notef("(%s)", cmp.Or(strings.Join(parts, ", "), "no model"))
}

func (t diffTable) details(r compare.Result, indent int) {
	few := fewChanges
	if t.verbose {
		few = math.MaxInt
	}
	for _, part := range r.Parts(few, ", which -v lists") {
		t.section(indent, part.Heading, part.Lines...)
	}
	if r.Difference == nil {
		return
	}
	if only := r.Remainder().OnlyOld; only != nil {
		t.section(indent, "only old", compare.TraceText(only.Labels))
	}
	if only := r.Remainder().OnlyNew; only != nil {
		t.section(indent, "only new", compare.TraceText(only.Labels))
	}
}

// section prints lines beside a heading. On a terminal they wrap.
func (t diffTable) section(indent int, heading string, lines ...string) {
	const narrowest = 20
	for _, line := range lines {
		parts := []string{display.Label(line)}
		if width := t.console.Width(); width > 0 {
			parts = display.Wrap(parts[0], max(width-indent-headingWidth-2, narrowest))
		}
		for i, part := range parts {
			t.console.Printf("%s%s%s", strings.Repeat(" ", indent), display.Pad(heading, headingWidth+2*min(i, 1)), part)
			heading = ""
		}
	}
}

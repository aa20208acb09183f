package compare

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
)

// A Table prints results for a reader.
type Table struct {
	Console *console.Console
	// Verbose prints all the changed relations of a model.
	Verbose bool
}

const (
	// fewChanges is how many changed relations are printed without being asked.
	fewChanges = 10
	// headingWidth is that of the longest heading or status, and two spaces.
	headingWidth = 11
)

// Model prints the comparison of two models.
func (t Table) Model(r Result) {
	if r.Status == Unchanged {
		t.Console.Printf("no difference in behaviour")
	}
	t.details(r, 0)
}

// Collection prints each model that is not unchanged, and then counts them all.
func (t Table) Collection(results []Result) {
	var counts [Unchecked + 1]int
	for _, r := range results {
		if counts[r.Status]++; r.Status != Unchanged {
			t.Console.Printf("%s%s", display.Pad(r.Status.String(), headingWidth), display.Text(r.Path))
			t.details(r, 2)
		}
	}
	var parts []string
	for _, status := range []Status{Added, Removed, Changed, Undecided, Unchecked, Unchanged} {
		if counts[status] > 0 {
			parts = append(parts, display.Number(counts[status])+" "+status.String())
		}
	}
	t.Console.Notef("(%s)", cmp.Or(strings.Join(parts, ", "), "no model"))
}

func (t Table) details(r Result, indent int) {
	if r.Verdict != "" {
		t.section(indent, "verdict", r.Verdict)
	}
	var rules []string
	for _, rule := range r.Rules {
		line := fmt.Sprintf(`"%s" was %s, and is now %s`, rule.Rule, rule.Old, rule.New)
		if rule.Trace != nil {
			line += ": " + traceText(rule.Trace)
		}
		rules = append(rules, line)
	}
	t.section(indent, "rules", rules...)
	d := r.Difference
	if d == nil {
		return
	}
	t.section(indent, "added", d.Added...)
	t.section(indent, "removed", d.Removed...)
	t.section(indent, "changed", t.changes(d)...)
	if d.OnlyOld != nil {
		t.section(indent, "only old", traceText(d.OnlyOld.Labels))
	}
	if d.OnlyNew != nil {
		t.section(indent, "only new", traceText(d.OnlyNew.Labels))
	}
	if d.Undecided != "" {
		t.section(indent, "undecided", "not all traces could be compared, as "+d.Undecided)
	}
}

func (t Table) changes(d *Difference) (lines []string) {
	for _, change := range d.Changes {
		lines = append(lines, change.Text)
	}
	if !t.Verbose && len(lines) > fewChanges+1 {
		return append(lines[:fewChanges], fmt.Sprintf("and %s more, which -v lists", display.Number(len(lines)-fewChanges+d.MoreChanges)))
	}
	if d.MoreChanges > 0 {
		lines = append(lines, fmt.Sprintf("and %s more", display.Number(d.MoreChanges)))
	}
	return lines
}

// section prints lines beside a heading. On a terminal they wrap.
func (t Table) section(indent int, heading string, lines ...string) {
	const narrowest = 20
	for _, line := range lines {
		parts := []string{display.Label(line)}
		if width := t.Console.Width(); width > 0 {
			parts = display.Wrap(parts[0], max(width-indent-headingWidth-2, narrowest))
		}
		for i, part := range parts {
			t.Console.Printf("%s%s%s", strings.Repeat(" ", indent), display.Pad(heading, headingWidth+2*min(i, 1)), part)
			heading = ""
		}
	}
}

func traceText(labels []string) string {
	return cmp.Or(strings.Join(labels, " → "), "(no visible event)")
}

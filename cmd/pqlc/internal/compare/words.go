package compare

// This file puts a result into words, for the terminal, the HTML page and the workbench alike.

import (
	"cmp"
	"fmt"
	"strings"
)

// A Part is the lines about one kind of change.
type Part struct {
	Heading string
	Lines   []string
}

// Parts describes the result, without its traces. Beyond the first few changed
// relations it counts the others, and adds a hint on how to see them.
func (r Result) Parts(few int, hint string) (parts []Part) {
	add := func(heading string, lines ...string) {
		if len(lines) > 0 && lines[0] != "" {
			parts = append(parts, Part{heading, lines})
		}
	}
	add("from", r.OldPath)
	add("verdict", r.Verdict)
	add("details", r.Details...)
	add("rules", stringsOf(r.Rules)...)
	if r.Difference == nil {
		return parts
	}
	d := r.Remainder()
	add("reworded", stringsOf(r.Reworded)...)
	if d.Same && len(r.Reworded) > 0 {
		add("otherwise", "no difference in behaviour")
	}
	add("added", d.Added...)
	add("removed", d.Removed...)
	changes, more := stringsOf(d.Changes), d.MoreChanges
	if len(changes)-1 > few { // counting a single change would save no line
		changes = append(changes[:few], fmt.Sprintf("and %d more%s", more+len(changes)-few, hint))
	} else if more > 0 {
		changes = append(changes, fmt.Sprintf("and %d more", more))
	}
	add("changed", changes...)
	if d.Undecided != "" {
		add("undecided", "not all traces could be compared, as "+d.Undecided)
	}
	return parts
}

// Summary says in one line what has changed. It may be empty.
func (r Result) Summary() string {
	var phrases []string
	add := func(n int, noun, what string) {
		if n > 1 {
			noun += "s"
		}
		if n > 0 {
			phrases = append(phrases, fmt.Sprintf("%d %s %s", n, noun, what))
		}
	}
	if r.OldPath != "" {
		phrases = append(phrases, "was "+r.OldPath)
	}
	if r.New != nil && (r.Verdict != "" || r.Old == nil && r.New.Reason() != "") {
		phrases = append(phrases, r.New.Verdict().String())
	}
	add(len(r.Details), "change", "of conditions or roles")
	add(len(r.Rules), "rule", "with another outcome")
	if r.Difference != nil {
		d := r.Remainder()
		add(len(d.Added), "task", "added")
		add(len(d.Removed), "task", "removed")
		add(len(r.Reworded), "task", "reworded")
		add(len(d.Changes)+d.MoreChanges, "change", "in when tasks occur")
	}
	return strings.Join(phrases, "; ")
}

func stringsOf[Item fmt.Stringer](items []Item) (lines []string) {
	for _, item := range items {
		lines = append(lines, item.String())
	}
	return lines
}

func (c Change) String() string { return c.Text }

func (c RuleChange) String() string {
	text := fmt.Sprintf(`"%s" was %s, and is now %s`, c.Rule, c.Old, c.New)
	if c.Old == absent {
		text = fmt.Sprintf(`"%s" is %s in this new model`, c.Rule, c.New)
	} else if c.New == absent {
		text = fmt.Sprintf(`"%s" was %s in this removed model`, c.Rule, c.Old)
	}
	if c.Trace != nil {
		text += ": " + TraceText(c.Trace)
	}
	if len(c.Doubts) > 0 {
		text += ". That is in doubt: " + strings.Join(c.Doubts, " ")
	}
	return text
}

func (r Rewording) String() string { return fmt.Sprintf(`"%s" is now "%s"`, r.Old, r.New) }

// TraceText returns a trace as one line.
func TraceText(labels []string) string {
	return cmp.Or(strings.Join(labels, " → "), "(no visible event)")
}

// A Tally is the number of models with one status.
type Tally struct {
	Status Status
	Models int
}

// Tallies counts the results by their status, in the order in which a reader is told them.
func Tallies(results []Result) (tallies []Tally) {
	counts := map[Status]int{}
	for _, r := range results {
		counts[r.Status]++
	}
	for _, status := range []Status{Added, Removed, Changed, Renamed, Undecided, Unchecked, Unchanged} {
		if counts[status] > 0 {
			tallies = append(tallies, Tally{status, counts[status]})
		}
	}
	return tallies
}

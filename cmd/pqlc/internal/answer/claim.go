package answer

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// PrintClaim prints a claim's truth, what its tasks are in the model, and the runs that show it.
func PrintClaim(c *console.Console, indent string, claim runtime.Claim) {
	c.Printf("%s%s is %t", indent, display.Label(claim.Text), claim.Holds)
	printEvidence(c, indent+"  ", claim)
}

func printEvidence(c *console.Console, indent string, claim runtime.Claim) {
	var printed []string
	for _, task := range claim.Tasks {
		if line := describeMatch(task); line != "" && !slices.Contains(printed, line) {
			c.Printf("%s%s", indent, line)
			printed = append(printed, line)
		}
	}
	if claim.Remark != "" {
		c.Printf("%s%s", indent, claim.Remark)
	}
	heading := "witness"
	if !claim.Holds {
		heading = "counterexample"
	}
	for _, run := range claim.Runs {
		if run.Remark == "" {
			c.Printf("%s%s:", indent, heading)
		} else {
			c.Printf("%s%s: %s", indent, heading, run.Remark)
		}
		for _, line := range wrap(trace(run), room(c, len(indent)+2)) {
			c.Printf("%s  %s", indent, line)
		}
		for _, branch := range run.Branches {
			c.Printf("%s  takes %s", indent, display.Text(branch))
		}
	}
}

// describeMatch returns a task's labels and roles. It is empty if the task's own text says it all.
func describeMatch(task runtime.TaskMatch) string {
	line := ""
	isOwnLabel := len(task.Labels) == 1 && nets.Normalize(task.Text) == nets.Normalize(grammar.Quote(display.OneLine(task.Labels[0])))
	if len(task.Labels) > 0 && !isOwnLabel {
		line = " is " + display.Labels(task.Labels, len(task.Labels))
	}
	if len(task.Roles) > 0 {
		line = cmp.Or(line, " is") + " done by " + display.Labels(task.Roles, len(task.Roles))
	}
	if line == "" {
		return ""
	}
	return display.Label(task.Text) + line
}

// Lines fit the terminal or else proseWidth, but no indent leaves less than narrowest.
const (
	proseWidth = 100
	narrowest  = 30
)

// room returns the width of a line that is left after an indent.
func room(c *console.Console, indent int) int {
	return max(cmp.Or(c.Width(), proseWidth)-indent, narrowest)
}

// wrap fills lines with whole steps.
func wrap(steps []string, width int) []string {
	lines := []string{steps[0]}
	for _, step := range steps[1:] {
		if last := &lines[len(lines)-1]; display.Width(*last+" → "+step) < width {
			*last += " → " + step
		} else {
			lines = append(lines, "→ "+step)
		}
	}
	return lines
}

// trace returns the run's labels, with those of the claim's tasks in brackets.
func trace(run runtime.Evidence) []string {
	if len(run.Trace) == 0 {
		return []string{"(no visible event)"}
	}
	steps := make([]string, len(run.Trace))
	for i, label := range run.Trace {
		steps[i] = display.Label(label)
	}
	for _, i := range run.Marked {
		steps[i] = "[" + display.Label(run.Trace[i]) + "]"
	}
	return steps
}

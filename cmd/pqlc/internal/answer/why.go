package answer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
	"github.com/pqlc/pqlc/runtime"
)

// Why prints the truth of each condition in one model, with the runs that show
// it. The queries must have been compiled without the optimiser.
func (p *Printer) Why(ctx context.Context, queries []Query, path string) error {
	plans, err := p.bind(queries)
	if err != nil {
		return err
	}
	for i, query := range queries {
		explanation, err := runtime.Why(ctx, query.Program, p.Index, path, p.Options)
		if err != nil {
			return query.Locate(err)
		}
		if i > 0 {
			p.Console.Printf("")
		}
		if explanation.Matches {
			p.Console.Printf("%s matches.", path)
		} else {
			p.Console.Printf("%s does not match.", path)
		}
		p.conditions(explanation.Conditions)
		if err := p.warn(plans[i]); err != nil {
			return err
		}
	}
	return nil
}

// truthWidth is that of the column which holds "true" or "false".
const truthWidth = len("false  ")

func (p *Printer) conditions(conditions []runtime.Condition) {
	for i, condition := range conditions {
		indent, text := strings.Repeat("  ", condition.Depth), display.Label(condition.Text)
		if i+1 < len(conditions) && conditions[i+1].Depth > condition.Depth {
			// The lines below spell out its parts.
			if lines := display.Wrap(text, max(p.width()-truthWidth-len(indent)-len(" …"), narrowest)); len(lines) > 1 {
				text = lines[0] + " …"
			}
		}
		p.Console.Printf("%-*t%s%s", truthWidth, condition.Holds, indent, text)

		indent += strings.Repeat(" ", truthWidth+2)
		for _, set := range condition.Sets {
			p.Console.Printf("%s%s = {%s}", indent, display.Label(set.Text), strings.Join(set.Tasks, ", "))
		}
		for _, claim := range condition.Claims {
			if restates(claim, condition) {
				p.evidence(indent, claim)
				continue
			}
			p.Console.Printf("%s%s is %t", indent, display.Label(claim.Text), claim.Holds)
			p.evidence(indent+"  ", claim)
		}
	}
}

// restates reports whether a claim is its condition over again, in another layout at most.
func restates(claim runtime.Claim, condition runtime.Condition) bool {
	unspaced := func(text string) string { return strings.Join(strings.Fields(text), "") }
	return strings.EqualFold(unspaced(claim.Text), unspaced(condition.Text))
}

func (p *Printer) evidence(indent string, claim runtime.Claim) {
	if claim.Remark != "" {
		p.Console.Printf("%s%s", indent, claim.Remark)
	}
	heading := "witness"
	if !claim.Holds {
		heading = "counterexample"
	}
	for _, run := range claim.Runs {
		if run.Remark == "" {
			p.Console.Printf("%s%s:", indent, heading)
		} else {
			p.Console.Printf("%s%s: %s", indent, heading, run.Remark)
		}
		for _, line := range p.wrap(trace(run), len(indent)+2) {
			p.Console.Printf("%s  %s", indent, line)
		}
	}
}

// Lines fit the terminal or else proseWidth, but no indent leaves less than narrowest.
const (
	proseWidth = 100
	narrowest  = 30
)

func (p *Printer) width() int { return cmp.Or(p.Console.Width(), proseWidth) }

// wrap fills lines with whole steps, leaving room for an indent.
func (p *Printer) wrap(steps []string, indent int) []string {
	width := max(p.width()-indent, narrowest)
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
		if steps[i] = display.Label(label); slices.Contains(run.Marked, i) {
			steps[i] = fmt.Sprintf("[%s]", steps[i])
		}
	}
	return steps
}

package nets

// A trace breaks an order rule exactly if it matches one of a few patterns, so
// the search for patterns decides the rules too.

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/traces"
)

// Violation returns a short run whose trace breaks the rule, if there is one.
func (x *Explorer) Violation(ctx context.Context, rule Rule) (run Run, violated bool, err error) {
	patterns, err := rule.violations()
	if err != nil {
		return Run{}, false, err
	}
	return x.shortRun(ctx, patterns)
}

// conjunctions has the templates that say that two others hold.
var conjunctions = map[Template][2]Template{
	Succession:          {Precedence, Response},
	AlternateSuccession: {AlternatePrecedence, AlternateResponse},
	ChainSuccession:     {ChainPrecedence, ChainResponse},
	ExclusiveChoice:     {Choice, NotCoExistence},
	Exactly:             {AtLeast, AtMost},
}

// violations returns the patterns of the traces that break the rule.
func (r Rule) violations() ([]traces.Pattern, error) {
	switch {
	case int(r.Template) >= len(templateNames):
		return nil, fmt.Errorf("%v is unknown", r.Template)
	case r.Template >= AtLeast && r.Count < 0:
		return nil, fmt.Errorf("the count of %v is %d, but cannot be negative", r.Template, r.Count)
	}
	// No search has the memory to count further, and a loop passes any count.
	count := int32(min(r.Count, math.MaxInt32-1))
	if parts, ok := conjunctions[r.Template]; ok {
		return slices.Concat(violations(parts[0], r.X, r.Y, count), violations(parts[1], r.X, r.Y, count)), nil
	}
	return violations(r.Template, r.X, r.Y, count), nil
}

func violations(template Template, xs, ys []string, count int32) []traces.Pattern {
	anything := gapWithout(nil)
	x, notX, noX := eventOf(xs), eventOutside(xs), gapWithout(xs)
	y, notY, noY := eventOf(ys), eventOutside(ys), gapWithout(ys)
	both, xAlone := partition(xs, ys)
	_, yAlone := partition(ys, xs)
	switch template {
	case Precedence:
		return []traces.Pattern{{noX, y, anything}}
	case Response:
		return []traces.Pattern{{anything, x, noY}}
	case AlternatePrecedence:
		return []traces.Pattern{{noX, y, anything}, {anything, yAlone, noX, y, anything}}
	case AlternateResponse:
		return []traces.Pattern{{anything, x, noY}, {anything, x, noY, xAlone, anything}}
	case ChainPrecedence:
		return []traces.Pattern{{y, anything}, {anything, notX, y, anything}}
	case ChainResponse:
		return []traces.Pattern{{anything, x}, {anything, x, notY, anything}}
	case NotSuccession:
		return []traces.Pattern{{anything, x, anything, y, anything}}
	case NotChainSuccession:
		return []traces.Pattern{{anything, x, y, anything}}
	case RespondedExistence:
		return []traces.Pattern{{noY, xAlone, noY}}
	case CoExistence:
		return []traces.Pattern{{noY, xAlone, noY}, {noX, yAlone, noX}}
	case NotCoExistence:
		return []traces.Pattern{{anything, both, anything}, {anything, x, anything, y, anything}, {anything, y, anything, x, anything}}
	case Choice:
		return []traces.Pattern{{gapWithout(slices.Concat(xs, ys))}}
	case Init:
		return []traces.Pattern{{}, {notX, anything}}
	case End:
		return []traces.Pattern{{}, {anything, notX}}
	case AtMost:
		x.Times = count + 1
		return []traces.Pattern{{anything, x, anything}}
	}
	return fewerThan(xs, count)
}

// partition returns a step for the labels of a task that another task has too, and one for the rest.
func partition(task, other []string) (shared, own traces.Step) {
	other = slices.Sorted(slices.Values(other))
	for _, label := range task {
		if _, found := slices.BinarySearch(other, label); found {
			shared.Listed = append(shared.Listed, label)
		} else {
			own.Listed = append(own.Listed, label)
		}
	}
	return shared, own
}

// fewerThan returns the patterns of the traces that have the task fewer than so
// many times. The last would do alone. But a depth-first search could then go
// round a loop up to the count, so rising counts come before it.
func fewerThan(task []string, count int32) (patterns []traces.Pattern) {
	without := gapWithout(task)
	if count <= 1 {
		return []traces.Pattern{{without}}[:count]
	}
	for most := int64(16); ; most *= 4 {
		few := eventOf(task)
		few.Times, few.OrFewer = int32(min(most, int64(count-1))), true
		patterns = append(patterns, traces.Pattern{without, few, without})
		if few.Times == count-1 {
			return patterns
		}
	}
}

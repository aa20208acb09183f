package audit

import (
	"fmt"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// fewOverlaps is the most pairs of tasks that a rule is warned of, and the most labels named for each.
const fewOverlaps = 5

// overlapWarnings names the tasks of a requirement that share a label. No event
// is earlier or later than itself, so such a label tends to read as a violation.
// A task is paired only with the first to have the label, which keeps the cost linear.
func overlapWarnings(rule *ir.Rule, tasks []runtime.Resolution) (warnings []string) {
	var pairs [][2]ir.TaskID
	first, shared := map[string]ir.TaskID{}, map[[2]ir.TaskID][]string{}
	for _, id := range rule.Tasks {
		if tasks[id].Task.Property != "" {
			continue
		}
		for _, match := range tasks[id].Labels {
			other, taken := first[match.Label]
			if !taken {
				first[match.Label] = id
				continue
			}
			pair := [2]ir.TaskID{min(other, id), max(other, id)}
			if shared[pair] = append(shared[pair], match.Spelling); len(shared[pair]) == 1 {
				pairs = append(pairs, pair)
			}
		}
	}
	for _, pair := range pairs {
		x, y := tasks[pair[0]].Task.String(), tasks[pair[1]].Task.String()
		if nets.Normalize(x) == nets.Normalize(y) {
			continue // one task, spelled in two ways
		}
		if len(warnings) == fewOverlaps {
			return append(warnings, "more of the rule's tasks share labels")
		}
		warnings = append(warnings, fmt.Sprintf("%s and %s both take in %s, so one step counts as both tasks",
			display.Label(x), display.Label(y), display.Labels(shared[pair], fewOverlaps)))
	}
	return warnings
}

package audit

import (
	"fmt"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/nets"
)

// fewOverlaps is the most pairs of tasks that a rule is warned of, and the most labels named for each.
const fewOverlaps = 5

// overlapWarnings names the tasks of a requirement that share a label. An event with that label
// counts as both tasks and cannot precede itself, so it tends to show as a violation.
// Each task is compared only with the first task that has the label, which keeps the cost linear.
func overlapWarnings(tasks []Task) (warnings []string) {
	var pairs [][2]int
	first, shared := map[string]int{}, map[[2]int][]string{}
	for id, task := range tasks {
		if !task.Required {
			continue
		}
		for _, match := range task.Labels {
			other, taken := first[match.Label]
			if !taken {
				first[match.Label] = id
				continue
			}
			pair := [2]int{min(other, id), max(other, id)}
			if shared[pair] = append(shared[pair], match.Spelling); len(shared[pair]) == 1 {
				pairs = append(pairs, pair)
			}
		}
	}
	for _, pair := range pairs {
		x, y := tasks[pair[0]].String(), tasks[pair[1]].String()
		if nets.Normalize(tasks[pair[0]].Text) == nets.Normalize(tasks[pair[1]].Text) {
			continue // They are one task, spelt in two ways.
		}
		if len(warnings) == fewOverlaps {
			return append(warnings, "more of the rule's tasks share labels")
		}
		warnings = append(warnings, fmt.Sprintf("%s and %s both take in %s, so one step counts as both tasks",
			display.Label(x), display.Label(y), display.Labels(shared[pair], fewOverlaps)))
	}
	return warnings
}

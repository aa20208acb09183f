package compare

// This file finds the edits that leave the traces as they were, and that a reviewer still wants to see.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// changedConditions describes each flow that both diagrams have, and whose condition differs.
func changedConditions(old, new *nets.Diagram) (lines []string) {
	if old == nil || new == nil {
		return nil
	}
	flows, before := conditionsOf(old)
	_, after := conditionsOf(new)
	for _, flow := range flows {
		if is, kept := after[flow]; kept && is != before[flow] {
			lines = append(lines, fmt.Sprintf("the condition %s is now %s", cmp.Or(before[flow], "(none)"), cmp.Or(is, "(none)")))
		}
	}
	return lines
}

// A flow is known by the ids of its two ends.
type flow struct{ from, to string }

// conditionsOf returns a diagram's flows in their order, and the conditions of each.
func conditionsOf(d *nets.Diagram) (flows []flow, conditions map[flow]string) {
	conditions = map[flow]string{}
	for _, e := range d.Edges {
		from, to := d.Node(e.From), d.Node(e.To)
		if from == nil || to == nil || from.ID == "" || to.ID == "" {
			continue
		}
		f := flow{from.ID, to.ID}
		earlier, seen := conditions[f]
		if !seen {
			flows = append(flows, f)
		}
		conditions[f] = display.OneLine(earlier + " " + e.Condition)
	}
	return flows, conditions
}

// changedRoles has a line for each change from some roles to others, which names the tasks that it affects.
func changedRoles(old, new index.Model, relations *nets.Relations) (lines []string) {
	const fewTasks = 10
	var changes []string
	tasks := map[string][]string{}
	for i, label := range relations.Labels {
		was, is := rolesOf(old, label), rolesOf(new, label)
		if was == "" || is == "" || nets.Normalize(was) == nets.Normalize(is) {
			continue
		}
		change := fmt.Sprintf("the role %s is now %s", was, is)
		if tasks[change] == nil {
			changes = append(changes, change)
		}
		tasks[change] = append(tasks[change], relations.Spellings[i])
	}
	for _, change := range changes {
		lines = append(lines, change+" for "+display.Labels(tasks[change], fewTasks))
	}
	return lines
}

func rolesOf(m index.Model, label string) string {
	return strings.Join(slices.Sorted(slices.Values(m.Properties(label)[index.Role])), " and ")
}

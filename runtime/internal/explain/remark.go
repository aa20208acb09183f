package explain

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

var verbs = map[ir.Order]string{ir.Causes: "causes", ir.IsCausedBy: "is caused by", ir.Concurrent: "is concurrent with"}

// remark says what a run shows about one or two tasks: which it lacks, or else a
// pair of their events in one of the shown orders, which a trace alone does not tell.
func remark(net *nets.Net, run nets.Run, shown ir.Order, tasks []*modelTask) string {
	label := func(event int) string { return net.Transitions[run.Events[event].Transition].OwnLabel() }
	events := make([][]int, len(tasks))
	for i, t := range tasks {
		for event := range run.Events {
			if t.has(label(event)) {
				events[i] = append(events[i], event)
			}
		}
		if len(events[i]) == 0 {
			return "without " + t.text
		}
	}
	switch {
	case len(tasks) == 1:
		return "with " + tasks[0].text
	case shown == 0:
		return "with both"
	}
	for _, x := range events[0] {
		for _, y := range events[1] {
			if order := orderOf(run, x, y); x != y && order&shown != 0 {
				return fmt.Sprintf("%s %s %s", quote(label(x)), verbs[order], quote(label(y)))
			}
		}
	}
	return "one event is both tasks, so there is no pair"
}

// orderOf says how event x of a run stands to event y, by walking back through the causes of the later one.
func orderOf(run nets.Run, x, y int) ir.Order {
	earlier, later := min(x, y), max(x, y)
	past := make([]bool, later+1)
	past[later] = true
	for event := later; event > earlier; event-- {
		if past[event] {
			for _, cause := range run.Events[event].Causes {
				past[cause] = true
			}
		}
	}
	switch {
	case !past[earlier]:
		return ir.Concurrent
	case x < y:
		return ir.Causes
	}
	return ir.IsCausedBy
}

// roleRemark names a role that does an event of each task in a run, and returns the later of the two events.
func roleRemark(net *nets.Net, run nets.Run, x, y *modelTask) (remark string, event int) {
	label := func(event int) string { return net.Transitions[run.Events[event].Transition].OwnLabel() }
	roles := func(event int, t *modelTask) []string {
		node := net.Diagram.Node(net.Transitions[run.Events[event].Transition].Node)
		if node == nil || node.Work == nil || !t.has(label(event)) {
			return nil
		}
		return node.Work.Roles
	}
	for first := range run.Events {
		for _, role := range roles(first, x) {
			same := func(other string) bool { return nets.Normalize(other) == nets.Normalize(role) }
			for second := range run.Events {
				if second != first && slices.ContainsFunc(roles(second, y), same) {
					return fmt.Sprintf("%s does both %s and %s", quote(role), quote(label(first)), quote(label(second))), max(first, second)
				}
			}
		}
	}
	return "", -1
}

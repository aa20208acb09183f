package runtime

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// An order is how two events of a run stand to each other.
type order uint8

const (
	causes order = iota
	follows
	concurrent
)

// telling gives, for the facts that one pair shows, the orders of such a pair.
var telling = map[nets.Relation][]order{
	nets.CausalPair:        {causes},
	nets.ConcurrentPair:    {concurrent},
	nets.NonCausalPair:     {follows, concurrent},
	nets.NonConcurrentPair: {causes, follows},
}

// remark says what a run shows about one or two tasks: which it lacks, or how a pair
// of their events is ordered, which the sequence of labels alone does not tell.
func remark(net *nets.Net, run nets.Run, relation nets.Relation, tasks []namedTask) string {
	label := func(event int) string { return net.Transitions[run.Events[event].Transition].Label }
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
	if len(tasks) == 1 {
		return "with " + tasks[0].text
	}
	if relation < nets.CausalPair {
		return "with both"
	}
	for _, x := range events[0] {
		for _, y := range events[1] {
			o := orderOf(run, x, y)
			if wanted, ok := telling[relation]; x != y && (!ok || slices.Contains(wanted, o)) {
				verb := [...]string{"causes", "is caused by", "is concurrent with"}[o]
				return fmt.Sprintf("%s %s %s", ir.Task{Label: label(x)}, verb, ir.Task{Label: label(y)})
			}
		}
	}
	return "one event is both tasks, so there is no pair"
}

func orderOf(run nets.Run, x, y int) order {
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
		return concurrent
	case x < y:
		return causes
	}
	return follows
}

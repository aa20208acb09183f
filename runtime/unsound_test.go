package runtime_test

import (
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// withDeadLabel runs "Pay". After "Left" or "Right" it is stuck before "Dead", so no run has any of the three.
func withDeadLabel() *nets.Net {
	n := new(netMaker)
	start, end, left, right := n.place(), n.place(), n.place(), n.place()
	n.net.Initial = []nets.Arc{{Place: start, Weight: 1}}
	n.transition("Pay", []int32{start}, []int32{end})
	n.transition("Left", []int32{start}, []int32{left})
	n.transition("Right", []int32{start}, []int32{right})
	n.transition("Dead", []int32{left, right}, []int32{end})
	return &n.net
}

func TestDeadLabelsAreTasksThatDoNotOccur(t *testing.T) {
	ix := indexOf(t, index.Source{Path: "/dead", Net: withDeadLabel()})
	const sets = `dead = GetTasks() EXCEPT GetTasksCanOccur(GetTasks()); live = GetTasksCanOccur(GetTasks());`
	for condition, want := range map[string]bool{
		`dead EQUALS {"Left", "Right", "Dead"}`:                      true,
		`CanConflict(live, dead, ALL)`:                               true,
		`CanConflict(dead, live, ANY)`:                               false,
		`CanConflict(dead, live, SOME)`:                              false,
		`GetTasksCanConflict(GetTasks(), dead, ALL) EQUALS live`:     true,
		`CanConflict(dead, GetTasksAlwaysOccurs(dead), ALL)`:         true,
		`CanConflict("Dead", GetTasks(), ANY)`:                       false,
		`GetTasksCanConflict(GetTasks(), {"Dead"}, ANY) EQUALS live`: true,
	} {
		plan := bind(t, ix, sets+"SELECT * FROM * WHERE "+condition, runtime.Options{Unsound: true})
		if got := must(plan.Count(t.Context())) == 1; got != want {
			t.Errorf("%s is %t", condition, got)
		}
	}
}

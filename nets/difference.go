package nets

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/relations"
	"github.com/pqlc/pqlc/nets/internal/traces"
)

// TraceNotIn returns a run whose trace the other explorer's net lacks, and that
// has the fewest visible events of all such runs. Labels are compared in their
// normal form. If there is none, the other net has every trace of this one.
// Each explorer keeps to its own budget.
func (x *Explorer) TraceNotIn(ctx context.Context, other *Explorer) (Run, bool, error) {
	if err := cmp.Or(x.prepare(ctx, false), other.prepare(ctx, false)); err != nil {
		return Run{}, false, err
	}
	// Most models of two versions of a collection are unchanged, or only redrawn.
	if slices.Equal(x.labels, other.labels) && reflect.DeepEqual(x.source, other.source) {
		return Run{}, false, nil
	}
	if err := cmp.Or(x.prepare(ctx, true), other.prepare(ctx, true)); err != nil {
		return Run{}, false, err
	}
	labels := make([]int32, len(x.labels))
	for i, label := range x.labels {
		labels[i] = traces.Absent
		if number, found := slices.BinarySearch(other.labels, label); found {
			labels[i] = int32(number)
		}
	}
	canBeConcurrent := func(a, b int32) bool {
		holds, _ := x.finder.Decide(relations.ConcurrentPair, []int32{a}, []int32{b})
		return holds
	}
	run, found := traces.Inclusion{Own: &x.behaviour, Other: &other.behaviour, Labels: labels, CanBeConcurrent: canBeConcurrent}.Counterexample()
	if err := other.behaviour.Meter.Err(); err != nil {
		return Run{}, false, err
	}
	return x.answer(run, found)
}

package nets

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// manyBranches is the number of inputs of a join from which the subsets of its
// branches cost more than looking for a process tree does.
const manyBranches = 5

// focusedOn returns an explorer that answers a question about the causal order of
// the tasks as x does. Where the net writes an inclusive choice or an interleaving
// of many branches with plain places, it is one of a net with far fewer markings.
func (x *Explorer) focusedOn(ctx context.Context, tasks ...[]string) *Explorer {
	isWide := func(t Transition) bool { return len(t.In) >= manyBranches }
	if x.net == nil || !slices.ContainsFunc(x.net.Transitions, isWide) || x.net.Validate() != nil {
		return x
	}
	if focused := x.net.withFixedTurns(slices.Concat(tasks...), x.budget.meter(ctx)); focused != nil {
		return NewExplorer(focused, x.budget)
	}
	return x
}

// withFixedTurns returns a copy of the net with the arcs of [blocks.Recognizer.FixTurns], or nil if there are none.
func (n *Net) withFixedTurns(labels []string, meter statespace.Meter) (focused *Net) {
	z := analyzers.Get().(*analyzer)
	defer analyzers.Put(z)
	z.lower(n)
	if _, found := z.recognizer.Recognize(&z.source, &meter); !found {
		return nil
	}
	wanted := z.labelsOf(labels)
	z.recognizer.FixTurns(
		func(t int32) bool { return slices.Contains(wanted, z.source.Transitions[t].Label) },
		func(t, place int32) {
			if focused == nil {
				focused = new(*n)
				focused.Transitions = slices.Clone(n.Transitions)
			}
			focused.Transitions[t].Inhibitors = append(focused.Transitions[t].Inhibitors, place)
		})
	return focused
}

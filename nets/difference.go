package nets

import (
	"cmp"
	"context"
	"reflect"
	"slices"

	"github.com/pqlc/pqlc/nets/facts"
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
	// A model that is unchanged, only redrawn or repaired needs no search.
	if slices.Equal(x.labels, other.labels) && reflect.DeepEqual(x.source, other.source) || other.net.extends(x.net) {
		return Run{}, false, nil
	}
	x, other = x.forTraces(ctx), other.forTraces(ctx)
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
		holds, _ := x.finder.Decide(facts.ConcurrentPair, []int32{a}, []int32{b})
		return holds
	}
	run, found := traces.Inclusion{Own: &x.behaviour, Other: &other.behaviour, Labels: labels, CanBeConcurrent: canBeConcurrent}.Counterexample()
	if err := other.behaviour.Meter.Err(); err != nil {
		return Run{}, false, err
	}
	return x.answer(run, found)
}

// extends reports whether the net is the original with more places and
// transitions, such that it plainly has each run of that: a token that is sent to
// a new place can go on silently to where it went before, and so need never be
// seen there. It is false for start places, as the rest of a net decides which
// sets of those count.
func (n *Net) extends(original *Net) bool {
	places, transitions := int32(len(original.Places)), len(original.Transitions)
	if len(n.Places) < int(places) || len(n.Transitions) < transitions || len(n.Starts)+len(original.Starts) > 0 {
		return false
	}
	isNew := func(p int32) bool { return p >= places }
	onwards := map[int32][]Arc{}
	for _, t := range n.Transitions[transitions:] {
		isPlain := len(t.Inhibitors)+len(t.Resets)+len(t.Upstream) == 0 && t.Label == ""
		if isPlain && len(t.In) == 1 && t.In[0].Weight == 1 && len(t.Out) <= 1 && isNew(t.In[0].Place) {
			onwards[t.In[0].Place] = t.Out
		}
	}
	sameTokens := func(arcs, want []Arc) bool {
		var arrived []Arc
		for _, a := range arcs {
			if out, found := onwards[a.Place]; !found {
				arrived = append(arrived, a)
			} else if len(out) == 1 && out[0].Weight == 1 {
				arrived = append(arrived, Arc{out[0].Place, a.Weight})
			} else if len(out) == 1 {
				return false
			}
		}
		return slices.Equal(arrived, want)
	}
	samePlaces := func(list, want []int32) bool { return slices.Equal(slices.DeleteFunc(slices.Clone(list), isNew), want) }
	sameTransition := func(t, want Transition) bool {
		return t.Label == want.Label && t.AnyOut == want.AnyOut && slices.Equal(t.In, want.In) && sameTokens(t.Out, want.Out) &&
			samePlaces(t.Inhibitors, want.Inhibitors) && samePlaces(t.Resets, want.Resets) && slices.EqualFunc(t.Upstream, want.Upstream, samePlaces)
	}
	return slices.EqualFunc(n.Transitions[:transitions], original.Transitions, sameTransition) && sameTokens(n.initial(), original.initial()) &&
		slices.EqualFunc(n.Finals, original.Finals, slices.Equal) && slices.Equal(n.sinks()[:places], original.sinks())
}

package translate

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/bpmn/resolve"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// This file translates splits: those of gateways, and those of any node with several outgoing flows.
// [flow.Graph.Join] translates the joins.

// addLeaving adds the transitions that take a token away from a node, along its flows or to its end.
func (t transitions) addLeaving(n *node, as nets.Transition, takes []flow.Take) error {
	t.addCuttingOff(n, as, takes)
	if n.EndsPath() {
		if !n.IsEnd() {
			takes = t.checkingJoins(n, takes)
		}
		takes = t.merging(n.Scope, t.at(n).ended, t.tokenEnding(n, n.Scope).on(takes))
	}
	if n.FlowsToEnds != nil {
		takes = effect{inhibitors: slices.Concat(t.on(n.FlowsToEnds...), t.in(n.Scope).justEnded)}.on(takes)
	}
	puts, err := t.puts(n, slices.ContainsFunc(takes, func(take flow.Take) bool { return len(take.Marks) > 0 }))
	t.graph.Add(as, takes, puts)
	return err
}

// maxListedConditions bounds a split that has conditional flows and does more
// than take some of them. Each set of them is then a transition: 1,023 at most.
const maxListedConditions = 10

// puts returns the ways for a node to pass its token on. A transition that marks
// other places too cannot be an OR-split of the net, and lists the sets of flows instead.
func (t transitions) puts(n *node, marksOthers bool) ([]flow.Put, error) {
	if n.Out == nil {
		return []flow.Put{{Places: t.at(n).ended}}, nil
	}
	always, conditional := t.on(n.Flows(resolve.Unconditional)...), t.on(n.Flows(resolve.Conditional)...)
	var puts []flow.Put
	if len(conditional) < len(n.Out) {
		puts = []flow.Put{{Places: slices.Concat(always, t.on(n.Flows(resolve.Default)...))}}
	}
	switch {
	case n.IsExclusive():
		puts = flow.PutOne(t.on(n.Out...)...)
	case len(conditional) == 0:
	case len(always) == 0 && !marksOthers:
		puts = append(puts, flow.Put{Places: conditional, Any: true})
	case len(conditional) > maxListedConditions:
		return nil, reading.Refuse(nets.Unsupported, "more than %d conditional flows beside unconditional ones: %s", maxListedConditions, n.Title)
	default:
		// One step must mark them all, or an OR-join could see only a part.
		for _, subset := range subsets(conditional) {
			puts = append(puts, flow.Put{Places: slices.Concat(subset, always)})
		}
	}
	for i := range puts {
		puts[i].Places, puts[i].Replaces = slices.Repeat(puts[i].Places, n.TokensOut), n.Scope.IsAdHoc()
	}
	return puts, nil
}

// subsets returns each non-empty set of the places.
func subsets(places []int32) [][]int32 {
	sets := [][]int32{nil}
	for _, place := range places {
		for _, set := range sets {
			sets = append(sets, append(slices.Clip(set), place))
		}
	}
	return sets[1:]
}

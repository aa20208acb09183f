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
	as.Routing = routing(n) // a node may write as it completes, as well as when it starts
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
	var puts []flow.Put
	isNamed := n.HasNamedChoice()
	add := func(flows []*resolve.Flow, isAny bool) {
		put := flow.Put{Places: slices.Repeat(t.on(flows...), n.TokensOut), Any: isAny, Replaces: n.Scope.IsAdHoc()}
		if isNamed {
			put.Routing = t.routingAlong(n, flows)
		}
		puts = append(puts, put)
	}
	if n.IsExclusive() {
		for i := range n.Out {
			add(n.Out[i:i+1], false)
		}
		return puts, nil
	}
	always, conditional, fallback := n.Flows(resolve.Unconditional), n.Flows(resolve.Conditional), n.Flows(resolve.Default)
	mayAllFail := n.Choices == nil || slices.ContainsFunc(n.Choices, func(set []int) bool { return len(set) == 0 })
	if fallback != nil || always != nil && mayAllFail {
		add(slices.Concat(always, fallback), false)
	}
	choices := n.Choices
	switch {
	case choices != nil || conditional == nil:
	case always == nil && !marksOthers:
		add(conditional, true)
	case len(conditional) > maxListedConditions:
		return nil, reading.Refuse(nets.Unsupported, "more than %d conditional flows beside unconditional ones: %s", maxListedConditions, n.Title)
	default:
		choices = subsets(len(conditional))
	}
	for _, set := range choices {
		var taken []*resolve.Flow
		for _, i := range set {
			taken = append(taken, conditional[i])
		}
		if taken != nil { // one step must mark them all, or an OR-join could see only a part
			add(append(taken, always...), false)
		}
	}
	return puts, nil
}

// subsets returns each set of the numbers below a count.
func subsets(count int) [][]int {
	sets := [][]int{nil}
	for i := range count {
		for _, set := range sets {
			sets = append(sets, append(slices.Clip(set), i))
		}
	}
	return sets
}

package bpmn

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/flow"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// leave adds the transitions that take a token away from a node, along its flows or to its end.
func (t *translation) leave(n *node, as nets.Transition, takes []flow.Take) error {
	if t.rests(n) {
		if !t.isEnd(n) {
			takes = t.tallying(n, takes)
		}
		takes = t.merging(n.scope, n.end, t.ending(n, n.scope).on(takes))
	}
	if n.spills != nil {
		takes = effect{inhibitors: slices.Concat(t.graph.Places(n.spills), n.scope.arriving)}.on(takes)
	}
	puts, err := t.puts(n, slices.ContainsFunc(takes, func(take flow.Take) bool { return len(take.Marks) > 0 }))
	t.graph.Add(as, takes, puts)
	return err
}

// maxListedConditions bounds a split that has conditional flows and does more
// than take some of them. Each set of them is then a transition: 1,023 at most.
const maxListedConditions = 10

// puts returns the ways for a node to pass its token on. With listed, none is an OR-split.
func (t *translation) puts(n *node, listed bool) ([]flow.Put, error) {
	g := t.graph
	always, conditional := g.Places(n.always), g.Places(n.conditional)
	var puts []flow.Put
	switch {
	case !t.hasOutgoing(n):
		return []flow.Put{{Places: n.end}}, nil
	case n.chooses():
		puts = flow.PutOne(g.Places(g.Out(n.id))...)
	case len(n.always)+len(n.fallback) > 0:
		puts = []flow.Put{{Places: slices.Concat(always, g.Places(n.fallback))}}
	}
	switch {
	case n.chooses() || len(conditional) == 0:
	case len(always) == 0 && !listed:
		puts = append(puts, flow.Put{Places: conditional, Any: true})
	case len(conditional) > maxListedConditions:
		return nil, reading.Refuse(nets.Unsupported, "more than %d conditional flows beside unconditional ones: %s", maxListedConditions, title(n.element))
	default:
		// One step must mark them all, or an OR-join could see only a part.
		for _, subset := range subsets(conditional) {
			puts = append(puts, flow.Put{Places: slices.Concat(subset, always)})
		}
	}
	for i := range puts {
		if puts[i].Replaces = n.scope.isAdHoc(); n.completionQuantity > 1 {
			puts[i].Places = slices.Repeat(puts[i].Places, n.completionQuantity)
		}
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

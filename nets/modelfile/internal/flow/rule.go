package flow

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A Take is one way for a transition to be enabled and to take its tokens.
// Its fields are those of [nets.Transition].
type Take struct {
	Places             []int32
	Upstream           [][]int32
	Inhibitors, Resets []int32
}

func (t Take) size() int {
	size := len(t.Places) + len(t.Inhibitors) + len(t.Resets)
	for _, places := range t.Upstream {
		size += len(places)
	}
	return size
}

// A Put is one way for a transition to put tokens: on all of the places or,
// with Any, on any non-empty set of them.
type Put struct {
	Places []int32
	Any    bool
}

// TakeOne returns the ways to take a token from one of the places.
func TakeOne(places ...int32) []Take {
	takes := make([]Take, len(places))
	for i := range places {
		takes[i].Places = places[i : i+1 : i+1]
	}
	return takes
}

// PutOne returns the ways to put a token on one of the places.
func PutOne(places ...int32) []Put {
	puts := make([]Put, len(places))
	for i := range places {
		puts[i].Places = places[i : i+1 : i+1]
	}
	return puts
}

// Join returns the ways in which a node takes the tokens of its incoming
// edges. Only AND and OR gateways wait for more than one.
func (g *Graph) Join(id nets.NodeID) []Take {
	inputs := g.Inputs(id)
	switch {
	case !g.Synchronises(id):
		return TakeOne(inputs...)
	case g.Node(id).Shape == nets.AndGateway:
		return []Take{{Places: inputs}}
	}
	upstream := make([][]int32, len(inputs))
	for i, e := range g.In(id) {
		upstream[i] = g.upstream(g.edges[e].from, id)
	}
	return []Take{{Places: inputs, Upstream: upstream}}
}

// upstream returns the places from which a token can get to a node without
// passing the join. It follows the diagram and not the net, where the way out
// of a subprocess and back into it would count, which is another instance.
func (g *Graph) upstream(id, join nets.NodeID) []int32 {
	if g.Err() != nil {
		return nil
	}
	var places []int32
	g.search++
	g.node(join).seenBy = g.search
	for stack := []nets.NodeID{id}; len(stack) > 0; {
		id, stack = stack[len(stack)-1], stack[:len(stack)-1]
		g.weight += arcWeight // the search is work to be bounded too
		n := g.node(id)
		if n.seenBy == g.search {
			continue
		}
		n.seenBy = g.search
		places = append(places, n.held...)
		if n.onEntry {
			n = g.node(n.feeder)
			places = append(places, n.inputs...)
		} else if n.feeder != 0 {
			stack = append(stack, n.feeder)
		}
		for _, e := range n.in {
			stack = append(stack, g.edges[e].from)
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// Sweep returns the way to empty many places at once, with their tokens as
// causes. It is enabled when one of the triggers is marked.
//
// It is an OR-join over the triggers and the rest. The guard, a further place
// that is marked whenever any of those is, lies upstream of the triggers alone,
// so that it holds the join up for as long as none of them has a token.
func (g *Graph) Sweep(guard int32, triggers, rest []int32) Take {
	if g.weight += arcWeight * (len(triggers) + len(rest)); g.Err() != nil {
		return Take{}
	}
	places := slices.Concat(triggers, rest)
	upstream := make([][]int32, len(places))
	for i := range triggers {
		upstream[i] = []int32{guard}
	}
	return Take{Places: places, Upstream: upstream, Resets: places}
}

package flow

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A Take is one way for a transition to be enabled and to take its tokens.
// Its first fields are those of [nets.Transition]. A place that is named
// several times gives as many tokens.
type Take struct {
	Places             []int32
	Upstream           [][]int32
	Inhibitors, Resets []int32
	// Marks get a token each, whichever way the transition puts the others.
	Marks []int32

	// An OR-join needs one of its first triggers places, and all of its last needed.
	triggers, needed int
}

func (t Take) size() int {
	size := len(t.Places) + len(t.Inhibitors) + len(t.Resets) + len(t.Marks)
	for _, places := range t.Upstream {
		size += len(places)
	}
	return size
}

// A Put is one way for a transition to put tokens: on all of the places or,
// with Any, on any non-empty set of them. Any cannot go with [Take.Marks].
type Put struct {
	Places []int32
	Any    bool
	// Replaces empties the places first, so that they never gain a second token.
	Replaces bool
	// Routing, if set, is that of the transitions which put tokens in this way.
	Routing *nets.Routing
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
	return []Take{{Places: inputs, Upstream: upstream, triggers: len(inputs)}}
}

// upstream returns the places from which a token can get to a node without
// passing the join. It follows the diagram, not the net: in the net, a token
// could leave the join's subprocess and enter it again, as another instance.
func (g *Graph) upstream(id, join nets.NodeID) []int32 {
	if g.Err() != nil {
		return nil
	}
	var places []int32
	g.search++
	g.node(join).seenBy = g.search
	for stack := []nets.NodeID{id}; len(stack) > 0; {
		id, stack = stack[len(stack)-1], stack[:len(stack)-1]
		g.Spend(1)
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
// A reset would lose the causes, so a sweep is an OR-join over the triggers
// and the rest. The guard is a place that is marked whenever any of those is.
// It is listed upstream of the triggers alone, and so holds the join back for
// as long as none of them has a token.
func (g *Graph) Sweep(guard int32, triggers, rest []int32) Take {
	if !g.Spend(len(triggers) + len(rest)) {
		return Take{}
	}
	places := slices.Concat(triggers, rest)
	upstream := make([][]int32, len(places))
	for i := range triggers {
		upstream[i] = []int32{guard}
	}
	return Take{Places: places, Upstream: upstream, Resets: places, triggers: len(triggers)}
}

// Needing returns the same way to take tokens, which also needs and takes one from the place.
//
// An OR-join takes only what is there. So, as in [Graph.Sweep], a guard that is
// always marked stands upstream of each needed place, and another upstream of the triggers.
func (g *Graph) Needing(take Take, place int32) Take {
	take.Places = slices.Concat(take.Places, []int32{place})
	if take.Upstream == nil {
		return take
	}
	take.Upstream = slices.Clone(take.Upstream)
	if take.needed == 0 {
		for i := range take.triggers {
			take.Upstream[i] = slices.Concat(take.Upstream[i], g.guard(0))
		}
	}
	take.needed++
	take.Upstream = append(take.Upstream, g.guard(take.needed))
	return take
}

func (g *Graph) guard(i int) []int32 {
	for len(g.guards) <= i {
		g.guards = append(g.guards, g.AddSink("in reserve", 0))
	}
	return []int32{g.guards[i]}
}

// Guards returns the places that [Graph.Needing] wants marked from the start.
func (g *Graph) Guards() []int32 { return g.guards }

// Add adds a transition for each way to take tokens and each way to put them,
// with the Label, Name, Node and Routing of the given one.
func (g *Graph) Add(as nets.Transition, takes []Take, puts []Put) {
	as.Node = g.drawn(as.Node)
	routing := as.Routing
	for _, take := range takes {
		for _, put := range puts {
			if g.Err() != nil {
				return
			}
			as.In, as.Upstream = Arcs(take.Places), take.Upstream
			as.Inhibitors, as.Resets = take.Inhibitors, take.Resets
			as.Out = Arcs(append(slices.Clip(put.Places), take.Marks...))
			as.Routing = cmp.Or(put.Routing, routing)
			as.AnyOut = put.Any && len(as.Out) > 1
			if put.Replaces {
				as.Resets = slices.Concat(as.Resets, put.Places)
			}
			g.net.Transitions = append(g.net.Transitions, as)
			g.cost += arcCost*(take.size()+len(put.Places)) + len(as.Label)
		}
	}
}

// Transitions returns how many transitions have been added.
func (g *Graph) Transitions() int { return len(g.net.Transitions) }

// Arcs returns an arc for each place, in the order of their first mentions, weighted by their number.
func Arcs(places []int32) []nets.Arc {
	arcs := make([]nets.Arc, 0, len(places))
	positions := map[int32]int{}
	for _, place := range places {
		i, repeated := positions[place]
		if !repeated {
			i, arcs = len(arcs), append(arcs, nets.Arc{Place: place})
			positions[place] = i
		}
		arcs[i].Weight++
	}
	return arcs
}

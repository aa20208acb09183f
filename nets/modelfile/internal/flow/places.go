package flow

import "github.com/pqlc/pqlc/nets"

// Place returns the place of an edge, once the graph is wired.
func (g *Graph) Place(e EdgeID) int32 { return g.edges[e].place }

// Places returns the places of edges.
func (g *Graph) Places(edges []EdgeID) []int32 {
	places := make([]int32, len(edges))
	for i, e := range edges {
		places[i] = g.edges[e].place
	}
	return places
}

// Held returns the places whose tokens are at a node or, for a subprocess, in it.
func (g *Graph) Held(id nets.NodeID) []int32 { return g.node(id).held }

// AddSink adds a place that no node holds, such as one where a run ends.
func (g *Graph) AddSink(name string, at nets.NodeID) int32 { return g.AddPlaceIn(0, name, at) }

// AddPlace adds a place that belongs to a node. Diagnoses put the preposition
// before the node's title.
func (g *Graph) AddPlace(preposition string, at nets.NodeID) int32 {
	return g.AddPlaceIn(at, preposition+" "+g.Title(at), at)
}

// AddPlaceIn adds a place that one node holds, and that is drawn at another. Either may be zero.
func (g *Graph) AddPlaceIn(holder nets.NodeID, name string, at nets.NodeID) int32 {
	place := int32(len(g.net.Places))
	g.net.Places = append(g.net.Places, nets.Place{Name: name, Node: g.drawn(at)})
	for ; holder != 0 && g.Spend(1); holder = g.node(holder).parent {
		g.node(holder).held = append(g.node(holder).held, place)
	}
	return place
}

// Separate makes [Graph.Wire] give each edge into a node a place of its own.
func (g *Graph) Separate(id nets.NodeID) { g.node(id).separate = true }

// Wire gives every edge its place.
func (g *Graph) Wire() {
	g.titleUnnamedNodes()
	// Two edges between the same nodes get a place each, so that an OR-split can tell them apart.
	parallel := make([]int, len(g.nodes)+1)
	for id := nets.NodeID(1); id <= g.Len(); id++ {
		n := g.node(id)
		separate := g.Synchronises(id) || n.separate && len(n.in) > 1
		for _, e := range n.in {
			e := &g.edges[e]
			input := parallel[e.from]
			parallel[e.from]++
			switch {
			case separate:
				input = len(n.inputs)
				n.inputs = append(n.inputs, g.AddPlace("between "+g.Title(e.from)+" and", id))
			case input == len(n.inputs):
				n.inputs = append(n.inputs, g.AddPlace("before", id))
			}
			e.place = n.inputs[input]
		}
		for _, e := range n.in {
			parallel[g.edges[e].from] = 0
		}
	}
}

// Synchronises reports whether a node is an AND-join or an OR-join.
func (g *Graph) Synchronises(id nets.NodeID) bool {
	return len(g.In(id)) > 1 && (g.Node(id).Shape == nets.AndGateway || g.Node(id).Shape == nets.OrGateway)
}

// Inputs returns the places in front of a node. A node without an incoming
// edge gets one, which it is up to the caller to mark.
func (g *Graph) Inputs(id nets.NodeID) []int32 {
	n := g.node(id)
	if len(n.inputs) == 0 {
		g.AddInput(id)
	}
	return n.inputs
}

// AddInput adds a place in front of a node that no edge leads to.
func (g *Graph) AddInput(id nets.NodeID) int32 {
	n, place := g.node(id), g.AddPlace("before", id)
	n.inputs = append(n.inputs, place)
	return place
}

package flow

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// A Neighbourhood lets [Neighbourhood.Title] walk a diagram whose nodes are of type N.
type Neighbourhood[N comparable] struct {
	// Before and After append the nodes that have a flow to, and from, a node. They may stop at [MaxNeighbours].
	Before, After func(nodes []N, of N) []N
	Name          func(N) string
}

const (
	// maxDistance is the most steps to a name that still helps to find a node.
	maxDistance = 3
	// MaxNeighbours bounds the nodes that are looked at for each step.
	MaxNeighbours = 8
)

// Title returns the words for a node without a name, such as `parallel gateway (before "Ship goods")`.
// A modeller sees a node's neighbours in the diagram, but never its ID. It reports false if no name is near.
func (h Neighbourhood[N]) Title(kind string, n N) (string, bool) {
	type direction struct {
		preposition string
		step        func([]N, N) []N
		reached     []N
	}
	directions := [2]direction{{"after", h.Before, h.Before(nil, n)}, {"before", h.After, h.After(nil, n)}}
	if len(directions[0].reached) > 1 {
		// A join is best known by the one node that it leads to.
		directions[0], directions[1] = directions[1], directions[0]
	}
	for distance := 1; distance <= maxDistance; distance++ {
		for i := range directions {
			d := &directions[i]
			d.reached = d.reached[:min(len(d.reached), MaxNeighbours)]
			if names := h.names(d.reached); names != "" {
				if distance > 1 {
					d.preposition = strconv.Itoa(distance) + " steps " + d.preposition
				}
				return kind + " (" + d.preposition + " " + names + ")", true
			}
			var next []N
			for _, node := range d.reached {
				next = d.step(next, node)
			}
			d.reached = next
		}
	}
	return "", false
}

// names returns the first two different names of some nodes, in quotes.
func (h Neighbourhood[N]) names(nodes []N) string {
	var names []string
	for _, n := range nodes {
		if name := quoted(h.Name(n)); name != "" && len(names) < 2 && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return strings.Join(names, " and ")
}

type unnamedNode struct {
	id   nets.NodeID
	kind string
}

func (g *Graph) titleUnnamedNodes() {
	along := func(edges func(nets.NodeID) []EdgeID, end func(EdgeID) nets.NodeID) func([]nets.NodeID, nets.NodeID) []nets.NodeID {
		return func(nodes []nets.NodeID, of nets.NodeID) []nets.NodeID {
			for _, e := range edges(of)[:min(len(edges(of)), MaxNeighbours)] {
				nodes = append(nodes, end(e))
			}
			return nodes
		}
	}
	neighbourhood := Neighbourhood[nets.NodeID]{
		Before: along(g.In, g.Source), After: along(g.Out, g.Target), Name: func(id nets.NodeID) string { return g.Node(id).Name },
	}
	for _, n := range g.unnamed {
		if title, found := neighbourhood.Title(n.kind, n.id); found {
			g.node(n.id).title = title
		}
	}
}

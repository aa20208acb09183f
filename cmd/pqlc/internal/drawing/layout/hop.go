package layout

import (
	"math"
	"slices"
)

// A hop is an edge's way across the gap between two layers. Its arrays have an entry for each side of the gap.
type hop struct {
	ends [2]int
	// y is the height at which the hop leaves and reaches the layers.
	y [2]float64
	// sideways says that the hop goes on from there to the top or bottom of its node.
	sideways [2]bool
	backward bool
	track    int
}

// hops returns the hops of each edge, from left to right.
func (g *grid) hops() [][]*hop {
	hops := make([][]*hop, len(g.Edges))
	// at[node][side] has the hops whose end on that side is the node.
	at := make([][2][]*hop, len(g.Nodes))
	for i, chain := range g.chains {
		for k := 1; k < len(chain); k++ {
			h := &hop{ends: [2]int(chain[k-1:]), backward: g.reversed[i]}
			for side, v := range h.ends {
				h.y[side] = g.vertices[v].y
				if g.isNode(v) {
					at[v][side] = append(at[v][side], h)
				}
			}
			hops[i] = append(hops[i], h)
		}
	}
	if g.Square {
		for node := range g.Nodes {
			g.turnSideways(node, at[node], -1)
			g.turnSideways(node, at[node], +1)
		}
	}
	for _, h := range slices.Concat(hops...) {
		if h.backward {
			g.keepOffMiddle(h)
		}
	}
	return hops
}

// turnSideways lets some hops meet a node at its top (-1) or bottom (+1). They all have the
// same side and direction, so that an arriving and a leaving edge never share a line.
func (g *grid) turnSideways(node int, at [2][]*hop, direction float64) {
	for _, backward := range [...]bool{true, false} {
		for side, hops := range at {
			if !backward && (!g.Nodes[node].Junction || len(hops) < 2) {
				continue
			}
			group := slices.DeleteFunc(slices.Clone(hops), func(h *hop) bool {
				distance := (h.y[1-side] - g.vertices[node].y) * direction
				return h.backward != backward || h.sideways[1-side] || distance < g.Nodes[node].Size.Y/2+trackGap
			})
			if len(group) == 0 || slices.ContainsFunc(group, func(h *hop) bool { return g.isBlocked(node, h.y[1-side], direction) }) {
				continue
			}
			for _, h := range group {
				h.y[side], h.sideways[side] = h.y[1-side], true
				g.vertices[node].turns = append(g.vertices[node].turns, h.y[side])
			}
			return
		}
	}
}

// isBlocked reports whether a line from a node to a height within its layer would meet the next vertex, or its lines.
func (g *grid) isBlocked(node int, y, direction float64) bool {
	v := &g.vertices[node]
	next := v.position + int(direction)
	if next < 0 || next == len(g.layers[v.layer]) {
		return false
	}
	other := &g.vertices[g.layers[v.layer][next]]
	if (other.y-y)*direction < other.room.Y/2+trackGap {
		return true
	}
	return slices.ContainsFunc(other.turns, func(turn float64) bool { return (turn-y)*direction < trackGap })
}

// keepOffMiddle moves the ends of a backward hop away from the middle of their nodes' sides, which forward edges use.
func (g *grid) keepOffMiddle(h *hop) {
	for side, v := range h.ends {
		if g.isNode(v) && !h.sideways[side] {
			h.y[side] += math.Copysign(g.Nodes[v].Size.Y/4, g.vertices[h.ends[1-side]].y-g.vertices[v].y)
		}
	}
}

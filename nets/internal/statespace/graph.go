package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// A Graph has numbered nodes, and edges that are moves.
type Graph struct {
	Spans []Span
	Edges []Edge
	// Order lists the nodes, each after its successors but for cycles.
	Order  []int32
	Cyclic bool

	progress []int32
	path     []int32
}

// A Span is the range of [Graph.Edges] that leave one node.
type Span struct{ From, To int32 }

// An Edge is a move and the node that it leads to.
type Edge struct{ Move, To int32 }

// A Link is the edge by which a search first came to a node.
type Link struct{ From, Move int32 }

// edgeBytes and NodeBytes are what a search holds for an edge, and for a node beside its key.
const (
	EdgeBytes = 12
	NodeBytes = 64
)

// Clear removes all nodes, and keeps the memory.
func (g *Graph) Clear() { g.Spans, g.Edges = g.Spans[:0], g.Edges[:0] }

// Out returns the edges that leave the node.
func (g *Graph) Out(node int32) []Edge { return g.Edges[g.Spans[node].From:g.Spans[node].To] }

// CloseNode makes the edges added since the last call those of the next node.
func (g *Graph) CloseNode() {
	from := int32(0)
	if len(g.Spans) > 0 {
		from = g.Spans[len(g.Spans)-1].To
	}
	g.Spans = scratch.Append(g.Spans, Span{from, int32(len(g.Edges))})
}

// Sort sets Order and Cyclic by a depth-first walk.
func (g *Graph) Sort(m *Meter) {
	const unseen, done = 0, -1 // otherwise, one more than the edges followed
	g.Order, g.Cyclic, g.progress = slices.Grow(g.Order[:0], len(g.Spans)), false, scratch.Zeroed(g.progress, len(g.Spans))
	for root := range int32(len(g.Spans)) {
		if g.progress[root] != unseen || m.Err() != nil {
			continue
		}
		g.progress[root], g.path = 1, append(g.path[:0], root)
		for len(g.path) > 0 && m.Work(8) {
			node := g.path[len(g.path)-1]
			rest := g.Out(node)[g.progress[node]-1:]
			if len(rest) == 0 {
				g.progress[node], g.path = done, g.path[:len(g.path)-1]
				g.Order = append(g.Order, node)
				continue
			}
			g.progress[node]++
			if to := rest[0].To; g.progress[to] == unseen {
				g.progress[to], g.path = 1, append(g.path, to)
			} else if g.progress[to] != done {
				g.Cyclic = true
			}
		}
	}
}

// renumber numbers the nodes of a sorted graph along its paths, so that a pass
// over it reads memory in order. Node 0 must lead to all others. It returns the
// old number of each node.
func (g *Graph) renumber() (old []int32) {
	old, numbers := slices.Clone(g.Order), g.progress
	slices.Reverse(old)
	for node, was := range old {
		numbers[was], g.Order[len(old)-1-node] = int32(node), int32(node)
	}
	before := Graph{Spans: slices.Clone(g.Spans), Edges: slices.Clone(g.Edges)}
	g.Clear()
	for _, was := range old {
		for _, e := range before.Out(was) {
			g.Edges = append(g.Edges, Edge{e.Move, numbers[e.To]})
		}
		g.CloseNode()
	}
	return old
}

// Sweep updates each node after its successors, and goes on while that changes
// anything. One round is enough without cycles. The graph must be sorted.
func (g *Graph) Sweep(m *Meter, update func(node int32) (changed bool)) {
	g.sweep(m, false, update)
}

// SweepForwards is [Graph.Sweep] with each node before its successors.
func (g *Graph) SweepForwards(m *Meter, update func(node int32) (changed bool)) {
	g.sweep(m, true, update)
}

func (g *Graph) sweep(m *Meter, forwards bool, update func(node int32) (changed bool)) {
	for again := true; again; {
		again = false
		for i, node := range g.Order {
			if forwards {
				node = g.Order[len(g.Order)-1-i]
			}
			if !m.Work(8 + 4*len(g.Out(node))) {
				return
			}
			again = update(node) && g.Cyclic || again
		}
	}
}

// MovesTo returns the moves that lead from the root, node 0, to the node.
func MovesTo(node int32, links []Link) []int32 {
	var moves []int32
	for ; node != 0; node = links[node].From {
		moves = append(moves, links[node].Move)
	}
	slices.Reverse(moves)
	return moves
}

// Nearest returns the shortest path over usable edges to a node that is a goal.
func (g *Graph) Nearest(usable func(Edge) bool, goal func(node int32) bool) (node int32, moves []int32, found bool) {
	links, seen := make([]Link, len(g.Spans)), make([]bool, len(g.Spans))
	seen[0] = true
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		if node = queue[0]; goal(node) {
			return node, MovesTo(node, links), true
		}
		for _, e := range g.Out(node) {
			if !seen[e.To] && usable(e) {
				seen[e.To], links[e.To] = true, Link{node, e.Move}
				queue = append(queue, e.To)
			}
		}
	}
	return 0, nil, false
}

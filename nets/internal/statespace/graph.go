package statespace

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// A Graph has numbered nodes, and edges that are moves.
type Graph struct {
	Spans []Span
	// Order lists the nodes, each after its successors but for cycles.
	Order  []int32
	Cyclic bool

	// blocks hold the edges, so that adding one never copies many. All edges of a
	// node lie in the block in whose range their span begins, if need be past its end.
	blocks [][]Edge
	// added spans the edges that no node has yet.
	added Span

	progress []int32
	path     []int32
}

// blockBits makes a block's range of edges 1 MiB.
const (
	blockBits = 17
	blockMask = 1<<blockBits - 1
)

// A Span is the range of the edges that leave one node. Edges are numbered as they are added.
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
func (g *Graph) Clear() {
	g.Spans, g.added = g.Spans[:0], (Span{})
	if len(g.blocks) == 0 {
		g.blocks = make([][]Edge, 1)
	}
}

// Edges returns the number of edges.
func (g *Graph) Edges() int { return int(g.added.To) }

// Out returns the edges that leave the node.
func (g *Graph) Out(node int32) []Edge {
	span := g.Spans[node]
	from := span.From & blockMask
	return g.blocks[span.From>>blockBits][from : from+span.To-span.From]
}

// AddEdge adds an edge for the node that is closed next. The graph must have been cleared once.
func (g *Graph) AddEdge(e Edge) {
	block := &g.blocks[g.added.From>>blockBits]
	*block = scratch.Append((*block)[:g.added.To-g.added.From&^blockMask], e)
	g.added.To++
}

// CloseNode gives the added edges to a new node.
func (g *Graph) CloseNode() {
	g.Spans = scratch.Append(g.Spans, Span{})
	g.Close(int32(len(g.Spans) - 1))
}

// Close gives the added edges to the node, in place of any that it had.
func (g *Graph) Close(node int32) {
	g.Spans[node], g.added.From = g.added, g.added.To
	for int(g.added.From>>blockBits) >= len(g.blocks) {
		const slack = 1 << 10 // for the edges past the end
		g.blocks = append(g.blocks, make([]Edge, 0, 1<<blockBits+slack))
	}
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

// copySorted makes g a copy of a sorted graph whose node 0 leads to all others.
// It numbers the nodes along the paths, so that a pass reads memory in order, and
// calls visit with each node of the other graph as it copies it.
func (g *Graph) copySorted(other *Graph, m *Meter, visit func(node int32)) {
	g.Clear()
	g.Order, g.Cyclic, g.progress = g.Order[:0], other.Cyclic, scratch.Zeroed(g.progress, len(other.Spans))
	numbers := g.progress
	for i, node := range other.Order {
		numbers[node] = int32(len(other.Order) - 1 - i)
		g.Order = scratch.Append(g.Order, numbers[node])
	}
	for _, node := range slices.Backward(other.Order) {
		out := other.Out(node)
		if !m.Work(8 + 4*len(out)) {
			return
		}
		for _, e := range out {
			g.AddEdge(Edge{e.Move, numbers[e.To]})
		}
		g.CloseNode()
		visit(node)
	}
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

package nets

import "slices"

// A graph has numbered nodes, and edges that are moves.
type graph struct {
	spans []span
	edges []edge
	// order lists the nodes, each after its successors but for cycles.
	order  []int32
	cyclic bool

	progress []int32
	path     []int32
}

type span struct{ from, to int32 }

type edge struct{ move, to int32 }

// A link is the edge by which a search first came to a node.
type link struct{ from, move int32 }

// edgeBytes and nodeBytes are what a search holds for an edge, and for a node beside its key.
const (
	edgeBytes = 12
	nodeBytes = 64
)

func (g *graph) clear() { g.spans, g.edges = g.spans[:0], g.edges[:0] }

func (g *graph) out(node int32) []edge { return g.edges[g.spans[node].from:g.spans[node].to] }

// closeNode makes the edges added since the last call those of the next node.
func (g *graph) closeNode() {
	from := int32(0)
	if len(g.spans) > 0 {
		from = g.spans[len(g.spans)-1].to
	}
	g.spans = append(g.spans, span{from, int32(len(g.edges))})
}

// sort sets order and cyclic by a depth-first walk.
func (g *graph) sort() {
	const unseen, done = 0, -1 // otherwise, one more than the edges followed
	g.order, g.cyclic, g.progress = g.order[:0], false, zeroed(g.progress, len(g.spans))
	for root := range int32(len(g.spans)) {
		if g.progress[root] != unseen {
			continue
		}
		g.progress[root], g.path = 1, append(g.path[:0], root)
		for len(g.path) > 0 {
			node := g.path[len(g.path)-1]
			rest := g.out(node)[g.progress[node]-1:]
			if len(rest) == 0 {
				g.progress[node], g.path = done, g.path[:len(g.path)-1]
				g.order = append(g.order, node)
				continue
			}
			g.progress[node]++
			if to := rest[0].to; g.progress[to] == unseen {
				g.progress[to], g.path = 1, append(g.path, to)
			} else if g.progress[to] != done {
				g.cyclic = true
			}
		}
	}
}

// settle repeats a sweep over the sorted nodes until it changes nothing.
// One sweep is enough without cycles.
func (g *graph) settle(m *meter, sweep func() (changed bool)) {
	for m.work(4*len(g.edges)) && sweep() && g.cyclic {
	}
}

// movesTo returns the moves that lead from the root, node 0, to the node.
func movesTo(node int32, links []link) []int32 {
	var moves []int32
	for ; node != 0; node = links[node].from {
		moves = append(moves, links[node].move)
	}
	slices.Reverse(moves)
	return moves
}

// nearest returns the shortest path over usable edges to a node that is a goal.
func (g *graph) nearest(usable func(edge) bool, goal func(node int32) bool) (node int32, moves []int32, found bool) {
	links, seen := make([]link, len(g.spans)), make([]bool, len(g.spans))
	seen[0] = true
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		if node = queue[0]; goal(node) {
			return node, movesTo(node, links), true
		}
		for _, e := range g.out(node) {
			if !seen[e.to] && usable(e) {
				seen[e.to], links[e.to] = true, link{node, e.move}
				queue = append(queue, e.to)
			}
		}
	}
	return 0, nil, false
}

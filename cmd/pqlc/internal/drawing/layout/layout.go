// Package layout draws a directed graph in layers, from left to right.
//
// It follows Sugiyama's method, a step to a file: rank the nodes, order each
// layer to avoid crossings, align the layers after Brandes and Köpf, and route
// the edges. The same graph always gives the same result.
package layout

import (
	"context"
	"errors"
)

// A Point is a position or a size, with Y growing downwards.
type Point struct{ X, Y float64 }

// A Node is a box to be placed.
type Node struct {
	Size Point
	// Room is the size to keep free around the node's centre, such as for a caption. It may be zero.
	Room Point
	// Junction lets edges also meet the node at its top and bottom, as they do a gateway.
	Junction bool
}

// An Edge joins two nodes, given by their positions.
type Edge struct{ From, To int }

// A Graph is what is to be drawn, and how.
type Graph struct {
	Nodes []Node
	Edges []Edge
	// Gap is the least space between layers, and between the nodes of one.
	Gap Point
	// Square gives routes right angles only. Otherwise they cross each gap between layers directly.
	Square bool
}

// A Layout places a graph in the box from the origin to Size.
type Layout struct {
	Size    Point
	Centres []Point
	// Routes has a line for each edge, from the box of one node to that of the other.
	Routes [][]Point
}

// maxVertices bounds the nodes and the crossings of a layer by an edge, taken
// together. It is as many as the largest net has nodes, and more than a screen can show.
const maxVertices = 100_000

// ErrTooLarge says that a graph has too many nodes or long edges.
var ErrTooLarge = errors.New("the graph is too large to lay out")

// Arrange lays out a graph.
func Arrange(ctx context.Context, graph Graph) (Layout, error) {
	reversed, ranks := rank(graph)
	g, err := newGrid(graph, reversed, ranks)
	if err != nil {
		return Layout{}, err
	}
	if err := g.order(ctx); err != nil {
		return Layout{}, err
	}
	g.align()
	return g.route(), nil
}

// A grid is a graph in which every link joins neighbouring layers.
type grid struct {
	Graph
	// vertices are the graph's nodes, then the waypoints of its long edges.
	vertices []vertex
	layers   [][]int
	// chains lists each edge's vertices from left to right. It is nil for an edge from a node to itself.
	chains   [][]int
	reversed []bool
}

type vertex struct {
	layer, position int
	room            Point
	y               float64
	// turns are the heights at which lines from the top or bottom of the vertex turn.
	turns []float64
	// links holds the neighbours on each side.
	links [2][]link
}

type link struct {
	to int
	// loose links end a backward edge, which should pass beside its nodes and not in line with them.
	loose bool
}

// The sides of a vertex.
const (
	left = iota
	right
)

func newGrid(graph Graph, reversed []bool, ranks []int) (*grid, error) {
	g := &grid{Graph: graph, reversed: reversed, chains: make([][]int, len(graph.Edges))}
	for i, n := range graph.Nodes {
		g.vertices = append(g.vertices, vertex{layer: ranks[i], room: Point{max(n.Size.X, n.Room.X), max(n.Size.Y, n.Room.Y)}})
	}
	for i, e := range graph.Edges {
		if e.From == e.To {
			continue
		}
		if reversed[i] {
			e.From, e.To = e.To, e.From
		}
		chain := []int{e.From}
		for layer := ranks[e.From] + 1; layer < ranks[e.To]; layer++ {
			chain = append(chain, len(g.vertices))
			g.vertices = append(g.vertices, vertex{layer: layer})
		}
		if len(g.vertices) > maxVertices {
			return nil, ErrTooLarge
		}
		g.chains[i] = append(chain, e.To)
		g.link(g.chains[i], reversed[i])
	}
	return g, nil
}

func (g *grid) link(chain []int, reversed bool) {
	for i, b := range chain[1:] {
		a := chain[i]
		loose := reversed && (g.isNode(a) || g.isNode(b))
		g.vertices[a].links[right] = append(g.vertices[a].links[right], link{b, loose})
		g.vertices[b].links[left] = append(g.vertices[b].links[left], link{a, loose})
	}
}

func (g *grid) isNode(v int) bool { return v < len(g.Nodes) }

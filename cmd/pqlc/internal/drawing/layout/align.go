package layout

import (
	"math"
	"slices"
)

// align gives each vertex its height. It lines vertices up with their median
// neighbours in four ways, from either side and from above or below, and takes
// the mean of the middle two, which keeps both the order and the spacing.
func (g *grid) align() {
	blocked := g.linksAcrossLongEdges()
	var ways [4][]float64
	for i := range ways {
		side, upwards := i%2, i >= 2
		ways[i] = g.compact(g.blocks(side, upwards, blocked), upwards)
	}
	if len(g.vertices) == 0 {
		return
	}
	narrowest := slices.MinFunc(ways[:], func(a, b []float64) int {
		return int(slices.Max(a) - slices.Min(a) - slices.Max(b) + slices.Min(b))
	})
	var shifts [4]float64
	for i, way := range ways {
		shifts[i] = slices.Min(narrowest) - slices.Min(way)
		if i >= 2 {
			shifts[i] = slices.Max(narrowest) - slices.Max(way)
		}
	}
	for v := range g.vertices {
		var ys [4]float64
		for i := range ys {
			ys[i] = ways[i][v] + shifts[i]
		}
		slices.Sort(ys[:])
		g.vertices[v].y = (ys[1] + ys[2]) / 2
	}
}

// A pair is two vertices, the lesser first.
type pair [2]int

func pairOf(a, b int) pair { return pair{min(a, b), max(a, b)} }

// linksAcrossLongEdges finds the links that must give way for long edges to be straight.
func (g *grid) linksAcrossLongEdges() map[pair]bool {
	blocked := map[pair]bool{}
	for _, layer := range g.layers {
		from, above := 0, 0
		for i, v := range layer {
			below := math.MaxInt
			if !g.isNode(v) && !g.isNode(g.vertices[v].links[left][0].to) {
				below = g.vertices[g.vertices[v].links[left][0].to].position
			} else if i < len(layer)-1 {
				continue
			}
			for _, w := range layer[from : i+1] {
				for _, l := range g.vertices[w].links[left] {
					if at := g.vertices[l.to].position; (at < above || at > below) && (g.isNode(w) || g.isNode(l.to)) {
						blocked[pairOf(w, l.to)] = true
					}
				}
			}
			from, above = i+1, below
		}
	}
	return blocked
}

// blocks joins vertices into straight lines that do not cross, and returns the first vertex of each one's line.
func (g *grid) blocks(side int, upwards bool, blocked map[pair]bool) (roots []int) {
	place := func(v int) int {
		if upwards {
			return -g.vertices[v].position
		}
		return g.vertices[v].position
	}
	roots = make([]int, len(g.vertices))
	for _, layer := range g.layersFrom(side) {
		taken := math.MinInt
		for _, v := range inOrder(layer, upwards) {
			roots[v] = v
			var neighbours []int
			for _, l := range g.vertices[v].links[side] {
				if !l.loose {
					neighbours = append(neighbours, l.to)
				}
			}
			if len(neighbours) == 0 {
				continue
			}
			slices.SortFunc(neighbours, func(a, b int) int { return place(a) - place(b) })
			for _, median := range neighbours[(len(neighbours)-1)/2 : len(neighbours)/2+1] {
				if place(median) > taken && !blocked[pairOf(v, median)] {
					roots[v], taken = roots[median], place(median)
					break
				}
			}
		}
	}
	return roots
}

func inOrder(layer []int, upwards bool) []int {
	if upwards {
		layer = slices.Clone(layer)
		slices.Reverse(layer)
	}
	return layer
}

// compact packs the blocks against the top or bottom, then lets each close up to the blocks beyond it.
func (g *grid) compact(roots []int, upwards bool) []float64 {
	type spacing struct {
		block    int
		distance float64
	}
	before, beyond := make([][]spacing, len(roots)), make([][]spacing, len(roots))
	for _, layer := range g.layers {
		layer = inOrder(layer, upwards)
		for i := 1; i < len(layer); i++ {
			a, b, distance := roots[layer[i-1]], roots[layer[i]], g.distance(layer[i-1], layer[i])
			before[b], beyond[a] = append(before[b], spacing{a, distance}), append(beyond[a], spacing{b, distance})
		}
	}
	at, placed := make([]float64, len(roots)), make([]bool, len(roots))
	var order []int
	var pack func(block int) float64
	pack = func(block int) float64 {
		if !placed[block] {
			placed[block] = true
			for _, s := range before[block] {
				at[block] = max(at[block], pack(s.block)+s.distance)
			}
			order = append(order, block)
		}
		return at[block]
	}
	for _, root := range roots {
		pack(root)
	}
	for _, block := range slices.Backward(order) {
		for i, s := range beyond[block] {
			if limit := at[s.block] - s.distance; i == 0 || limit < at[block] {
				at[block] = limit
			}
		}
	}
	ys := make([]float64, len(roots))
	for v, root := range roots {
		ys[v] = at[root]
		if upwards {
			ys[v] = -ys[v]
		}
	}
	return ys
}

// distance is the least one between the centres of two neighbours in a layer.
func (g *grid) distance(a, b int) float64 {
	gap := g.Gap.Y
	if !g.isNode(a) && !g.isNode(b) {
		gap *= 0.6
	}
	return (g.vertices[a].room.Y+g.vertices[b].room.Y)/2 + gap
}

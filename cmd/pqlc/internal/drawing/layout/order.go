package layout

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// sweeps is the number of passes over the layers. More than ten seldom remove further crossings.
const sweeps = 12

// order sorts the layers so that few links cross. It tries a start from each
// side, since a process may fan out or in, and keeps the best order it meets.
func (g *grid) order(ctx context.Context) error {
	var best [][]int
	least := math.MaxInt
	for _, side := range [...]int{left, right} {
		g.seed(side)
		for sweep := 0; sweep < sweeps && least > 0; sweep++ {
			if err := ctx.Err(); err != nil {
				return err
			}
			if crossings := g.crossings(); crossings < least {
				least, best = crossings, best[:0]
				for _, layer := range g.layers {
					best = append(best, slices.Clone(layer))
				}
			}
			g.sweep((side + sweep) % 2)
			g.swapNeighbours(sweep%4 >= 2)
		}
	}
	g.layers = best
	for _, layer := range g.layers {
		g.number(layer)
	}
	return nil
}

// seed fills the layers depth first from one side, which draws a tree without crossings.
func (g *grid) seed(side int) {
	g.layers = nil
	seen := make([]bool, len(g.vertices))
	var visit func(v int)
	visit = func(v int) {
		if seen[v] {
			return
		}
		seen[v] = true
		at := &g.vertices[v]
		for len(g.layers) <= at.layer {
			g.layers = append(g.layers, nil)
		}
		at.position, g.layers[at.layer] = len(g.layers[at.layer]), append(g.layers[at.layer], v)
		for _, l := range at.links[1-side] {
			visit(l.to)
		}
	}
	for v := range g.Nodes {
		if len(g.vertices[v].links[side]) == 0 {
			visit(v)
		}
	}
}

func (g *grid) number(layer []int) {
	for position, v := range layer {
		g.vertices[v].position = position
	}
}

// layersFrom returns the layers, starting at one side.
func (g *grid) layersFrom(side int) [][]int {
	layers := slices.Clone(g.layers)
	if side == right {
		slices.Reverse(layers)
	}
	return layers
}

// sweep sorts each layer by the mean position of the neighbours on one side.
// A vertex without any stays where it is.
func (g *grid) sweep(side int) {
	mean := make([]float64, len(g.vertices))
	for _, layer := range g.layersFrom(side) {
		var moving, places []int
		for place, v := range layer {
			links := g.vertices[v].links[side]
			for _, l := range links {
				mean[v] += float64(g.vertices[l.to].position) / float64(len(links))
			}
			if len(links) > 0 {
				moving, places = append(moving, v), append(places, place)
			}
		}
		slices.SortStableFunc(moving, func(a, b int) int { return cmp.Compare(mean[a], mean[b]) })
		for i, place := range places {
			layer[place] = moving[i]
		}
		g.number(layer)
	}
}

// swapNeighbours exchanges adjacent vertices where that saves crossings. On request it
// also does so where their number stays the same, which gets a search out of a dead end.
func (g *grid) swapNeighbours(onTies bool) {
	const passes = 4
	for range passes {
		for _, layer := range g.layers {
			for i := 1; i < len(layer); i++ {
				a, b := layer[i-1], layer[i]
				now, swapped := g.crossingsOf(a, b), g.crossingsOf(b, a)
				if swapped < now || onTies && now > 0 && swapped == now {
					layer[i-1], layer[i] = b, a
					g.vertices[a].position, g.vertices[b].position = i, i-1
				}
			}
		}
	}
}

// crossingsOf counts the crossings among the links of two vertices, with the first above the second.
func (g *grid) crossingsOf(upper, lower int) (count int) {
	for side, links := range g.vertices[upper].links {
		for _, a := range links {
			for _, b := range g.vertices[lower].links[side] {
				if g.vertices[a.to].position > g.vertices[b.to].position {
					count++
				}
			}
		}
	}
	return count
}

// crossings counts all crossings, with a Fenwick tree of the link ends met so far.
func (g *grid) crossings() (count int) {
	for i := 1; i < len(g.layers); i++ {
		width := len(g.layers[i])
		ends := make([]int, width+1) // indexed from the bottom, so that a prefix is the ends further down
		for _, v := range g.layers[i-1] {
			links := g.vertices[v].links[right]
			for _, l := range links {
				for k := width - g.vertices[l.to].position - 1; k > 0; k &= k - 1 {
					count += ends[k]
				}
			}
			for _, l := range links {
				for k := width - g.vertices[l.to].position; k <= width; k += k & -k {
					ends[k]++
				}
			}
		}
	}
	return count
}

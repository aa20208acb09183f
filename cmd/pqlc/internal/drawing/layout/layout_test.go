package layout

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

func boxes(n int, edges ...Edge) Graph {
	g := Graph{Edges: edges, Gap: Point{30, 20}}
	for range n {
		g.Nodes = append(g.Nodes, Node{Size: Point{40, 40}})
	}
	return g
}

func arrange(t testing.TB, g Graph) Layout {
	t.Helper()
	l, err := Arrange(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestAChoiceIsSymmetric(t *testing.T) {
	l := arrange(t, boxes(5, Edge{0, 1}, Edge{1, 2}, Edge{1, 3}, Edge{2, 4}, Edge{3, 4}))
	want := []Point{{20, 50}, {90, 50}, {165, 20}, {165, 80}, {240, 50}}
	if !reflect.DeepEqual(l.Centres, want) || l.Size != (Point{260, 100}) {
		t.Errorf("the layout is %v, want the centres %v", l, want)
	}
}

func TestRanks(t *testing.T) {
	// A loop from 3 back to 1, and a second start that joins at the end.
	got := Ranks(boxes(7, Edge{0, 1}, Edge{1, 2}, Edge{2, 3}, Edge{3, 1}, Edge{3, 4}, Edge{5, 6}, Edge{6, 4}))
	if want := []int{0, 1, 2, 3, 4, 2, 3}; !reflect.DeepEqual(got, want) {
		t.Errorf("the ranks are %v, want %v", got, want)
	}
}

// nested returns a process of random blocks, with its edges in random order.
func nested(r *rand.Rand, steps int) Graph {
	edges, n := []Edge{{0, 1}}, 2
	for range steps {
		i := r.IntN(len(edges))
		e := edges[i]
		edges = append(edges, Edge{e.From, n}, Edge{n, e.To})
		if r.IntN(3) > 0 {
			edges = append(edges[:i], edges[i+1:]...)
		}
		n++
	}
	r.Shuffle(len(edges), func(i, k int) { edges[i], edges[k] = edges[k], edges[i] })
	return boxes(n, edges...)
}

func TestNestedBlocksDoNotCross(t *testing.T) {
	for seed := range uint64(200) {
		graph := nested(rand.New(rand.NewPCG(seed, 0)), 30)
		l := arrange(t, graph)
		for i, a := range l.Routes {
			for _, b := range l.Routes[:i] {
				if cross(a, b) {
					t.Fatalf("seed %d: %v crosses %v", seed, a, b)
				}
			}
		}
	}
}

func cross(a, b []Point) bool {
	side := func(p, q, r Point) float64 { return (q.X-p.X)*(r.Y-p.Y) - (q.Y-p.Y)*(r.X-p.X) }
	for i := 1; i < len(a); i++ {
		for k := 1; k < len(b); k++ {
			if side(a[i-1], a[i], b[k-1])*side(a[i-1], a[i], b[k]) < -1e-6 && side(b[k-1], b[k], a[i-1])*side(b[k-1], b[k], a[i]) < -1e-6 {
				return true
			}
		}
	}
	return false
}

func tangle(r *rand.Rand) Graph {
	g := Graph{Gap: Point{30, 20}, Square: r.IntN(2) == 0}
	for range 1 + r.IntN(20) {
		g.Nodes = append(g.Nodes, Node{Size: Point{10 + 100*r.Float64(), 10 + 60*r.Float64()}, Junction: r.IntN(3) == 0})
	}
	for range r.IntN(2 * len(g.Nodes)) {
		g.Edges = append(g.Edges, Edge{r.IntN(len(g.Nodes)), r.IntN(len(g.Nodes))})
	}
	return g
}

func TestAnyGraphIsDrawnCleanly(t *testing.T) {
	for seed := range uint64(500) {
		g := tangle(rand.New(rand.NewPCG(seed, 1)))
		l := arrange(t, g)
		// outside is how far a point is from a node's box, and negative within it.
		outside := func(p Point, node int) float64 {
			return max(math.Abs(p.X-l.Centres[node].X)-g.Nodes[node].Size.X/2, math.Abs(p.Y-l.Centres[node].Y)-g.Nodes[node].Size.Y/2)
		}
		const tiny = 1e-6
		for a, centre := range l.Centres {
			for b, other := range l.Centres[:a] {
				if math.Abs(centre.X-other.X) < (g.Nodes[a].Size.X+g.Nodes[b].Size.X)/2+g.Gap.X-tiny &&
					math.Abs(centre.Y-other.Y) < (g.Nodes[a].Size.Y+g.Nodes[b].Size.Y)/2+g.Gap.Y-tiny {
					t.Fatalf("seed %d: nodes %d and %d are too close", seed, a, b)
				}
			}
		}
		for i, route := range l.Routes {
			if math.Abs(outside(route[0], g.Edges[i].From)) > tiny || math.Abs(outside(route[len(route)-1], g.Edges[i].To)) > tiny {
				t.Fatalf("seed %d: route %v does not join its nodes", seed, route)
			}
			for k, to := range route[1:] {
				from := route[k]
				if g.Square && math.Abs(from.X-to.X) > tiny && math.Abs(from.Y-to.Y) > tiny {
					t.Fatalf("seed %d: route %v is not square", seed, route)
				}
				for share := 0.0; share <= 1; share += 1.0 / 32 {
					for node := range g.Nodes {
						if outside(Point{from.X + share*(to.X-from.X), from.Y + share*(to.Y-from.Y)}, node) < -tiny {
							t.Fatalf("seed %d: route %v runs through node %d", seed, route, node)
						}
					}
				}
			}
		}
		if !reflect.DeepEqual(l, arrange(t, g)) {
			t.Fatalf("seed %d: a second layout differs", seed)
		}
	}
}

func TestLimits(t *testing.T) {
	if l := arrange(t, Graph{}); l.Size != (Point{}) {
		t.Errorf("an empty graph has the size %v", l.Size)
	}
	const n = 1000
	g := boxes(n)
	for i := 1; i < n; i++ {
		g.Edges = append(g.Edges, Edge{i - 1, i}, Edge{0, i})
	}
	if _, err := Arrange(t.Context(), g); !errors.Is(err, ErrTooLarge) {
		t.Errorf("half a million waypoints give the error %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Arrange(ctx, boxes(1)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled layout gives the error %v", err)
	}
}

func BenchmarkArrange(b *testing.B) {
	g := nested(rand.New(rand.NewPCG(1, 2)), 2000)
	for b.Loop() {
		arrange(b, g)
	}
}

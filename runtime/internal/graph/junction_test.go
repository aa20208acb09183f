package graph

import (
	"maps"
	"slices"
	"testing"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

type costing int

func (c costing) Cost() int                               { return int(c) }
func (costing) Sweeps() bool                              { return false }
func (costing) Run(*scan.Worker, []uint32, []uint8) error { return nil }

func newBuilder(models int) *Builder {
	return &Builder{models: models, rewrites: Rewrites{true, true, true}, nodes: []Node{{size: models}}}
}

func TestCheapAndSelectiveOperandsRunFirst(t *testing.T) {
	b := newBuilder(10_000)
	few, many := b.Range(index.Range{End: 10}), b.Range(index.Range{End: 9000})
	search := b.Filter(b.Range(index.Range{End: 50}), costing(scan.SearchCost))
	read := b.Filter(b.Range(index.Range{End: 1000}), costing(scan.CellCost))

	and := b.And(search, many, read, few, many)
	if got, want := b.nodes[and.Node()].Args, []Ref{few, many, read, search}; !slices.Equal(got, want) {
		t.Errorf("AND runs %v, want %v", got, want)
	}
	// What leaves few models undecided in an OR is a large set.
	or := b.Or(few, search, many)
	if got, want := b.nodes[or.Node()].Args, []Ref{many.Not(), few.Not(), search.Not()}; !or.Negated() || !slices.Equal(got, want) {
		t.Errorf("OR runs %v, want %v", got, want)
	}
}

func TestConstantsFold(t *testing.T) {
	b := newBuilder(100)
	some := b.Range(index.Range{End: 10})
	got := []Ref{b.And(), b.Or(), b.And(some, All), b.And(some, None), b.Or(some, All), b.Or(None, some), b.Filter(None, costing(1))}
	if want := []Ref{All, None, some, None, All, some, None}; !slices.Equal(got, want) || len(b.nodes) != 2 {
		t.Errorf("got %v with %d nodes, want %v", got, len(b.nodes), want)
	}
}

func TestOnlyNodesThatTheRootUsesTwiceAreShared(t *testing.T) {
	b := newBuilder(100)
	x, y, z := b.Range(index.Range{End: 10}), b.Range(index.Range{End: 20}), b.Range(index.Range{End: 30})
	b.And(y, z) // unused
	g := b.Graph(b.Or(b.And(x, y), b.And(x.Not(), z)))
	shared := map[int]bool{}
	for _, n := range g.Nodes {
		if n.Kind == Range {
			shared[n.Range.End] = n.Shared
		}
	}
	if !maps.Equal(shared, map[int]bool{10: true, 20: false, 30: false}) {
		t.Errorf("got %+v", g.Nodes)
	}
	if len(g.Nodes) != 6 || g.Root.Node() != 6 {
		t.Errorf("got %d nodes and the root %d, want the six that the root needs", len(g.Nodes), g.Root.Node())
	}
}

package statespace

import (
	"slices"
	"testing"
)

func TestEdgesKeepTheirNodesAcrossBlocks(t *testing.T) {
	const block = 1 << blockBits
	var g Graph
	for _, degrees := range [][]int{
		{block - 2, 5, 0, 3, 2*block + 7, 0, 1},
		{0, block, 0, 4}, // reuses the memory
	} {
		g.Clear()
		want := make([][]Edge, len(degrees))
		for node, degree := range degrees {
			for i := range degree {
				want[node] = append(want[node], Edge{int32(i), int32(node)})
				g.AddEdge(want[node][i])
			}
			g.CloseNode()
		}
		for node := range want {
			if !slices.Equal(g.Out(int32(node)), want[node]) {
				t.Errorf("degrees %v: node %d has other edges", degrees, node)
			}
		}
	}
}

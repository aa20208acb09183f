package relations

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/bits-and-blooms/bitset"
)

// BenchmarkPass finds the labels ahead of each node of a graph without cycles,
// with a word for each node and block, and with a library set for each node.
func BenchmarkPass(b *testing.B) {
	const nodes = 1000
	type edge struct{ from, to, label int32 }
	for _, labels := range []int32{20, 128} {
		random := rand.New(rand.NewPCG(1, 2))
		var edges []edge // from the last node back, so that one sweep is enough
		for from := int32(nodes - 2); from >= 0; from-- {
			for range 2 {
				edges = append(edges, edge{from, from + 1 + random.Int32N(nodes-1-from), random.Int32N(labels)})
			}
		}
		width := int(labels+63) / 64
		words, sets := make([]uint64, width*nodes), make([]*bitset.BitSet, nodes)
		for node := range sets {
			sets[node] = bitset.New(uint(labels))
		}
		bits := make([]uint64, labels)
		withWords := func() {
			clear(words)
			for block := range width {
				for label := range labels { // as selectBlock does
					bits[label] = labelBit(label, block)
				}
				ahead := words[block*nodes:][:nodes]
				for _, e := range edges {
					ahead[e.from] |= ahead[e.to] | bits[e.label]
				}
			}
		}
		withSets := func() {
			for _, set := range sets {
				set.ClearAll()
			}
			for _, e := range edges {
				sets[e.from].Set(uint(e.label)).InPlaceUnion(sets[e.to])
			}
		}
		withWords()
		withSets()
		for node, set := range sets {
			for block, word := range set.Words() {
				if got := words[block*nodes+node]; got != word {
					b.Fatalf("node %d, block %d: words give %x, sets %x", node, block, got, word)
				}
			}
		}
		b.Run(fmt.Sprintf("labels=%d/words", labels), func(b *testing.B) {
			for b.Loop() {
				withWords()
			}
		})
		b.Run(fmt.Sprintf("labels=%d/bitset", labels), func(b *testing.B) {
			for b.Loop() {
				withSets()
			}
		})
	}
}

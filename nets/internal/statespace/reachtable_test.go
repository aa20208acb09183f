package statespace

import (
	"math/rand/v2"
	"testing"

	"github.com/bits-and-blooms/bitset"
)

// BenchmarkBitRow weighs a step of a tabulated estimate, for a net of 256 moves and as many places, against the library.
func BenchmarkBitRow(b *testing.B) {
	const moves, moveWords, rowWords = 256, 4, 13
	random, rows := rand.New(rand.NewPCG(1, 1)), make(bitRow, moves*rowWords)
	for i := range rows {
		rows[i] = random.Uint64() & random.Uint64() & random.Uint64()
	}
	all, unpropagated := make(bitRow, rowWords), make(bitRow, moveWords)
	b.Run("words", func(b *testing.B) {
		for i := int32(0); b.Loop(); i = (i + 1) % moves {
			unpropagated.remove(i)
			if row := rows.part(i, rowWords); !unpropagated.meets(row) {
				all.join(row)
			}
		}
	})
	b.Run("library", func(b *testing.B) {
		all, unpropagated := bitset.From(all), bitset.From(unpropagated)
		for i := int32(0); b.Loop(); i = (i + 1) % moves {
			unpropagated.Clear(uint(i))
			if row := rows.part(i, rowWords); unpropagated.IntersectionCardinality(bitset.From(row[:moveWords])) == 0 {
				all.InPlaceUnion(bitset.From(row))
			}
		}
	})
}

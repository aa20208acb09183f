package relations

import (
	"math/bits"

	"github.com/bits-and-blooms/bitset"
	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A matrix is a square of bits: bit y of row x says that a fact holds for (x, y).
// Each row is a whole number of words, which the passes write directly.
type matrix struct {
	words []uint64
	width int // words in a row
}

func (m matrix) word(x int32, block int) *uint64 { return &m.words[int(x)*m.width+block] }

// bits views the whole matrix as one set.
func (m matrix) bits() *bitset.BitSet { return labelSet(m.words) }

// row views the labels that x is related to.
func (m matrix) row(x int32) *bitset.BitSet { return labelSet(m.words[int(x)*m.width:][:m.width]) }

func (m matrix) has(x, y int32) bool { return m.row(x).Test(uint(y)) }

func (m matrix) put(x, y int32, holds bool) { m.row(x).SetTo(uint(y), holds) }

// labelSet views words as a set. It is inlined, so that a view is not allocated.
func labelSet(words []uint64) *bitset.BitSet {
	var set bitset.BitSet
	set.SetBitsetFrom(words)
	return &set
}

// addTransposed sets (y, x) in m for each (x, y) in from, which may be m itself.
// The bitset library has no transposition.
func (m matrix) addTransposed(from matrix, meter *statespace.Meter) {
	if m.width == 0 {
		return
	}
	size := int32(len(m.words) / m.width)
	for rows := 0; rows < m.width && meter.Work(512*m.width); rows++ {
		for columns := range m.width {
			var tile [64]uint64
			for i := range min(64, size-int32(64*rows)) {
				tile[i] = *from.word(int32(64*rows)+i, columns)
			}
			if tile == [64]uint64{} {
				continue
			}
			transpose(&tile)
			for i := range min(64, size-int32(64*columns)) {
				*m.word(int32(64*columns)+i, rows) |= tile[i]
			}
		}
	}
}

// transpose swaps the off-diagonal quarters of the tile, then of each quarter, and so on.
func transpose(tile *[64]uint64) {
	for size, low := 32, uint64(1<<32-1); size > 0; size, low = size/2, low^low<<(size/2) {
		for i := 0; i < 64; i = (i + size + 1) &^ size {
			differs := (tile[i]>>size ^ tile[i+size]) & low
			tile[i] ^= differs << size
			tile[i+size] ^= differs
		}
	}
}

// lowestLabel returns the first label in one word of a row.
func lowestLabel(block int, word uint64) int32 { return int32(64*block + bits.TrailingZeros64(word)) }

// labelBit returns the label's bit in one word of a row, or zero if it lies in another.
func labelBit(label int32, block int) uint64 {
	if int(label>>6) != block {
		return 0
	}
	return 1 << (label & 63)
}

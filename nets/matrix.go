package nets

import "math/bits"

// A matrix is a square of bits, laid out as in [Relations.Matrices].
type matrix struct {
	words []uint64
	width int // words in a row
}

func (m matrix) word(x int32, block int) *uint64 { return &m.words[int(x)*m.width+block] }

func (m matrix) has(x, y int32) bool { return *m.word(x, int(y/64))>>(y%64)&1 != 0 }

func (m matrix) put(x, y int32, holds bool) {
	word := m.word(x, int(y/64))
	if *word &^= 1 << (y % 64); holds {
		*word |= 1 << (y % 64)
	}
}

// addTransposed sets (y, x) in m for each (x, y) in from, which may be m itself.
func (m matrix) addTransposed(from matrix) {
	if m.width == 0 {
		return
	}
	size := int32(len(m.words) / m.width)
	// Going tile by tile keeps the words that are written in the cache.
	for block := range m.width {
		for x := range size {
			for rest := *from.word(x, block); rest != 0; rest &= rest - 1 {
				*m.word(lowestLabel(block, rest), int(x/64)) |= 1 << (x % 64)
			}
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

package nets

import "math/bits"

// A bitRow is a set of labels, or of the inputs of an OR-join.
type bitRow []uint64

func (s bitRow) add(i int)      { s[i/64] |= 1 << (i % 64) }
func (s bitRow) has(i int) bool { return s[i/64]>>(i%64)&1 != 0 }

func (s bitRow) addAll(other bitRow) {
	for i, word := range other {
		s[i] |= word
	}
}

func (s bitRow) meets(other bitRow) bool {
	for i, word := range s {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

func (s bitRow) any() bool { return s.meets(s) }

func (s bitRow) covers(other bitRow) bool {
	for i, word := range other {
		if word&^s[i] != 0 {
			return false
		}
	}
	return true
}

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
	if size <= fewLabels {
		for x := range size {
			for rest := from.words[x]; rest != 0; rest &= rest - 1 {
				m.words[lowestLabel(0, rest)] |= 1 << x
			}
		}
		return
	}
	for rows := range m.width {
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

// fewLabels is the size up to which moving single bits beats transposing a tile.
const fewLabels = 24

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

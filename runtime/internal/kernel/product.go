package kernel

import "math/bits"

// Matrices is a column of square bit matrices. That of model m is
// Words[Offsets[m]:Offsets[m+1]], with rows of 8, 16, 32 or 64 bits: the least that fit.
type Matrices struct {
	Offsets []int32
	Words   []uint64
}

// Product multiplies each model's matrix, or its complement, by a vector: bit x
// of dst[i] says whether row x of the matrix of models[i] meets vectors[i].
// masks[i] has a bit for each row, of which there are at most 64.
func Product(dst, vectors, masks []uint64, models []uint32, m Matrices, complement bool) {
	var flip uint64
	if complement {
		flip = ^flip
	}
	dst, vectors, masks = dst[:len(models)], vectors[:len(models)], masks[:len(models)]
	for i := 0; i < len(models); i++ {
		if i += productVectors(dst[i:], vectors[i:], masks[i:], models[i:], &m, flip); i < len(models) {
			matrix := m.Words[m.Offsets[models[i]]:m.Offsets[models[i]+1]]
			dst[i] = rowsMeeting(matrix, vectors[i], masks[i], flip)
		}
	}
}

// rowsMeeting tests all the rows of a word at once. The first multiplication
// copies the vector to each lane, and the second gathers a bit from each.
func rowsMeeting(matrix []uint64, vector, mask, flip uint64) (rows uint64) {
	switch {
	case mask < 1<<8:
		for _, word := range matrix {
			rows = nonZeroLanes((word^flip)&(vector*0x0101010101010101), 0x8080808080808080) >> 7 * lowBitOfEachByte >> 56
		}
	case mask < 1<<16:
		for i, word := range matrix {
			lanes := nonZeroLanes((word^flip)&(vector*0x0001000100010001), 0x8000800080008000)
			rows |= lanes >> 15 * 0x0001000200040008 >> 48 << (4 * i & 63)
		}
	case mask < 1<<32:
		for i, word := range matrix {
			lanes := nonZeroLanes((word^flip)&(vector*0x0000000100000001), 0x8000000080000000)
			rows |= (lanes>>31&1 | lanes>>62) << (2 * i & 63)
		}
	default:
		for i, word := range matrix {
			rows |= nonZeroLanes((word^flip)&vector, 1<<63) >> 63 << (i & 63)
		}
	}
	return rows & mask
}

// nonZeroLanes returns the top bit of each lane that has any bit set.
func nonZeroLanes(word, tops uint64) uint64 { return (word&^tops + ^tops | word) & tops }

// Rows sets dst[i] to the row of the matrix of models[i] that the lowest bit of
// vectors[i] names, or to zero if there is none.
func Rows(dst, vectors, masks []uint64, models []uint32, m Matrices) {
	dst, vectors, masks = dst[:len(models)], vectors[:len(models)], masks[:len(models)]
	for i, model := range models {
		dst[i] = 0
		if vectors[i] != 0 {
			start := bits.TrailingZeros64(vectors[i]) << bits.Len8(uint8(bits.Len64(masks[i])-1)|7)
			dst[i] = m.Words[int(m.Offsets[model])+start>>6] >> (start & 63) & masks[i]
		}
	}
}

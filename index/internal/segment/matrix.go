package segment

import (
	"math/bits"

	"github.com/bits-and-blooms/bitset"
)

// RowWords returns the words in a bit row over n labels.
func RowWords(n int) int { return max(1, (n+63)/64) }

// Stride returns the bits from one matrix row to the next in a model of n
// labels. It is 8, 16, 32 or a multiple of 64, so that rows are the lanes of
// a word or of a vector register.
func Stride(n int) int {
	if n > 32 {
		return (n + 63) &^ 63
	}
	return 1 << bits.Len(uint(max(n, 8)-1))
}

func matrixWords(n int) int { return (n*Stride(n) + 63) / 64 }

// factWords returns the words that a fact takes in a model of n labels.
func factWords(fact Fact, n int) int {
	if fact.Unary() {
		return RowWords(n)
	}
	return matrixWords(n)
}

// modelWords returns the words that all facts take in a model of n labels.
func modelWords(n int) int { return len(binaryFacts)*matrixWords(n) + len(unaryFacts)*RowWords(n) }

// appendPacked appends a matrix whose rows are whole words, at its stride.
func appendPacked(packed, rows []uint64, n int) []uint64 {
	stride := Stride(n)
	if stride >= 64 {
		return append(packed, rows...)
	}
	for x, row := range rows[:n] {
		if shift := x * stride % 64; shift == 0 {
			packed = append(packed, row)
		} else {
			packed[len(packed)-1] |= row << shift
		}
	}
	return packed
}

// unpack is the inverse of appendPacked.
func unpack(packed []uint64, n int) []uint64 {
	rows := make([]uint64, n*RowWords(n))
	stride := Stride(n)
	if stride >= 64 {
		copy(rows, packed)
		return rows
	}
	for x := range rows {
		rows[x] = packed[x*stride/64] >> (x * stride % 64) & (1<<stride - 1)
	}
	return rows
}

func bit(words []uint64, i int) bool { return bitset.From(words).Test(uint(i)) }

// Package kernel holds the loops over dense words. Each has a portable form
// and, on amd64, AVX2 and AVX-512 forms that are chosen when the program starts.
package kernel

import "math/bits"

// A level is a set of vector instructions.
type level uint8

const (
	portable level = iota
	avx2
	avx512
)

// active is the best level that the processor has. Tests lower it.
var active = detect()

// chunk is the number of words that a vector loop takes at a time.
const chunk = 16

// An operation combines two bitmaps.
type operation uint8

const (
	and operation = iota
	or
	andNot
)

// And sets dst to a & b. Here and below, dst may be one of the operands, and
// none of them may be shorter than it.
func And(dst, a, b []uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := combineVectors(and, dst, a, b); i < len(dst); i++ {
		dst[i] = a[i] & b[i]
	}
}

// Or sets dst to a | b.
func Or(dst, a, b []uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := combineVectors(or, dst, a, b); i < len(dst); i++ {
		dst[i] = a[i] | b[i]
	}
}

// AndNot sets dst to a &^ b.
func AndNot(dst, a, b []uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := combineVectors(andNot, dst, a, b); i < len(dst); i++ {
		dst[i] = a[i] &^ b[i]
	}
}

// CountAnd returns the number of bits in a & b.
func CountAnd(a, b []uint64) int {
	b = b[:len(a)]
	count, i := countAndVectors(a, b)
	for ; i < len(a); i++ {
		count += bits.OnesCount64(a[i] & b[i])
	}
	return count
}

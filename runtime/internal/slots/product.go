package slots

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// product multiplies each model's matrix of a term by its vector. A term of
// one fact is a stored matrix or its complement. Any other is derived first.
func (b *block) product(dst, vectors []uint64, term predicate.Term) {
	matrices, models, complement := b.matrices(term[0].Fact), b.models, term[0].Negated
	if len(term) > 1 || term[0].Of == ir.YX {
		matrices, models, complement = b.derive(term), counting[:len(models)], false
	}
	if b.width == 1 {
		kernel.Product(dst, vectors, b.register(All), models, matrices, complement)
		return
	}
	matrix, flip := matrices.Words[matrices.Offsets[models[0]]:matrices.Offsets[models[0]+1]], ones(complement)
	clear(dst)
	for x := range len(matrix) / b.width {
		var meets uint64
		for i, word := range b.of(matrix, x) {
			meets |= (word ^ flip) & vectors[i]
		}
		dst[x>>6] |= (meets | -meets) >> 63 << (x & 63)
	}
}

// derive returns the conjunction of a term's matrices for the block's models,
// numbered from zero. All matrices of one model have the same layout.
func (b *block) derive(term predicate.Term) kernel.Matrices {
	derived := &b.Matrices
	derived.Offsets, derived.Words = append(derived.Offsets[:0], 0), derived.Words[:0]
	for _, model := range b.models {
		view := b.View(model)
		start, size := len(derived.Words), len(view.Words(term[0].Fact))
		derived.Words = slices.Grow(derived.Words, size)[:start+size]
		derived.Offsets = append(derived.Offsets, int32(start+size))
		matrix := derived.Words[start:]
		bitset.From(matrix).SetAll()
		for _, literal := range term {
			flip := ones(literal.Negated)
			words := view.Words(literal.Fact)
			if literal.Of == ir.YX {
				words = b.transpose(words, index.Stride(len(view.Labels)))
			}
			for i, word := range words {
				matrix[i] &= word ^ flip
			}
		}
	}
	return *derived
}

// transpose returns a matrix with its rows and columns swapped, until the next call.
func (b *block) transpose(matrix []uint64, stride int) []uint64 {
	b.Transposed = slices.Grow(b.Transposed[:0], len(matrix))[:len(matrix)]
	swapped := bitset.From(b.Transposed).ClearAll()
	for at := range bitset.From(matrix).EachSet() {
		swapped.Set(at%uint(stride)*uint(stride) + at/uint(stride))
	}
	return b.Transposed
}

// counting numbers the models of the largest block.
var counting = func() (numbers [scan.BlockModels]uint32) {
	kernel.Iota(numbers[:], 0)
	return numbers
}()

func ones(set bool) uint64 {
	if set {
		return ^uint64(0)
	}
	return 0
}

//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func detect() level {
	switch x86 := &cpu.X86; {
	case x86.HasAVX512F && x86.HasAVX512BW && x86.HasAVX512VL && x86.HasAVX512VPOPCNTDQ:
		return avx512
	case x86.HasAVX2:
		return avx2
	}
	return portable
}

// combineVectors handles as many whole chunks as there are, and returns the words done.
func combineVectors(op operation, dst, a, b []uint64) (done int) {
	done = len(dst) &^ (chunk - 1)
	switch {
	case done == 0 || active == portable:
		return 0
	case active == avx512:
		combineAVX512(op, &dst[0], &a[0], &b[0], done)
	default:
		combineAVX2(op, &dst[0], &a[0], &b[0], done)
	}
	return done
}

func countAndVectors(a, b []uint64) (count, done int) {
	done = len(a) &^ (chunk - 1)
	switch {
	case done == 0 || active == portable:
		return 0, 0
	case active == avx512:
		return countAndAVX512(&a[0], &b[0], done), done
	}
	return countAndAVX2(&a[0], &b[0], done), done
}

// productVectors stops at the first model that has more than 32 rows, or whose
// matrix is not followed by enough words to load two whole registers.
func productVectors(dst, vectors, masks []uint64, models []uint32, m *Matrices, flip uint64) (done int) {
	if active != avx512 || len(m.Words) < chunk {
		return 0
	}
	return productAVX512(&dst[0], &vectors[0], &masks[0], models, m.Offsets, m.Words[:len(m.Words)-chunk+1], flip)
}

//go:noescape
func combineAVX2(op operation, dst, a, b *uint64, words int)

//go:noescape
func combineAVX512(op operation, dst, a, b *uint64, words int)

//go:noescape
func countAndAVX2(a, b *uint64, words int) int

//go:noescape
func countAndAVX512(a, b *uint64, words int) int

//go:noescape
func productAVX512(dst, vectors, masks *uint64, models []uint32, offsets []int32, starts []uint64, flip uint64) int

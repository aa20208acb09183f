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

//go:noescape
func combineAVX2(op operation, dst, a, b *uint64, words int)

//go:noescape
func combineAVX512(op operation, dst, a, b *uint64, words int)

//go:noescape
func countAndAVX2(a, b *uint64, words int) int

//go:noescape
func countAndAVX512(a, b *uint64, words int) int

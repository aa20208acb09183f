//go:build !purego

package kernel

// The loops over slots have only an AVX-512 form, since they need its mask
// registers. Each returns the number of elements done, and leaves the rest to
// the portable loop. Those that follow offsets check them first.

// maxSlots is the most labels, and matrix words, of a model that fits a word.
// The loops load so many, and therefore stop that far from the end of a column.
const maxSlots = 64

func productVectors(dst, vectors, masks []uint64, models []uint32, m *Matrices, flip uint64) (done int) {
	if active != avx512 || len(m.Words) < maxSlots {
		return 0
	}
	return productAVX512(&dst[0], &vectors[0], &masks[0], models, m.Offsets, m.Words[:len(m.Words)-maxSlots], flip)
}

func findVectors(dst, masks []uint64, models []uint32, s *Slots, label uint32) (done int) {
	if active != avx512 || len(s.Labels) < maxSlots {
		return 0
	}
	return findAVX512(&dst[0], &masks[0], models, s.Offsets, s.Labels[:len(s.Labels)-maxSlots], label)
}

func masksVectors(dst []uint64, offsets []int32) (done int) {
	if active != avx512 || len(dst) < chunk {
		return 0
	}
	return masksAVX512(&dst[0], &offsets[0], len(dst)&^(chunk-1))
}

func nonZeroVectors(flags []uint8, words []uint64) (done int) {
	if done = len(words) &^ (chunk - 1); active != avx512 || done == 0 {
		return 0
	}
	nonZeroAVX512(&flags[0], &words[0], done)
	return done
}

func iotaVectors(positions []uint32, first uint32) (done int) {
	if done = len(positions) &^ (chunk - 1); active != avx512 || done == 0 {
		return 0
	}
	iotaAVX512(&positions[0], &lanes, done, first)
	return done
}

var lanes = [chunk]uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

//go:noescape
func productAVX512(dst, vectors, masks *uint64, models []uint32, offsets []int32, starts []uint64, flip uint64) int

//go:noescape
func findAVX512(dst, masks *uint64, models []uint32, offsets []int32, starts []uint32, label uint32) int

//go:noescape
func masksAVX512(dst *uint64, offsets *int32, models int) int

//go:noescape
func nonZeroAVX512(flags *uint8, words *uint64, count int)

//go:noescape
func iotaAVX512(positions *uint32, lanes *[chunk]uint32, count int, first uint32)

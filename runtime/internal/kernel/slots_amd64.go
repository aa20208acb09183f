//go:build !purego

package kernel

// Each vector loop over slots returns the number of elements done, and leaves
// the rest to the portable loop. Those that follow offsets check them first.

// maxSlots is the most labels, and matrix words, of a model that fits a word.
// The loops load so many, and therefore stop that far from the end of a column.
const maxSlots = 64

func productVectors(dst, vectors, masks []uint64, models []uint32, m *Matrices, flip uint64) (done int) {
	if active == portable || len(m.Words) < maxSlots {
		return 0
	}
	starts := m.Words[:len(m.Words)-maxSlots]
	if active == avx512 {
		return productAVX512(&dst[0], &vectors[0], &masks[0], models, m.Offsets, starts, flip)
	}
	return productAVX2(&dst[0], &vectors[0], &masks[0], models, m.Offsets, starts, flip)
}

func findVectors(dst, masks []uint64, models []uint32, s *Slots, label uint32) (done int) {
	if active == portable || len(s.Labels) < maxSlots {
		return 0
	}
	starts := s.Labels[:len(s.Labels)-maxSlots]
	if active == avx512 {
		return findAVX512(&dst[0], &masks[0], models, s.Offsets, starts, label)
	}
	return findAVX2(&dst[0], &masks[0], models, s.Offsets, starts, label)
}

func masksVectors(dst []uint64, offsets []int32) (done int) {
	switch whole := len(dst) &^ (chunk - 1); {
	case whole == 0 || active == portable:
		return 0
	case active == avx512:
		return masksAVX512(&dst[0], &offsets[0], whole)
	default:
		return masksAVX2(&dst[0], &offsets[0], whole)
	}
}

func nonZeroVectors(flags []uint8, words []uint64) (done int) {
	switch done = len(words) &^ (chunk - 1); {
	case done == 0 || active == portable:
		return 0
	case active == avx512:
		nonZeroAVX512(&flags[0], &words[0], done)
	default:
		nonZeroAVX2(&flags[0], &words[0], done)
	}
	return done
}

func iotaVectors(positions []uint32, first uint32) (done int) {
	switch done = len(positions) &^ (chunk - 1); {
	case done == 0 || active == portable:
		return 0
	case active == avx512:
		iotaAVX512(&positions[0], &lanes, done, first)
	default:
		iotaAVX2(&positions[0], &lanes, done, first)
	}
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

//go:noescape
func productAVX2(dst, vectors, masks *uint64, models []uint32, offsets []int32, starts []uint64, flip uint64) int

//go:noescape
func findAVX2(dst, masks *uint64, models []uint32, offsets []int32, starts []uint32, label uint32) int

//go:noescape
func masksAVX2(dst *uint64, offsets *int32, models int) int

//go:noescape
func nonZeroAVX2(flags *uint8, words *uint64, count int)

//go:noescape
func iotaAVX2(positions *uint32, lanes *[chunk]uint32, count int, first uint32)

//go:build !purego

package kernel

// The loops over two lists have one vector form, for AVX2. A window is 64 bytes.
// The last one of a list overlaps the one before, and a shorter list is padded with
// its last element, so no loop reads past a list.
const (
	listedWindow = 16
	valuesWindow = 32
)

// With AVX-512, 32 models at a time can be looked up in a window of 64 values.
// That pays up to searchRatio values to a model: see BenchmarkKeepValues.
const searchRatio = 8

func keepListedVectors(dst, models, others []uint32, flip int) (kept int, ok bool) {
	if active == portable || len(models) == 0 || len(others) == 0 || len(models)*skipRatio*listedWindow < len(others) {
		return 0, false
	}
	var window [listedWindow]uint32
	kept, _ = keepListedAVX2(&dst[0], models, padded(window[:], others), flip)
	return kept, true
}

func keepValuesVectors(dst, models []uint32, base uint32, values []uint16, flip int) (kept, read int, ok bool) {
	if active == portable || len(models) == 0 || len(values) == 0 {
		return 0, 0, false
	}
	if enough := len(values) / searchRatio; active == avx512 && enough < len(models) && models[enough] <= base|0xffff {
		kept, read = searchValuesAVX512(&dst[0], models, values, flip, base)
		return kept, read, true
	}
	var window [valuesWindow]uint16
	kept, read = keepValuesAVX2(&dst[0], models, padded(window[:], values), flip, base)
	return kept, read, true
}

// keepSetVectors takes 16 models at a time, as long as all are within the bitmap.
func keepSetVectors(dst, models []uint32, base uint32, words []uint64, flip int) (kept, read int) {
	if active != avx512 || len(models) < 16 {
		return 0, 0
	}
	return keepSetAVX512(&dst[0], models, words, flip, base)
}

func padded[T uint16 | uint32](window, list []T) []T {
	if len(list) >= len(window) {
		return list
	}
	for i := copy(window, list); i < len(window); i++ {
		window[i] = list[len(list)-1]
	}
	return window
}

func widenVectors(models []uint32, base uint32, values []uint16) (done int) {
	if active == portable || len(values) < 8 {
		return 0
	}
	widenAVX2(&models[0], values, base)
	return len(values)
}

//go:noescape
func keepListedAVX2(dst *uint32, models, others []uint32, flip int) (kept, read int)

//go:noescape
func keepValuesAVX2(dst *uint32, models []uint32, values []uint16, flip int, base uint32) (kept, read int)

//go:noescape
func searchValuesAVX512(dst *uint32, models []uint32, values []uint16, flip int, base uint32) (kept, read int)

//go:noescape
func keepSetAVX512(dst *uint32, models []uint32, words []uint64, flip int, base uint32) (kept, read int)

//go:noescape
func widenAVX2(models *uint32, values []uint16, base uint32)

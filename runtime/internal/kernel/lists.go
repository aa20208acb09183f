package kernel

import (
	"slices"
	"unsafe"
)

// This file intersects sorted lists. Each element of one list is compared at
// once with a whole window of the other, which moves on when the element is
// past its end. That takes two cycles an element and one a window, where a
// merge takes a mispredicted branch for every few elements of both. The shorter
// list should be the first.
//
// The Keep functions write the models that pass to dst, which must have room
// for all and may be the same slice. With complement set, those pass that are
// not in the other set.

// KeepListed keeps the ascending models that are among the ascending others, and returns their number.
func KeepListed(dst, models, others []uint32, complement bool) (kept int) {
	dst = dst[:len(models)]
	if complement && len(others)*skipRatio*2 < len(models) {
		return copyAround(dst, models, others)
	}
	if kept, ok := keepListedVectors(dst, models, others, flip(complement)); ok {
		return kept
	}
	kept, _ = keepMerging(dst, models, others, 0, ^uint32(0), complement)
	return kept
}

// copyAround copies the stretches of models that lie between a few others.
func copyAround(dst, models, others []uint32) (kept int) {
	for _, other := range others {
		before, found := Gallop(models, other)
		kept += copy(dst[kept:], models[:before])
		models = models[before:]
		if found {
			models = models[1:]
		}
	}
	return kept + copy(dst[kept:], models)
}

// Gallop is a binary search whose cost follows the position that it finds, and not the length of the list.
func Gallop(list []uint32, model uint32) (position int, found bool) {
	length := skipRatio
	for length < len(list) && list[length-1] < model {
		length *= 2
	}
	return slices.BinarySearch(list[:min(length, len(list))], model)
}

// KeepValues is [KeepListed] for an array container of a Roaring bitmap: the
// others are base plus each of the values. It expects no model below base, stops
// at the first beyond the container, and returns how many it has read too.
func KeepValues(dst, models []uint32, base uint32, values []uint16, complement bool) (kept, read int) {
	dst = dst[:len(models)]
	if kept, read, ok := keepValuesVectors(dst, models, base, values, flip(complement)); ok {
		return kept, read
	}
	return keepMerging(dst, models, values, base, base|0xffff, complement)
}

// skipRatio is how much longer the other list must be for a binary search to beat walking through it.
const skipRatio = 16

func keepMerging[T uint16 | uint32](dst, models []uint32, others []T, base, last uint32, complement bool) (kept, read int) {
	search := len(models)*skipRatio < len(others)
	for ; read < len(models) && models[read] <= last; read++ {
		value := T(models[read] - base)
		if search {
			skip, _ := slices.BinarySearch(others, value)
			others = others[skip:]
		}
		for len(others) > 0 && others[0] < value {
			others = others[1:]
		}
		if (len(others) > 0 && others[0] == value) != complement {
			dst[kept] = models[read]
			kept++
		}
	}
	return kept, read
}

// KeepSet is [KeepValues] for a bitmap whose first bit is the model base, a
// multiple of 64. It stops at the first model beyond the bitmap.
func KeepSet(dst, models []uint32, base uint32, words []uint64, complement bool) (kept, read int) {
	dst, toggle := dst[:len(models)], uint64(flip(complement))
	kept, read = keepSetVectors(dst, models, base, words, flip(complement))
	for i, model := range models[read:] {
		word := uint(model-base) >> 6
		if word >= uint(len(words)) {
			return kept, read + i
		}
		dst[kept] = model
		kept += int(words[word]>>(model&63)&1 ^ toggle)
	}
	return kept, len(models)
}

func flip(complement bool) int {
	if complement {
		return 1
	}
	return 0
}

// Widen sets each model to base plus its value.
func Widen(models []uint32, base uint32, values []uint16) {
	models = models[:len(values)]
	for i := widenVectors(models, base, values); i < len(values); i++ {
		models[i] = base + uint32(values[i])
	}
}

// SetBits sets the bits at the positions. It stores bytes, which unlike words seldom wait for the store before.
func SetBits[T uint16 | uint32](words []uint64, positions []T) {
	bytes := asBytes(words)
	for _, at := range positions {
		bytes[at>>3] |= 1 << (at & 7)
	}
}

// ClearBits clears the bits at the positions.
func ClearBits[T uint16 | uint32](words []uint64, positions []T) {
	bytes := asBytes(words)
	for _, at := range positions {
		bytes[at>>3] &^= 1 << (at & 7)
	}
}

// asBytes relies on a little-endian processor, as the mapped files of an index do.
func asBytes(words []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words))
}

// CountSet returns the number of the positions whose bits are set.
func CountSet[T uint16 | uint32](words []uint64, positions []T) (count int) {
	for _, at := range positions {
		count += int(words[at>>6] >> (at & 63) & 1)
	}
	return count
}

package register

import (
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// The keep functions write the models that pass to dst, which is as long as
// models and may be the same slice.

func keepByBit(dst, models []uint32, words []uint64, complemented bool) []uint32 {
	var flip uint64
	if complemented {
		flip = 1
	}
	kept := 0
	for _, model := range models {
		dst[kept] = model
		kept += int(words[model>>6]>>(model&63)&1 ^ flip)
	}
	return dst[:kept]
}

func keepByList(dst, models, other []uint32, complemented bool) []uint32 {
	search := len(models)*probeRatio < len(other)
	kept := 0
	for _, model := range models {
		if search {
			skip, _ := slices.BinarySearch(other, model)
			other = other[skip:]
		}
		for len(other) > 0 && other[0] < model {
			other = other[1:]
		}
		if (len(other) > 0 && other[0] == model) != complemented {
			dst[kept] = model
			kept++
		}
	}
	return dst[:kept]
}

func appendUnion(union, a, b []uint32) []uint32 {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		x, y := a[i], b[j]
		union = append(union, min(x, y))
		if x <= y {
			i++
		}
		if y <= x {
			j++
		}
	}
	return append(append(union, a[i:]...), b[j:]...)
}

func setTo(bitmap *bitset.BitSet, models []uint32, value bool) {
	for _, model := range models {
		bitmap.SetTo(uint(model), value)
	}
}

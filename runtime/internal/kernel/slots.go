package kernel

// Slots is the labels of all models. Those of model m are Labels[Offsets[m]:Offsets[m+1]].
type Slots struct {
	Offsets []int32
	Labels  []uint32
}

// Consecutive reports whether ascending models have no gap, so that their columns can be read as one piece.
func Consecutive(models []uint32) bool {
	return len(models) > 0 && int(models[len(models)-1]-models[0]) == len(models)-1
}

// Masks sets dst[i] to as many low bits as models[i] has slots. It stops at
// the first model that has more than 64, and returns the number done.
func Masks(dst []uint64, models []uint32, s Slots) int {
	dst = dst[:len(models)]
	i := 0
	if Consecutive(models) {
		i = masksVectors(dst, s.Offsets[models[0]:][:len(models)+1])
	}
	for ; i < len(models); i++ {
		slots := uint32(s.Offsets[models[i]+1] - s.Offsets[models[i]])
		if slots > 64 {
			break
		}
		dst[i] = 1<<slots - 1
	}
	return i
}

// Find adds to dst[i] the bit of the slot of models[i] that holds a label, if
// one does. masks is the result of [Masks].
func Find(dst, masks []uint64, models []uint32, s Slots, label uint32) {
	dst, masks = dst[:len(models)], masks[:len(models)]
	for i := 0; i < len(models); i++ {
		if i += findVectors(dst[i:], masks[i:], models[i:], &s, label); i == len(models) {
			return
		}
		var found uint64
		for slot, held := range s.Labels[s.Offsets[models[i]]:s.Offsets[models[i]+1]] {
			found |= (uint64(held^label) - 1) >> 63 << (slot & 63)
		}
		dst[i] |= found
	}
}

// NonZero sets each flag to one if its word has a bit, and to zero if not.
func NonZero(flags []uint8, words []uint64) {
	flags = flags[:len(words)]
	for i := nonZeroVectors(flags, words); i < len(words); i++ {
		flags[i] = uint8((words[i] | -words[i]) >> 63)
	}
}

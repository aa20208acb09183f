// Package intern numbers sequences of integers, such as the markings of a
// search, without allocating for each one.
package intern

import "slices"

// A Table gives each distinct key the next number, from zero.
// It must be [Table.Reset] before its first use.
type Table[T ~int32 | ~uint64] struct {
	data  []T
	ends  []int    // key i is data[ends[i]:ends[i+1]]
	slots []uint64 // open addressing: hash<<32 | number+1, or zero
}

const initialSlots = 64

// Reset empties the table and keeps its memory.
func (t *Table[T]) Reset() {
	t.data, t.ends = t.data[:0], append(t.ends[:0], 0)
	t.slots = append(t.slots[:0], make([]uint64, initialSlots)...)
}

// Len returns the number of keys.
func (t *Table[T]) Len() int32 { return int32(len(t.ends) - 1) }

// Key returns the key with the given number. It stays valid until the next Reset.
func (t *Table[T]) Key(number int32) []T {
	return t.data[t.ends[number]:t.ends[number+1]:t.ends[number+1]]
}

// Add returns the number of the key, and whether the key is new. It copies the key.
func (t *Table[T]) Add(key []T) (number int32, added bool) {
	h := hash(key)
	mask := uint64(len(t.slots) - 1)
	i := h & mask
	for ; t.slots[i] != 0; i = (i + 1) & mask {
		if slot := t.slots[i]; slot>>32 == h && slices.Equal(t.Key(int32(slot)-1), key) {
			return int32(slot) - 1, false
		}
	}
	t.data = append(t.data, key...)
	t.ends = append(t.ends, len(t.data))
	t.slots[i] = h<<32 | uint64(t.Len())
	if 2*int(t.Len()) > len(t.slots) {
		t.grow()
	}
	return t.Len() - 1, true
}

// grow makes the slots four times as many. It sets the old ones aside behind
// the new, so that a reused table need not allocate.
func (t *Table[T]) grow() {
	old := len(t.slots)
	size := 4 * old
	all := slices.Grow(t.slots, size)[:size+old]
	copy(all[size:], all[:old])
	t.slots = all[:size]
	clear(t.slots)
	mask := uint64(size - 1)
	for _, slot := range all[size:] {
		if slot == 0 {
			continue
		}
		i := slot >> 32 & mask
		for t.slots[i] != 0 {
			i = (i + 1) & mask
		}
		t.slots[i] = slot
	}
}

// hash returns 32 well-mixed bits.
func hash[T ~int32 | ~uint64](key []T) uint64 {
	const golden = 0x9E3779B97F4A7C15
	h := uint64(len(key))
	for _, v := range key {
		h = (h ^ uint64(v)) * golden
		h ^= h >> 32
	}
	return h * golden >> 32
}

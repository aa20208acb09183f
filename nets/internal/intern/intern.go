// Package intern numbers sequences of integers, such as the markings of a
// search, without allocating for each one.
package intern

import (
	"slices"

	"github.com/pqlc/pqlc/nets/internal/scratch"
)

// A Table gives each distinct key the next number, from zero.
// It must be [Table.Reset] before its first use.
type Table[T ~int32 | ~uint64] struct {
	// chunks hold the keys. A full chunk is never copied, so that a large table
	// leaves no garbage of its own size behind. Those past current are spare.
	chunks  [][]T
	current int
	keys    []location
	slots   []uint64 // open addressing: hash<<32 | number+1, or zero
}

// A location is where a key lies: its chunk, and its range in that.
type location struct{ chunk, from, to int32 }

const (
	initialSlots = 64
	// Chunks double from the first size to the last, in elements.
	firstChunk, lastChunk = 1 << 8, 1 << 16
	// Up to smallSlots, a table grows fourfold and in place, which is faster but wastes memory.
	smallSlots = 1 << 14
)

// Reset empties the table and keeps its memory.
func (t *Table[T]) Reset() {
	if len(t.chunks) == 0 {
		t.chunks = append(t.chunks, make([]T, 0, firstChunk))
	}
	t.chunks[0], t.current, t.keys = t.chunks[0][:0], 0, t.keys[:0]
	t.slots = append(t.slots[:0], make([]uint64, initialSlots)...)
}

// Len returns the number of keys.
func (t *Table[T]) Len() int32 { return int32(len(t.keys)) }

// Key returns the key with the given number. It stays valid until the next Reset.
func (t *Table[T]) Key(number int32) []T {
	at := t.keys[number]
	return t.chunks[at.chunk][at.from:at.to:at.to]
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
	t.store(key)
	t.slots[i] = h<<32 | uint64(t.Len())
	if 2*int(t.Len()) > len(t.slots) {
		t.grow()
	}
	return t.Len() - 1, true
}

func (t *Table[T]) store(key []T) {
	if chunk := t.chunks[t.current]; len(chunk)+len(key) > cap(chunk) {
		if t.current++; t.current == len(t.chunks) {
			t.chunks = append(t.chunks, make([]T, 0, min(2*cap(chunk), lastChunk)))
		}
		t.chunks[t.current] = t.chunks[t.current][:0]
	}
	from := len(t.chunks[t.current])
	t.chunks[t.current] = append(t.chunks[t.current], key...)
	t.keys = scratch.Append(t.keys, location{int32(t.current), int32(from), int32(from + len(key))})
}

func (t *Table[T]) grow() {
	old := t.slots
	if size := 4 * len(old); size <= smallSlots {
		// The old slots are set aside behind the new, so that a reused table need not allocate.
		all := slices.Grow(old, size)[:size+len(old)]
		copy(all[size:], old)
		t.slots, old = all[:size], all[size:]
		clear(t.slots)
	} else {
		t.slots = make([]uint64, 2*len(old))
	}
	mask := uint64(len(t.slots) - 1)
	for _, slot := range old {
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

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
	keys    scratch.List[location]
	// shards divide the keys by the first bits of their hashes. A small table has
	// one, and a large one many, so that growing never moves more than a part of it.
	shards []shard
}

// A shard is a hash table with open addressing.
type shard struct {
	slots []uint64 // hash<<32 | number+1, or zero
	used  int
}

// A location is where a key lies: its chunk, and its range in that.
type location struct{ chunk, from, to int32 }

const (
	initialSlots = 64
	// Chunks double from the first size to the last, in elements.
	firstChunk, lastChunk = 1 << 8, 1 << 16
	// Up to smallSlots, a table grows fourfold and in place, which is faster but wastes
	// memory. Then it is split into manyShards, each of which doubles.
	smallSlots, manyShards = 1 << 14, 1 << 6
)

// Reset empties the table and keeps its memory.
func (t *Table[T]) Reset() {
	if len(t.chunks) == 0 {
		t.chunks = append(t.chunks, make([]T, 0, firstChunk))
		t.shards = make([]shard, 1)
	}
	t.chunks[0], t.current, t.shards = t.chunks[0][:0], 0, t.shards[:1]
	t.keys.Clear()
	t.shards[0] = shard{slots: scratch.Zeroed(t.shards[0].slots, initialSlots)}
}

// Len returns the number of keys.
func (t *Table[T]) Len() int32 { return t.keys.Len() }

// Key returns the key with the given number. It stays valid until the next Reset.
func (t *Table[T]) Key(number int32) []T {
	at := t.keys.At(number)
	return t.chunks[at.chunk][at.from:at.to:at.to]
}

// Add returns the number of the key, and whether the key is new. It copies the key.
func (t *Table[T]) Add(key []T) (number int32, added bool) {
	h := hash(key)
	s := t.shardOf(h)
	slot := t.slotOf(key, h, s)
	if *slot != 0 {
		return int32(*slot) - 1, false
	}
	t.store(key)
	*slot = h<<32 | uint64(t.Len())
	if s.used++; 2*s.used > len(s.slots) {
		t.grow(s)
	}
	return t.Len() - 1, true
}

// Has reports whether the key has been added.
func (t *Table[T]) Has(key []T) bool {
	h := hash(key)
	return *t.slotOf(key, h, t.shardOf(h)) != 0
}

// slotOf returns the slot of the key, or the empty one in which it belongs.
func (t *Table[T]) slotOf(key []T, hash uint64, s *shard) *uint64 {
	mask := uint64(len(s.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		if slot := s.slots[i]; slot == 0 || slot>>32 == hash && slices.Equal(t.Key(int32(slot)-1), key) {
			return &s.slots[i]
		}
	}
}

func (t *Table[T]) shardOf(hash uint64) *shard { return &t.shards[hash*uint64(len(t.shards))>>32] }

func (t *Table[T]) store(key []T) {
	if chunk := t.chunks[t.current]; len(chunk)+len(key) > cap(chunk) {
		if t.current++; t.current == len(t.chunks) {
			t.chunks = append(t.chunks, make([]T, 0, min(2*cap(chunk), lastChunk)))
		}
		t.chunks[t.current] = t.chunks[t.current][:0]
	}
	from := len(t.chunks[t.current])
	t.chunks[t.current] = append(t.chunks[t.current], key...)
	t.keys.Push(location{int32(t.current), int32(from), int32(from + len(key))})
}

func (t *Table[T]) grow(full *shard) {
	old := full.slots
	switch size := 4 * len(old); {
	case len(t.shards) > 1:
		*full = shard{slots: make([]uint64, 2*len(old))}
	case size <= smallSlots:
		// The old slots are set aside behind the new, so that a reused table need not allocate.
		all := slices.Grow(old, size)[:size+len(old)]
		copy(all[size:], old)
		*full, old = shard{slots: all[:size]}, all[size:]
		clear(full.slots)
	default:
		t.shards = make([]shard, manyShards)
		for i := range t.shards {
			t.shards[i].slots = make([]uint64, size/manyShards)
		}
	}
	for _, slot := range old {
		if slot != 0 {
			t.shardOf(slot >> 32).put(slot)
		}
	}
}

func (s *shard) put(slot uint64) {
	mask := uint64(len(s.slots) - 1)
	i := slot >> 32 & mask
	for s.slots[i] != 0 {
		i = (i + 1) & mask
	}
	s.slots[i] = slot
	s.used++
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

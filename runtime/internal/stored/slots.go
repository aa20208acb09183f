package stored

import (
	"iter"
	"math/bits"
)

// Slots is a set of one model's slots, with a bit for each. It has a word for every 64 slots of the model.
type Slots []uint64

// scratch returns room for a set on its caller's stack. Only a model of more than 256 labels outgrows it.
func scratch() Slots { return make(Slots, 0, 4) }

// All returns the slots in ascending order.
func (s Slots) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Len returns the number of slots.
func (s Slots) Len() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// Add puts a slot in the set.
func (s Slots) Add(slot int) { s[slot>>6] |= 1 << (slot & 63) }

func (s Slots) remove(slot int)   { s[slot>>6] &^= 1 << (slot & 63) }
func (s Slots) has(slot int) bool { return s[slot>>6]>>(slot&63)&1 != 0 }

func (s Slots) meets(other Slots) bool {
	var common uint64
	for i, word := range s {
		common |= word & other[i]
	}
	return common != 0
}

// A matrix is a stored fact about each two slots of one model.
type matrix struct {
	words  []uint64
	stride int
}

func (m matrix) has(x, y int) bool { return m.word(x, y>>6)>>(y&63)&1 != 0 }

// word returns one word of a row. The bits past the model's slots are those of later rows.
func (m matrix) word(x, i int) uint64 {
	at := x*m.stride + 64*i
	return m.words[at>>6] >> (at & 63)
}

// meets reports whether the row of x has one of the slots.
func (m matrix) meets(x int, ys Slots) bool {
	var common uint64
	for i, word := range ys {
		common |= word & m.word(x, i)
	}
	return common != 0
}

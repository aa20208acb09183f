package kernel

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// AppendBits appends the positions of a word's set bits, counted from base.
func AppendBits(positions []uint32, word uint64, base uint32) []uint32 {
	start, count := len(positions), bits.OnesCount64(word)
	positions = slices.Grow(positions, count)[:start+count]
	added := positions[start:]
	for i := range added {
		added[i] = base + uint32(bits.TrailingZeros64(word))
		word &= word - 1
	}
	return positions
}

// Iota fills positions with consecutive numbers from first.
func Iota(positions []uint32, first uint32) {
	for i := iotaVectors(positions, first); i < len(positions); i++ {
		positions[i] = first + uint32(i)
	}
}

// KeepBits clears some of the set bits of the words. It takes a flag for each
// in turn: one to keep it, or zero.
func KeepBits(words []uint64, flags []uint8) {
	for i, word := range words {
		count := bits.OnesCount64(word)
		var kept uint64
		for _, flag := range flags[:count] {
			kept |= word & -word & -uint64(flag)
			word &= word - 1
		}
		words[i], flags = kept, flags[count:]
	}
}

// MaskBits is [KeepBits] with a flag for every bit, set or not.
func MaskBits(words []uint64, flags []uint8) {
	for i := range words {
		var kept uint64
		for at, flags := 0, flags[64*i:][:64]; at < 64; at += 8 {
			kept |= binary.LittleEndian.Uint64(flags[at:]) * lowBitOfEachByte >> 56 << at
		}
		words[i] &= kept
	}
}

// Multiplying by lowBitOfEachByte gathers those bits in the top byte.
const lowBitOfEachByte = 0x0102040810204080

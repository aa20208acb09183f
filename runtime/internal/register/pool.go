package register

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// A Pool makes and combines sets, and reuses their buffers, so that a program
// allocates nothing once it has run. It serves one goroutine.
type Pool struct {
	words   int
	lists   [][]uint32
	bitmaps []*bitset.BitSet
	// held is the bytes of the buffers that are out.
	held int
}

// Resize prepares the pool for the sets of a segment with the given number of models.
func (p *Pool) Resize(models int) { p.words = (models + 63) / 64 }

// Held returns the bytes of the sets that the pool has made and not consumed.
func (p *Pool) Held() int { return p.held }

// maxIdle is the most buffers of each kind that a pool keeps between runs.
const maxIdle = 64

// Trim ends a run. It forgets the sets that are still out, and drops what only a large run needed.
func (p *Pool) Trim() {
	p.held = 0
	if len(p.lists) > maxIdle || len(p.bitmaps) > maxIdle {
		p.lists, p.bitmaps = nil, nil
	}
}

// maxList is the length up to which merging lists is cheaper than a vector
// pass over a bitmap, which takes about as long for sixteen words as a merge for one model.
func (p *Pool) maxList() int { return max(p.words/16, shortList) }

func (p *Pool) newList(capacity int) []uint32 {
	var list []uint32
	if last := len(p.lists) - 1; last >= 0 {
		list, p.lists = p.lists[last], p.lists[:last]
	}
	list = slices.Grow(list[:0], max(capacity, p.maxList()))
	p.held += 4 * cap(list)
	return list
}

// newBitmap returns a bitmap of any content that starts on a cache line.
func (p *Pool) newBitmap() *bitset.BitSet {
	p.held += 8 * p.words
	for last := len(p.bitmaps) - 1; last >= 0; last-- {
		bitmap := p.bitmaps[last]
		p.bitmaps = p.bitmaps[:last]
		if cap(bitmap.Words()) >= p.words {
			bitmap.SetBitsetFrom(bitmap.Words()[:p.words])
			return bitmap
		}
	}
	const lineWords = 8
	words := make([]uint64, p.words+lineWords)
	skip := -uintptr(unsafe.Pointer(&words[0])) / 8 % lineWords
	return bitset.From(words[skip:][:p.words])
}

// Release consumes a set.
func (p *Pool) Release(s Set) {
	switch {
	case !s.owned:
	case s.dense != nil:
		p.bitmaps, p.held = append(p.bitmaps, s.dense), p.held-8*p.words
	default:
		p.lists, p.held = append(p.lists, s.list), p.held-4*cap(s.list)
	}
}

// Clone returns a copy that owns its buffer, and leaves the set as it is.
func (p *Pool) Clone(s Set) Set {
	if s.dense != nil {
		original := s.dense
		s.dense = p.newBitmap()
		original.Copy(s.dense)
	} else {
		s.list = append(p.newList(len(s.list)), s.list...)
	}
	s.owned = true
	return s
}

// Own consumes a set and returns an equal one whose buffer the caller may change.
func (p *Pool) Own(s Set) Set {
	if s.owned {
		return s
	}
	return p.Clone(s)
}

// Truncate returns the first models of a list that the caller has changed in place.
func (s Set) Truncate(length int) Set {
	s.list = s.list[:length]
	return s
}

// AsBitmap consumes a set and returns an equal one as a bitmap of its own.
func (p *Pool) AsBitmap(s Set) Set {
	if s.dense != nil {
		return p.Own(s)
	}
	bitmap := p.newBitmap().ClearAll()
	kernel.SetBits(bitmap.Words(), s.list)
	p.Release(s)
	return Set{dense: bitmap, complemented: s.complemented, owned: true}
}

// Thin consumes a set and returns an equal one, as a list if it is a bitmap with few bits.
func (p *Pool) Thin(s Set) Set {
	_, words, _ := s.Stored()
	count := kernel.CountAnd(words, words)
	if words == nil || count > 2*p.maxList() {
		return s
	}
	list := p.newList(count)
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			list = append(list, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	p.Release(s)
	return Set{list: list, complemented: s.complemented, owned: true}
}

// WithoutRange consumes a set, and returns its models outside those from start up to end.
func (p *Pool) WithoutRange(s Set, start, end int) Set {
	if s.dense == nil || !s.complemented {
		return p.And(s, p.Range(start, end).Not())
	}
	// A union of many locations grows in place, where each would cost a pass over a bitmap.
	s = p.Own(s)
	s.dense.SetRange(uint(start), uint(end))
	return s
}

// Range returns the models from start up to end.
func (p *Pool) Range(start, end int) Set {
	if end-start <= p.maxList() {
		list := p.newList(end - start)
		for model := start; model < end; model++ {
			list = append(list, uint32(model))
		}
		return Set{list: list, owned: true}
	}
	s := p.AsBitmap(Set{})
	s.dense.SetRange(uint(start), uint(end))
	return s
}

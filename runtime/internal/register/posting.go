package register

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// This file combines sets with the postings of an index, which it reads in
// place, a container of 65,536 models at a time. A list is checked against a
// posting at a cost in step with the list, however long the posting is.

// containerWords is the size of a container as a bitmap.
const containerWords = 1 << 16 / 64

// part returns the words of a bitmap that a container covers.
func part(words []uint64, base uint32) []uint64 {
	words = words[base/64:]
	return words[:min(len(words), containerWords)]
}

// Listable reports whether a posting of so many models is read as a list. Up to
// there its containers are mostly arrays, which are far quicker to copy than to turn into bits.
func (p *Pool) Listable(models int) bool { return models <= max(4*p.words, shortList) }

// Posting returns the models of a posting.
func (p *Pool) Posting(posting *index.Posting) Set {
	if list, ok := posting.List(); ok {
		return List(list)
	}
	if p.Listable(posting.Len()) {
		return Set{list: appendPosting(p.newList(posting.Len()), posting), owned: true}
	}
	s := Set{dense: p.newBitmap(), owned: true}
	words, filled := s.dense.Words(), 0
	for i := range posting.Containers() {
		base, values, bitmap := posting.Container(i)
		start, block := int(base/64), part(words, base)
		clear(words[filled:start])
		if bitmap != nil {
			copy(block, bitmap)
		} else {
			clear(block)
			kernel.SetBits(block, values)
		}
		filled = start + len(block)
	}
	clear(words[filled:])
	return s
}

// Listing returns the models of a listing in which its fact holds.
func (p *Pool) Listing(listing *index.Listing) Set {
	list := p.newList(listing.Len())[:listing.Len()]
	return Set{list: list[:listing.Select(list)], owned: true}
}

func appendPosting(list []uint32, posting *index.Posting) []uint32 {
	for i := range posting.Containers() {
		base, values, bitmap := posting.Container(i)
		start := len(list)
		list = list[:start+len(values)]
		kernel.Widen(list[start:], base, values)
		for at, word := range bitmap {
			list = kernel.AppendBits(list, word, base+uint32(64*at))
		}
	}
	return list
}

// AndPosting consumes a set and returns its intersection with a posting or its
// complement. Where it can, it does so without making a set of the posting.
func (p *Pool) AndPosting(s Set, posting *index.Posting, complemented bool) Set {
	switch size := posting.Len(); {
	case s.KnownEmpty() || s.knownFull() || posting.Containers() == 0:
	case s.Sparse() && (len(s.list) <= 2*size || complemented && len(s.list) <= 4*p.maxList()):
		return p.keepInPosting(s, posting, complemented)
	case complemented && (s.dense != nil || !s.complemented || !p.mergeable(len(s.list), size)):
		s = p.AsBitmap(s)
		setPosting(s.dense.Words(), posting, s.complemented)
		return s
	}
	if s.KnownEmpty() {
		return s
	}
	other := p.Posting(posting)
	other.complemented = complemented
	return p.And(s, other)
}

// keepInPosting consumes a plain list, and returns its models that are in a posting, or that are not.
func (p *Pool) keepInPosting(s Set, posting *index.Posting, complemented bool) Set {
	models, result := s.list, p.roomFor(s)
	kept := 0
	for i := 0; i < posting.Containers() && len(models) > 0; i++ {
		base, values, bitmap := posting.Container(i)
		if models[0] < base {
			outside, _ := kernel.Gallop(models, base)
			if complemented {
				kept += copy(result[kept:], models[:outside])
			}
			models = models[outside:]
		}
		var passed, read int
		switch {
		case len(models) == 0 || models[0]>>16 != base>>16:
		case bitmap != nil:
			passed, read = kernel.KeepSet(result[kept:], models, base, bitmap, complemented)
		default:
			passed, read = kernel.KeepValues(result[kept:], models, base, values, complemented)
		}
		kept, models = kept+passed, models[read:]
	}
	if complemented {
		kept += copy(result[kept:], models)
	}
	return Set{list: result[:kept], owned: true}
}

// setPosting sets the bits of a posting's models to a value.
func setPosting(words []uint64, posting *index.Posting, value bool) {
	for i := range posting.Containers() {
		base, values, bitmap := posting.Container(i)
		switch block := part(words, base); {
		case bitmap != nil && value:
			kernel.Or(block, block, bitmap)
		case bitmap != nil:
			kernel.AndNot(block, block, bitmap)
		case value:
			kernel.SetBits(block, values)
		default:
			kernel.ClearBits(block, values)
		}
	}
}

// countPosting returns the number of a posting's models that are in a bitmap.
func (p *Pool) countPosting(models *bitset.BitSet, posting *index.Posting) (count int) {
	list, _ := posting.List()
	count = kernel.CountSet(models.Words(), list)
	for i := range posting.Containers() {
		base, values, bitmap := posting.Container(i)
		block := part(models.Words(), base)
		if bitmap != nil {
			count += kernel.CountAnd(block, bitmap)
			continue
		}
		positions := p.newList(len(values))[:len(values)]
		kernel.Widen(positions, 0, values)
		kept, _ := kernel.KeepSet(positions, positions, 0, block, false)
		count += kept
		p.Release(Set{list: positions, owned: true})
	}
	return count
}

// CountAndPosting consumes a set, and returns the size of its intersection with
// a posting or its complement, in a segment with so many models.
func (p *Pool) CountAndPosting(s Set, posting *index.Posting, complemented bool, models int) (count int) {
	if s.dense == nil && !s.knownFull() {
		s = p.AndPosting(s, posting, complemented)
		count = s.CountIn(nil, models)
		p.Release(s)
		return count
	}
	if s.dense != nil {
		count = p.countPosting(s.dense, posting)
	}
	if s.complemented {
		count = posting.Len() - count
	}
	if complemented {
		count = s.CountIn(nil, models) - count
	}
	p.Release(s)
	return count
}

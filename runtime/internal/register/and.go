package register

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// And consumes two sets and returns their intersection. With [Set.Not], which
// is free, it gives unions and differences too.
func (p *Pool) And(a, b Set) Set {
	switch {
	case a.knownFull() || b.KnownEmpty():
		p.Release(a)
		return b
	case b.knownFull() || a.KnownEmpty():
		p.Release(b)
		return a
	}
	// The cheaper form goes first: a list before a bitmap, then plain before complemented.
	if b.dense == nil && a.dense != nil || (a.dense == nil) == (b.dense == nil) && a.complemented {
		a, b = b, a
	}
	switch {
	case a.Sparse():
		return p.filter(a, b)
	case a.dense != nil:
		return p.andBitmaps(a, b)
	case b.dense == nil && len(a.list)+len(b.list) <= p.maxList():
		list := appendUnion(p.newList(len(a.list)+len(b.list)), a.list, b.list)
		p.Release(a)
		p.Release(b)
		return Set{list: list, complemented: true, owned: true}
	}
	// Take the few models that a lacks out of b.
	b = p.AsBitmap(b)
	setTo(b.dense, a.list, b.complemented)
	p.Release(a)
	return b
}

// filter keeps the models of a plain list that are in b.
func (p *Pool) filter(a, b Set) Set {
	kept := a.list
	if !a.owned {
		kept = p.newList(len(a.list))[:len(a.list)]
	}
	if b.dense != nil {
		kept = keepByBit(kept, a.list, b.dense.Words(), b.complemented)
	} else {
		kept = keepByList(kept, a.list, b.list, b.complemented)
	}
	p.Release(b)
	return Set{list: kept, owned: true}
}

// andBitmaps expects a to be complemented only if b is.
func (p *Pool) andBitmaps(a, b Set) Set {
	result := Set{complemented: a.complemented, owned: true}
	switch {
	case a.owned:
		result.dense = a.dense
		defer p.Release(b)
	case b.owned:
		result.dense = b.dense
	default:
		result.dense = p.newBitmap()
	}
	switch {
	case a.complemented:
		kernel.Or(result.dense.Words(), a.dense.Words(), b.dense.Words())
	case b.complemented:
		kernel.AndNot(result.dense.Words(), a.dense.Words(), b.dense.Words())
	default:
		kernel.And(result.dense.Words(), a.dense.Words(), b.dense.Words())
	}
	return result
}

// probeRatio is how much larger a posting must be than a list, for looking up
// each model of the list to be cheaper than reading the posting.
const probeRatio = 16

// AndPosting consumes a set and returns its intersection with a posting or its
// complement. Where it can, it does so without making a set of the posting.
func (p *Pool) AndPosting(s Set, posting *index.Posting, complemented bool) Set {
	switch {
	case s.Sparse() && len(s.list)*probeRatio < posting.Len():
		common := posting.AppendCommon(p.newList(len(s.list)), s.list)
		return p.And(s, Set{list: common, complemented: complemented, owned: true})
	case complemented && s.complemented && s.dense != nil:
		s = p.Own(s)
		posting.SetIn(s.dense.Words())
		return s
	case complemented:
		return p.And(s, p.Posting(posting).Not())
	}
	return p.And(s, p.Posting(posting))
}

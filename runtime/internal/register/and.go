package register

import "github.com/pqlc/pqlc/runtime/internal/kernel"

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
	case b.dense == nil && p.mergeable(len(a.list), len(b.list)):
		list := appendUnion(p.newList(len(a.list)+len(b.list)), a.list, b.list)
		p.Release(a)
		p.Release(b)
		return Set{list: list, complemented: true, owned: true}
	}
	// Take the few models that a lacks out of b.
	if b = p.AsBitmap(b); b.complemented {
		kernel.SetBits(b.dense.Words(), a.list)
	} else {
		kernel.ClearBits(b.dense.Words(), a.list)
	}
	p.Release(a)
	return b
}

// Or consumes two sets and returns their union.
func (p *Pool) Or(a, b Set) Set { return p.And(a.Not(), b.Not()).Not() }

// filter keeps the models of a plain list that are in b.
func (p *Pool) filter(a, b Set) Set {
	if b.Sparse() && len(b.list) < len(a.list) {
		a, b = b, a
	}
	result := p.roomFor(a)
	var kept int
	if b.dense != nil {
		kept, _ = kernel.KeepSet(result, a.list, 0, b.dense.Words(), b.complemented)
	} else {
		kept = kernel.KeepListed(result, a.list, b.list, b.complemented)
	}
	p.Release(b)
	return Set{list: result[:kept], owned: true}
}

// roomFor returns a buffer for some of a list's models: its own, if it has one.
func (p *Pool) roomFor(s Set) []uint32 {
	if s.owned {
		return s.list
	}
	return p.newList(len(s.list))[:len(s.list)]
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

// skew is how much longer one list must be for a binary search in it to beat stepping through it.
const skew = 16

// mergeable reports whether the union of two lists is cheaper as a list than as a bitmap.
func (p *Pool) mergeable(a, b int) bool {
	return a+b <= p.maxList() || min(a, b)*skew < max(a, b) && min(a, b) <= p.maxList()/4 && p.Listable(a+b)
}

func appendUnion(union, a, b []uint32) []uint32 {
	if len(a) > len(b) {
		a, b = b, a
	}
	if len(a)*skew < len(b) {
		for _, model := range a {
			before, found := kernel.Gallop(b, model)
			union, b = append(union, b[:before]...), b[before:]
			if !found {
				union = append(union, model)
			}
		}
		return append(union, b...)
	}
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

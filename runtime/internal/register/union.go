package register

import "github.com/pqlc/pqlc/index"

// A Union collects any number of sets. It starts as a list, and becomes a bitmap once
// merging lists has cost as much as that does. The zero Union is empty.
type Union struct {
	// Set is the union so far.
	Set
	// merged counts the steps that merging has taken.
	merged int
}

// Add consumes a set and adds its models to a union.
func (p *Pool) Add(u *Union, s Set) {
	if s.KnownEmpty() {
		p.Release(s)
		return
	}
	p.prepare(u, len(s.list))
	u.Set = p.Or(u.Set, s)
}

// AddPosting adds a posting's models to a union, or at least those that are candidates.
func (p *Pool) AddPosting(u *Union, posting *index.Posting, candidates Set) {
	switch {
	case posting.Len() == 0:
	case candidates.Sparse() && 2*candidates.Len() < posting.Len(): // looking a few models up spares reading the posting
		p.Add(u, p.AndPosting(candidates.Borrow(), posting, false))
	default:
		p.prepare(u, posting.Len())
		u.Set = p.AndPosting(u.Not(), posting, true).Not()
	}
}

// prepare makes a union a bitmap if merging it with so many models is one merge too many.
func (p *Pool) prepare(u *Union, models int) {
	if u.dense != nil || len(u.list) == 0 {
		return
	}
	// The longer of two lists is mostly copied, in stretches.
	u.merged += min(len(u.list), models) + max(len(u.list), models)/skew
	if u.merged > max(p.words, shortList) {
		u.Set = p.AsBitmap(u.Set)
	}
}

package similar

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

// A weighted term is one of a query, with its share of the query's length.
type weighted struct {
	term   string
	weight uint32
}

// An overlap finds the labels that share enough terms with a query.
type overlap struct {
	// shared is a weight for each label, and all zeros between searches.
	shared     []uint32
	candidates []uint32
	lists      []termList
}

type termList struct {
	labels []uint32
	weight uint32
}

var overlaps = sync.Pool{New: func() any { return new(overlap) }}

// probeCost is about how many entries of a list can be read in the time of
// one binary search in it.
const probeCost = 48

// eachOverlapping visits the labels whose terms in common with the query weigh
// at least need, which is positive.
//
// This is prefix filtering. Once the terms not yet read weigh less than need,
// a label not yet seen cannot reach it. So only the lists of the rarest terms
// bring in candidates, and those of common terms merely confirm them.
func eachOverlapping(ctx context.Context, d Dictionary, query []weighted, need uint32, visit func(label, shared uint32)) {
	o := overlaps.Get().(*overlap)
	if n := d.LabelCount(); len(o.shared) < n {
		o.shared = make([]uint32, n)
	}
	unread := uint32(0)
	for _, q := range query {
		if labels := d.TermLabels(q.term); len(labels) > 0 {
			o.lists = append(o.lists, termList{labels, q.weight})
			unread += q.weight
		}
	}
	slices.SortFunc(o.lists, func(a, b termList) int { return cmp.Compare(len(a.labels), len(b.labels)) })
	least := need // no candidate weighs less
	for _, list := range o.lists {
		if ctx.Err() != nil {
			return // o is not clean, and stays out of the pool
		}
		if unread >= need {
			o.admit(list)
			least = min(least, list.weight)
		} else {
			if need-unread > least {
				o.dropBelow(need - unread)
			}
			o.confirm(list)
		}
		unread -= list.weight
	}
	o.dropBelow(need)
	for i, label := range o.candidates {
		if stopped(ctx, i) {
			return
		}
		visit(label, o.shared[label])
		o.shared[label] = 0
	}
	clear(o.lists)
	o.lists, o.candidates = o.lists[:0], o.candidates[:0]
	overlaps.Put(o)
}

// The three loops below do not branch on a label's weight, which no processor
// can predict.

func (o *overlap) admit(list termList) {
	n := len(o.candidates)
	shared, candidates := o.shared, slices.Grow(o.candidates, len(list.labels))[:n+len(list.labels)]
	for _, label := range list.labels {
		candidates[n] = label
		n += int(oneIf(shared[label] == 0))
		shared[label] += list.weight
	}
	o.candidates = candidates[:n]
}

func (o *overlap) dropBelow(weight uint32) {
	shared, candidates, n := o.shared, o.candidates, 0
	for _, label := range candidates {
		keep := oneIf(shared[label] >= weight)
		candidates[n] = label
		n += int(keep)
		shared[label] *= keep
	}
	o.candidates = candidates[:n]
}

func (o *overlap) confirm(list termList) {
	shared := o.shared
	if len(o.candidates)*probeCost >= len(list.labels) {
		for _, label := range list.labels {
			shared[label] += list.weight * oneIf(shared[label] != 0)
		}
		return
	}
	for _, label := range o.candidates {
		_, found := slices.BinarySearch(list.labels, label)
		shared[label] += list.weight * oneIf(found)
	}
}

func oneIf(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}

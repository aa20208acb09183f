package similar

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

// A weighted stem is one of a query, with its share of the query's length.
type weighted struct {
	stem   string
	weight uint32
}

// windowLabels is the number of consecutive labels that are searched together.
// Their weights stay in the processor's cache, as those of a million would not.
const windowLabels = 1 << 15

// An overlap finds the labels that share enough stems with a query.
type overlap struct {
	// shared is a weight for each label of a window, and all zeros between windows.
	shared     [windowLabels]uint32
	candidates []uint32
	// lists has the labels of each stem that are in the window, and rest those after it.
	lists, rest []stemList
}

type stemList struct {
	labels []uint32
	weight uint32
}

var overlaps = sync.Pool{New: func() any { return new(overlap) }}

// probeCost is about how many entries of a list can be read in the time of
// one binary search in it.
const probeCost = 48

// eachOverlapping visits the labels whose stems in common with the query weigh
// at least need, which is positive.
//
// This is prefix filtering. Once the stems not yet read weigh less than need,
// a label not yet seen cannot reach it. So only the lists of the rarest stems
// bring in candidates, and those of common stems merely confirm them. Labels are
// in byte order, so most windows lack some stems altogether, and need fewer lists still.
func eachOverlapping(ctx context.Context, d Dictionary, query []weighted, need uint32, visit func(label, shared uint32)) {
	o := overlaps.Get().(*overlap)
	for _, q := range query {
		o.rest = append(o.rest, stemList{d.StemLabels(q.stem), q.weight})
	}
	for end := windowLabels; end-windowLabels < d.LabelCount(); end += windowLabels {
		if ctx.Err() != nil {
			return // o is not clean, and stays out of the pool
		}
		if unread := o.advance(uint32(end)); unread >= need {
			o.filter(unread, need)
		}
		for i, label := range o.candidates {
			if stopped(ctx, i+1) {
				return
			}
			visit(label, o.shared[label%windowLabels])
			o.shared[label%windowLabels] = 0
		}
		clear(o.lists)
		o.lists, o.candidates = o.lists[:0], o.candidates[:0]
	}
	clear(o.rest)
	o.rest = o.rest[:0]
	overlaps.Put(o)
}

// advance moves on to the window that ends before a label, and returns the weight of the stems that it has.
func (o *overlap) advance(end uint32) (weight uint32) {
	for i := range o.rest {
		rest := &o.rest[i]
		inside := len(rest.labels)
		if inside > 0 && rest.labels[inside-1] >= end {
			inside = countBelow(rest.labels, end)
		}
		if inside > 0 {
			o.lists, weight = append(o.lists, stemList{rest.labels[:inside], rest.weight}), weight+rest.weight
			rest.labels = rest.labels[inside:]
		}
	}
	return weight
}

// countBelow searches ascending labels by doubling, so that it reads no further than twice its result.
func countBelow(labels []uint32, end uint32) int {
	length := 1
	for length < len(labels) && labels[length-1] < end {
		length *= 2
	}
	count, _ := slices.BinarySearch(labels[length/2:min(length, len(labels))], end)
	return length/2 + count
}

// filter leaves as candidates the window's labels that weigh at least need.
func (o *overlap) filter(unread, need uint32) {
	slices.SortFunc(o.lists, func(a, b stemList) int { return cmp.Compare(len(a.labels), len(b.labels)) })
	least := need // no candidate weighs less
	for _, list := range o.lists {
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
}

// The three loops below do not branch on a label's weight, which no processor
// can predict.

func (o *overlap) admit(list stemList) {
	n := len(o.candidates)
	shared, candidates := &o.shared, slices.Grow(o.candidates, len(list.labels))[:n+len(list.labels)]
	for _, label := range list.labels {
		candidates[n] = label
		n += int(oneIf(shared[label%windowLabels] == 0))
		shared[label%windowLabels] += list.weight
	}
	o.candidates = candidates[:n]
}

func (o *overlap) dropBelow(weight uint32) {
	shared, candidates, n := &o.shared, o.candidates, 0
	for _, label := range candidates {
		keep := oneIf(shared[label%windowLabels] >= weight)
		candidates[n] = label
		n += int(keep)
		shared[label%windowLabels] *= keep
	}
	o.candidates = candidates[:n]
}

func (o *overlap) confirm(list stemList) {
	shared := &o.shared
	if len(o.candidates)*probeCost >= len(list.labels) {
		for _, label := range list.labels {
			shared[label%windowLabels] += list.weight * oneIf(shared[label%windowLabels] != 0)
		}
		return
	}
	for _, label := range o.candidates {
		_, found := slices.BinarySearch(list.labels, label)
		shared[label%windowLabels] += list.weight * oneIf(found)
	}
}

func oneIf(condition bool) uint32 {
	if condition {
		return 1
	}
	return 0
}

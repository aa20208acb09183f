package similar

import (
	"cmp"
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
const probeCost = 16

// eachOverlapping visits the labels whose terms in common with the query weigh
// at least need, which is positive.
//
// This is prefix filtering. Once the terms not yet read weigh less than need,
// a label not yet seen cannot reach it. So only the lists of the rarest terms
// bring in candidates, and those of common terms merely confirm them.
func eachOverlapping(d Dictionary, query []weighted, need uint32, visit func(label, shared uint32)) {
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
	for _, list := range o.lists {
		if unread >= need {
			o.admit(list)
		} else {
			o.dropBelow(need - unread)
			o.confirm(list)
		}
		unread -= list.weight
	}
	for _, label := range o.candidates {
		if o.shared[label] >= need {
			visit(label, o.shared[label])
		}
		o.shared[label] = 0
	}
	clear(o.lists)
	o.lists, o.candidates = o.lists[:0], o.candidates[:0]
	overlaps.Put(o)
}

func (o *overlap) admit(list termList) {
	shared, candidates := o.shared, o.candidates
	for _, label := range list.labels {
		if shared[label] == 0 {
			candidates = append(candidates, label)
		}
		shared[label] += list.weight
	}
	o.candidates = candidates
}

func (o *overlap) dropBelow(weight uint32) {
	shared, kept := o.shared, o.candidates[:0]
	for _, label := range o.candidates {
		if shared[label] >= weight {
			kept = append(kept, label)
		} else {
			shared[label] = 0
		}
	}
	o.candidates = kept
}

func (o *overlap) confirm(list termList) {
	shared := o.shared
	if len(o.candidates)*probeCost < len(list.labels) {
		for _, label := range o.candidates {
			if _, found := slices.BinarySearch(list.labels, label); found {
				shared[label] += list.weight
			}
		}
		return
	}
	for _, label := range list.labels {
		if shared[label] != 0 {
			shared[label] += list.weight
		}
	}
}

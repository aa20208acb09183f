package store

import (
	"container/heap"
	"iter"

	"github.com/pqlc/pqlc/index/internal/segment"
)

// A Span is a range of one segment's models.
type Span struct {
	Segment *Segment
	segment.Range
}

// InPathOrder returns the live models of the spans, each with the position of its span.
func InPathOrder(spans []Span) iter.Seq2[int, int] {
	return func(yield func(span, model int) bool) {
		var cursors cursorHeap
		for i, span := range spans {
			if c := (&cursor{Span: span, position: i}); c.seekLive() {
				cursors = append(cursors, c)
			}
		}
		for heap.Init(&cursors); len(cursors) > 0 && yield(cursors[0].position, cursors[0].Start); {
			cursors[0].Start++
			if cursors[0].seekLive() {
				heap.Fix(&cursors, 0)
			} else {
				heap.Pop(&cursors)
			}
		}
	}
}

// A cursor stands on the model at Start.
type cursor struct {
	Span
	position int
	path     string
}

func (c *cursor) seekLive() bool {
	for ; c.Start < c.End; c.Start++ {
		if !c.Segment.Deleted.ContainsInt(c.Start) {
			c.path = c.Segment.Data.Path(c.Start)
			return true
		}
	}
	return false
}

type cursorHeap []*cursor

func (h cursorHeap) Len() int           { return len(h) }
func (h cursorHeap) Less(i, j int) bool { return h[i].path < h[j].path }
func (h cursorHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *cursorHeap) Push(c any)        { *h = append(*h, c.(*cursor)) }

func (h *cursorHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

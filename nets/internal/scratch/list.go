package scratch

// A List is a slice that may grow very large. It grows by chunks and never copies
// a full one, so no single step of a search takes long enough to delay a cancellation.
type List[T any] struct {
	// chunks may have spare ones past the last item. The first grows as a slice does.
	chunks [][]T
	length int32
}

const (
	chunkBits = 14
	chunkSize = 1 << chunkBits
)

// Len returns the number of items.
func (l *List[T]) Len() int32 { return l.length }

// At returns an item. The pointer is valid until the next Push.
func (l *List[T]) At(i int32) *T { return &l.chunks[i>>chunkBits][i&(chunkSize-1)] }

// Push adds an item at the end.
func (l *List[T]) Push(item T) {
	chunk := int(l.length >> chunkBits)
	if chunk == len(l.chunks) {
		l.chunks = append(l.chunks, make([]T, 0, min(chunk, 1)*chunkSize))
	}
	l.chunks[chunk] = append(l.chunks[chunk][:l.length&(chunkSize-1)], item)
	l.length++
}

// Clear removes all items, and keeps the memory.
func (l *List[T]) Clear() { l.length = 0 }

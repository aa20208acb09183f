package table

import (
	"sort"
	"unsafe"
)

// The types here hold a column's values. Their methods check what they return
// against the file's checksums. Their fields do not, and are for building a column.

// An Array is a column with one number in each row, or the words of a Boolean column.
type Array[T Number] struct {
	Values []T
	guard  *guard
}

// Len returns the number of values.
func (a *Array[T]) Len() int { return len(a.Values) }

// At returns one value.
func (a *Array[T]) At(i int) T {
	if a.guard.needed() {
		check(a.guard, a.Values[i:i+1])
	}
	return a.Values[i]
}

// All returns the values without copying them.
func (a *Array[T]) All() []T {
	if a.guard.needed() {
		check(a.guard, a.Values)
		a.guard.whole.Store(true)
	}
	return a.Values
}

// Span is All for a caller that will read only the rows from start up to end.
func (a *Array[T]) Span(start, end int) []T {
	if a.guard.needed() {
		check(a.guard, a.Values[start:end])
	}
	return a.Values
}

// Confirm checks the outcome of a binary search among the unchecked values. If the
// two values around that position are intact, no damage elsewhere has misled the search.
func (a *Array[T]) Confirm(position int) {
	if a.guard.needed() {
		check(a.guard, a.Values[max(position-1, 0):min(position+1, len(a.Values))])
	}
}

// A List is a column with any number of values in each row.
type List[T Number] struct {
	// Offsets has one entry more than there are rows.
	Offsets []int32
	Values  []T
	guard   *guard
}

// MakeList returns an empty list with room for the given rows and values.
func MakeList[T Number](rows, values int) List[T] {
	return List[T]{Offsets: make([]int32, 1, rows+1), Values: make([]T, 0, values)}
}

// Len returns the number of rows.
func (l *List[T]) Len() int { return len(l.Offsets) - 1 }

// At returns the values of a row without copying them.
func (l *List[T]) At(row int) []T {
	values := l.unchecked(row)
	if l.guard.needed() {
		check(l.guard, l.Offsets[row:row+2])
		check(l.guard, values)
	}
	return values
}

func (l *List[T]) unchecked(row int) []T {
	start, end := l.Offsets[row], l.Offsets[row+1]
	return l.Values[start:end:end]
}

// RowOf returns the row that holds the value at a position. It checks the offsets that prove it right.
func (l *List[T]) RowOf(position int) int {
	row := sort.Search(l.Len(), func(row int) bool { return int(l.Offsets[row+1]) > position })
	l.At(row)
	return row
}

// All returns the offsets and the values of all rows.
func (l *List[T]) All() (offsets []int32, values []T) {
	if l.guard.needed() {
		check(l.guard, l.Offsets)
		check(l.guard, l.Values)
		l.guard.whole.Store(true)
	}
	return l.Offsets, l.Values
}

// Span is All for a caller that will read only the rows from start up to end.
func (l *List[T]) Span(start, end int) (offsets []int32, values []T) {
	if l.guard.needed() {
		check(l.guard, l.Offsets[start:end+1])
		check(l.guard, l.Values[l.Offsets[start]:l.Offsets[end]])
	}
	return l.Offsets, l.Values
}

// Some is All for a caller that will read only the given rows. Once checking rows
// has cost about as much as checking the column would, it checks the column. So a
// short process pays only for what it reads, and a long one soon pays nothing.
func (l *List[T]) Some(rows []uint32) (offsets []int32, values []T) {
	if l.guard.needed() {
		const rowsPerColumn = 4 // a row that is checked alone costs as much as about this many in a pass
		if l.guard.rows.Add(int64(len(rows))) > int64(l.Len()/rowsPerColumn) {
			return l.All()
		}
		for _, row := range rows {
			l.At(int(row))
		}
	}
	return l.Offsets, l.Values
}

// Append adds a row.
func (l *List[T]) Append(values []T) {
	l.Values = append(l.Values, values...)
	l.EndRow()
}

// EndRow makes a row of the values that were appended since the last one.
func (l *List[T]) EndRow() { l.Offsets = append(l.Offsets, int32(len(l.Values))) }

// Text is a column of strings.
type Text struct{ List[byte] }

// MakeText returns an empty column with room for the given rows and bytes.
func MakeText(rows, bytes int) Text { return Text{MakeList[byte](rows, bytes)} }

// At returns a row as a string that is valid only as long as the file is mapped.
func (t *Text) At(row int) string { return asString(t.List.At(row)) }

func asString(text []byte) string { return unsafe.String(unsafe.SliceData(text), len(text)) }

// Search returns the first of the sorted rows from start up to end that is not
// before a text, or else end. It checks the two rows that prove it right.
func (t *Text) Search(start, end int, text string) int {
	return t.proven(t.search(start, end, text), start, end)
}

// SearchNear is Search up to the last row, for a text that is likely to be near
// start. It doubles its steps from there, and so touches few pages of the file.
func (t *Text) SearchNear(start int, text string) int {
	low, step := start, 1
	for ; low+step <= t.Len() && asString(t.unchecked(low+step-1)) < text; step *= 2 {
		low += step
	}
	return t.proven(t.search(low, min(low+step-1, t.Len()), text), start, t.Len())
}

func (t *Text) search(start, end int, text string) int {
	return start + sort.Search(end-start, func(i int) bool { return asString(t.unchecked(start+i)) >= text })
}

func (t *Text) proven(row, start, end int) int {
	for proof := max(row-1, start); proof < min(row+1, end) && t.guard.needed(); proof++ {
		t.At(proof)
	}
	return row
}

// Append adds a row.
func (t *Text) Append(text string) {
	t.Values = append(t.Values, text...)
	t.EndRow()
}

// A Nesting says which items of an inner column belong to each row.
type Nesting struct {
	Offsets []int32
	guard   *guard
}

// Range returns the positions of a row's items.
func (n *Nesting) Range(row int) (start, end int) {
	if n.guard.needed() {
		check(n.guard, n.Offsets[row:row+2])
	}
	return int(n.Offsets[row]), int(n.Offsets[row+1])
}

// A TextList is a column with any number of strings in each row.
type TextList struct {
	Nesting
	Items Text
}

// MakeTextList returns an empty column with room for the given rows, strings and bytes.
func MakeTextList(rows, items, bytes int) TextList {
	return TextList{Nesting{Offsets: make([]int32, 1, rows+1)}, MakeText(items, bytes)}
}

// EndRow makes a row of the items that were appended since the last one.
func (l *TextList) EndRow() { l.Offsets = append(l.Offsets, int32(l.Items.Len())) }

// A ListList is a column with any number of lists in each row.
type ListList[T Number] struct {
	Nesting
	Items List[T]
}

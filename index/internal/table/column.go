// Package table writes Arrow IPC files and uses them in place. It is the only
// package that knows Arrow.
//
// A table is a struct of typed slices and a list of [Column] values that point
// at them. [Write] stores the slices as one record batch, and [Locate] points
// them into the bytes of such a file, which Arrow's own reader would copy.
package table

import (
	"math"
	"unsafe"

	"github.com/apache/arrow/go/v17/arrow"
)

// MaxValues is the most values in one list column: Arrow's offsets are int32.
const MaxValues = math.MaxInt32

// Number is the type of a fixed-width value.
type Number interface {
	uint8 | int32 | uint32 | int64 | uint64
}

// A List is a column with any number of values in each row.
type List[T Number] struct {
	// Offsets has one entry more than there are rows.
	Offsets []int32
	Values  []T
}

// MakeList returns an empty list with room for the given rows and values.
func MakeList[T Number](rows, values int) List[T] {
	return List[T]{Offsets: make([]int32, 1, rows+1), Values: make([]T, 0, values)}
}

// Len returns the number of rows.
func (l *List[T]) Len() int { return len(l.Offsets) - 1 }

// At returns the values of a row without copying them.
func (l *List[T]) At(row int) []T {
	start, end := l.Offsets[row], l.Offsets[row+1]
	return l.Values[start:end:end]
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
func (t *Text) At(row int) string {
	text := t.List.At(row)
	return unsafe.String(unsafe.SliceData(text), len(text))
}

// Append adds a row.
func (t *Text) Append(text string) {
	t.Values = append(t.Values, text...)
	t.EndRow()
}

// A TextList is a column with any number of strings in each row.
type TextList struct {
	Offsets []int32
	Items   Text
}

// MakeTextList returns an empty column with room for the given rows, strings and bytes.
func MakeTextList(rows, items, bytes int) TextList {
	return TextList{Offsets: make([]int32, 1, rows+1), Items: MakeText(items, bytes)}
}

// Range returns the positions in Items of a row's strings.
func (l *TextList) Range(row int) (start, end int) {
	return int(l.Offsets[row]), int(l.Offsets[row+1])
}

// EndRow makes a row of the items that were appended since the last one.
func (l *TextList) EndRow() { l.Offsets = append(l.Offsets, int32(l.Items.Len())) }

// A Column ties a name and an Arrow type to the slices that hold its values.
type Column struct {
	name     string
	dataType arrow.DataType
	// offsets has an entry for each level of nesting, outermost first.
	offsets []*[]int32
	values  values
}

// values is the innermost buffer of a column, whatever its element type.
type values interface {
	bytes() []byte
	// size returns the bytes that count elements take.
	size(count int) int
	point(at []byte)
}

// Numbers describes a column with one number in each row.
func Numbers[T Number](name string, column *[]T) Column {
	return Column{name: name, dataType: numberType[T](), values: numbers[T]{column}}
}

// Flags describes a Boolean column, held as the words of a bitmap.
func Flags(name string, words *[]uint64) Column {
	return Column{name: name, dataType: arrow.FixedWidthTypes.Boolean, values: flags{numbers[uint64]{words}}}
}

// Lists describes a column of lists of numbers.
func Lists[T Number](name string, column *List[T]) Column {
	return Column{name, arrow.ListOfNonNullable(numberType[T]()), []*[]int32{&column.Offsets}, numbers[T]{&column.Values}}
}

// Blobs describes a column of byte strings.
func Blobs(name string, column *List[byte]) Column {
	return Column{name, arrow.BinaryTypes.Binary, []*[]int32{&column.Offsets}, numbers[byte]{&column.Values}}
}

// Texts describes a column of strings.
func Texts(name string, column *Text) Column {
	return Column{name, arrow.BinaryTypes.String, []*[]int32{&column.Offsets}, numbers[byte]{&column.Values}}
}

// TextLists describes a column of lists of strings.
func TextLists(name string, column *TextList) Column {
	offsets := []*[]int32{&column.Offsets, &column.Items.Offsets}
	return Column{name, arrow.ListOfNonNullable(arrow.BinaryTypes.String), offsets, numbers[byte]{&column.Items.Values}}
}

func numberType[T Number]() arrow.DataType { return arrow.GetDataType[T]() }

type numbers[T Number] struct{ slice *[]T }

func (n numbers[T]) size(count int) int { return count * int(unsafe.Sizeof(T(0))) }

func (n numbers[T]) bytes() []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*n.slice))), n.size(len(*n.slice)))
}

func (n numbers[T]) point(at []byte) {
	*n.slice = nil
	if len(at) > 0 {
		*n.slice = unsafe.Slice((*T)(unsafe.Pointer(&at[0])), len(at)/n.size(1))
	}
}

type flags struct{ numbers[uint64] }

func (flags) size(count int) int { return (count + 63) / 64 * 8 }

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

// A Column ties a name and an Arrow type to the slices that hold its values.
type Column struct {
	name     string
	dataType arrow.DataType
	// offsets has an entry for each level of nesting, outermost first.
	offsets []*[]int32
	values  values
	// guards are those of the types that hold the slices.
	guards []**guard
}

// values is the innermost buffer of a column, whatever its element type.
type values interface {
	bytes() []byte
	// size returns the bytes that count elements take.
	size(count int) int
	point(at []byte)
}

// Numbers describes a column with one number in each row.
func Numbers[T Number](name string, column *Array[T]) Column {
	return Column{name, numberType[T](), nil, numbers[T]{&column.Values}, []**guard{&column.guard}}
}

// Flags describes a Boolean column, held as the words of a bitmap.
func Flags(name string, words *Array[uint64]) Column {
	return Column{name, arrow.FixedWidthTypes.Boolean, nil, flags{numbers[uint64]{&words.Values}}, []**guard{&words.guard}}
}

// Lists describes a column of lists of numbers.
func Lists[T Number](name string, column *List[T]) Column {
	return list(name, arrow.ListOfNonNullable(numberType[T]()), column)
}

// Blobs describes a column of byte strings.
func Blobs(name string, column *List[byte]) Column {
	return list(name, arrow.BinaryTypes.Binary, column)
}

// Texts describes a column of strings.
func Texts(name string, column *Text) Column {
	return list(name, arrow.BinaryTypes.String, &column.List)
}

func list[T Number](name string, dataType arrow.DataType, column *List[T]) Column {
	return Column{name, dataType, []*[]int32{&column.Offsets}, numbers[T]{&column.Values}, []**guard{&column.guard}}
}

// Nested describes a column that has, in each row, a list of the rows of another.
func Nested(nesting *Nesting, items Column) Column {
	items.dataType = arrow.ListOfNonNullable(items.dataType)
	items.offsets = append([]*[]int32{&nesting.Offsets}, items.offsets...)
	items.guards = append(items.guards, &nesting.guard)
	return items
}

// TextLists describes a column of lists of strings.
func TextLists(name string, column *TextList) Column {
	return Nested(&column.Nesting, Texts(name, &column.Items))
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

package output

import (
	"errors"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"golang.org/x/sys/cpu"
)

const (
	// batchBytes bounds a record batch, so that its buffers stay in the processor's cache.
	batchBytes = 256 << 10
	// A batch of many columns gets columnBytes for each, up to mostBytes. Otherwise its headers would be larger than its data.
	columnBytes = 1 << 10
	mostBytes   = 16 << 20
)

func (k Kind) arrowType() arrow.DataType {
	switch k {
	case Integer:
		return arrow.PrimitiveTypes.Int64
	case Decimal:
		return arrow.PrimitiveTypes.Float64
	case Boolean:
		return arrow.FixedWidthTypes.Boolean
	case List:
		return arrow.ListOf(arrow.BinaryTypes.String)
	}
	return arrow.BinaryTypes.String
}

func writeArrow(w io.Writer, rows Rows) error {
	fields := make([]arrow.Field, len(rows.Columns))
	for i, column := range rows.Columns {
		fields[i] = arrow.Field{Name: column.Name, Type: column.Kind.arrowType()}
	}
	schema := arrow.NewSchema(fields, nil)
	stream := ipc.NewWriter(w, ipc.WithSchema(schema))
	err := encode(rows, func() encoder {
		batch := &arrowBatch{schema: schema, stream: stream, columns: make([]arrowColumn, len(fields))}
		for i, column := range rows.Columns {
			if room := rows.room() / len(fields); column.Kind.isText() {
				batch.columns[i] = arrowColumn{starts: make([]int32, 0, room/16), text: make([]byte, 0, room)}
			} else {
				batch.columns[i].builder = array.NewBuilder(memory.DefaultAllocator, fields[i].Type)
			}
		}
		return batch
	})
	if err != nil {
		return err
	}
	return stream.Close()
}

// An arrowBatch is the encoder of one record batch after another.
type arrowBatch struct {
	schema     *arrow.Schema
	stream     *ipc.Writer
	columns    []arrowColumn
	rows, size int
	_          cpu.CacheLinePad // from the encoder of another thread
}

func (b *arrowBatch) add(row []string) (full bool, err error) {
	for i, cell := range row {
		if b.size += len(cell) + arrow.Int32SizeBytes; b.size > math.MaxInt32 {
			return false, errors.New("the cells are too long for the 32-bit offsets of the arrow format")
		}
		if c := &b.columns[i]; c.builder == nil {
			c.starts = append(c.starts, int32(len(c.text)))
			c.text = append(c.text, cell...)
		} else if err := c.appendValue(cell); err != nil {
			return false, err
		}
	}
	b.rows++
	return b.size >= max(batchBytes, min(len(b.columns)*columnBytes, mostBytes)), nil
}

func (b *arrowBatch) flush() error {
	arrays := make([]arrow.Array, len(b.columns))
	for i := range b.columns {
		arrays[i] = b.columns[i].take()
	}
	record := array.NewRecord(b.schema, arrays, int64(b.rows))
	b.rows, b.size = 0, 0
	return b.stream.Write(record)
}

// An arrowColumn gathers the cells of one batch. Text goes straight into the two buffers
// of its layout, which the next batch reuses; the library's builder allocates them anew.
type arrowColumn struct {
	starts []int32
	text   []byte
	// builder is nil for text.
	builder array.Builder
}

func (c *arrowColumn) appendValue(cell string) error {
	list, ok := c.builder.(*array.ListBuilder)
	if !ok {
		return c.builder.AppendValueFromString(cell)
	}
	list.Append(true)
	for item := range items(cell) {
		list.ValueBuilder().(*array.StringBuilder).Append(item)
	}
	return nil
}

// take returns the cells as an array, which is valid until the next one is added.
func (c *arrowColumn) take() arrow.Array {
	if c.builder != nil {
		return c.builder.NewArray()
	}
	offsets, text := append(c.starts, int32(len(c.text))), c.text
	c.starts, c.text = offsets[:0], text[:0]
	if !isValid(text, offsets) {
		mended := array.NewStringBuilder(memory.DefaultAllocator)
		for i := range len(offsets) - 1 {
			mended.Append(validText(string(text[offsets[i]:offsets[i+1]])))
		}
		return mended.NewArray()
	}
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.Int32Traits.CastToBytes(offsets)), memory.NewBufferBytes(text)}
	return array.NewStringData(array.NewData(arrow.BinaryTypes.String, len(offsets)-1, buffers, nil, 0, 0))
}

// isValid reports whether each cell of a text is UTF-8.
func isValid(text []byte, offsets []int32) bool {
	for _, offset := range offsets {
		if int(offset) < len(text) && !utf8.RuneStart(text[offset]) {
			return false
		}
	}
	return utf8.Valid(text)
}

// validText replaces the bytes that are not UTF-8, which a file's name can have.
func validText(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}

package output

import (
	"io"
	"strings"
	"unicode/utf8"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// batchBytes bounds a record batch, far below what its 32-bit offsets can address.
const batchBytes = 4 << 20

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
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	defer builder.Release()

	size := 0
	flush := func() error {
		record := builder.NewRecord()
		defer record.Release()
		size = 0
		return stream.Write(record)
	}
	for row := range rows.All {
		for i, cell := range row {
			size += len(cell) + arrow.Int32SizeBytes
			if err := appendValue(builder.Field(i), cell); err != nil {
				return err
			}
		}
		if size >= batchBytes {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	if err := flush(); err != nil {
		return err
	}
	return stream.Close()
}

func appendValue(column array.Builder, cell string) error {
	switch column := column.(type) {
	case *array.StringBuilder:
		column.Append(validText(cell)) // parsing would take the text "(null)" for a null
	case *array.ListBuilder:
		column.Append(true)
		for item := range items(cell) {
			column.ValueBuilder().(*array.StringBuilder).Append(item)
		}
	default:
		return column.AppendValueFromString(cell)
	}
	return nil
}

// validText replaces the bytes that are not UTF-8, which a file's name can have.
func validText(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}

package table

import (
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

// versionKey is the entry of the schema's metadata that holds the format version.
const versionKey = "pqlc.version"

// Write stores the columns as an Arrow IPC file of one record batch.
func Write(w io.Writer, version, rows int, columns []Column) error {
	fields := make([]arrow.Field, len(columns))
	arrays := make([]arrow.Array, len(columns))
	for i, column := range columns {
		if len(column.offsets) > 0 && len(column.values.bytes()) > column.values.size(MaxValues) {
			return fmt.Errorf("column %s has more than %d values", column.name, MaxValues)
		}
		fields[i] = arrow.Field{Name: column.name, Type: column.dataType}
		arrays[i] = array.MakeFromData(arrayData(column.dataType, rows, column.offsets, column.values))
	}
	metadata := arrow.NewMetadata([]string{versionKey}, []string{strconv.Itoa(version)})
	schema := arrow.NewSchema(fields, &metadata)

	out := &positionWriter{w: w}
	file, err := ipc.NewFileWriter(out, ipc.WithSchema(schema))
	if err == nil {
		err = file.Write(array.NewRecord(schema, arrays, int64(rows)))
	}
	if err == nil {
		err = file.Close()
	}
	if out.err != nil {
		return out.err // Arrow does not wrap every error, and callers test for a full disk
	}
	return err
}

// arrayData wraps a column's slices, from the given level of nesting inwards.
func arrayData(dataType arrow.DataType, length int, offsets []*[]int32, innermost values) arrow.ArrayData {
	buffers := []*memory.Buffer{nil} // no nulls, so no validity bitmap
	if len(offsets) > 0 {
		buffers = append(buffers, memory.NewBufferBytes(numbers[int32]{offsets[0]}.bytes()))
	}
	if list, ok := dataType.(*arrow.ListType); ok {
		child := arrayData(list.Elem(), int((*offsets[0])[length]), offsets[1:], innermost)
		return array.NewData(dataType, length, buffers, []arrow.ArrayData{child}, 0, 0)
	}
	buffers = append(buffers, memory.NewBufferBytes(innermost.bytes()))
	return array.NewData(dataType, length, buffers, nil, 0, 0)
}

// positionWriter gives Arrow's file writer the one seek that it needs: asking where it is.
type positionWriter struct {
	w        io.Writer
	position int64
	err      error
}

func (p *positionWriter) Write(data []byte) (int, error) {
	if p.err != nil {
		return 0, p.err
	}
	var n int
	n, p.err = p.w.Write(data)
	p.position += int64(n)
	return n, p.err
}

func (p *positionWriter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.position, nil
}

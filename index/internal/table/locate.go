// This file finds the buffers of an Arrow file by reading its footer and the
// header of its one record batch, as Arrow's File.fbs and Message.fbs define them.

package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"unsafe"

	"github.com/apache/arrow/go/v17/arrow"
)

// Field numbers and struct sizes of Arrow's File.fbs, Schema.fbs and Message.fbs.
const (
	footerSchema, footerBatches               = 1, 3
	schemaFields, schemaMetadata              = 1, 2
	fieldName                                 = 0
	entryKey, entryValue                      = 0, 1
	messageHeader                             = 2
	batchLength, batchBuffers, batchCodec     = 0, 2, 3
	blockSize, blockHeaderSize, blockBodySize = 24, 8, 16
	bufferSize, bufferLength                  = 16, 8

	// messagePrefix is the continuation marker and the length before a message.
	messagePrefix = 8
	alignment     = 8
)

var (
	magic       = []byte("ARROW1")
	errMetadata = errors.New("its Arrow metadata is damaged")
)

// Locate points the columns into the bytes of a file that [Write] made, and
// returns the number of rows. It checks the version, the column names, and
// that every buffer lies in the file and has the size that its column needs.
// It reads no values but the last of each offsets buffer, so its cost does
// not grow with the file. With blocks, it checks the metadata against them and
// reads no value at all, and the columns will check each value that is read.
func Locate(data []byte, blocks *Blocks, version int, columns []Column) (rows int, err error) {
	const trailer = 4 + 6 // the footer's length, and the magic
	if len(data) < alignment+trailer || !bytes.HasPrefix(data, magic) || !bytes.HasSuffix(data, magic) {
		return 0, errors.New("it is cut short or is not an Arrow file")
	}
	if uintptr(unsafe.Pointer(&data[0]))%alignment != 0 {
		return 0, errors.New("its bytes are not aligned in memory")
	}
	file := &flatbuffer{data: data}
	footer := file.follow(len(data) - trailer - file.number(len(data)-trailer, 4))
	if err := checkSchema(file, file.child(footer, footerSchema), version, columns); err != nil {
		return 0, err
	}
	batch, rows, err := openBatch(file, footer)
	if err != nil {
		return 0, err
	}
	batch.trusted = blocks != nil
	for _, column := range columns {
		if !batch.locate(column, rows) {
			return 0, fmt.Errorf("column %s does not fit its buffers", column.name)
		}
	}
	if batch.buffersLeft != 0 || file.broken {
		return 0, errMetadata
	}
	if blocks == nil {
		return rows, nil
	}
	if !blocks.match(0, uint(batch.bodyStart)) || !blocks.match(uint(batch.bodyStart+len(batch.body.data)), uint(len(data))) {
		return 0, errMetadata
	}
	for _, column := range columns {
		for _, g := range column.guards {
			*g = &guard{Blocks: blocks}
		}
	}
	return rows, nil
}

func checkSchema(file *flatbuffer, schema, version int, columns []Column) error {
	var stored []byte
	entries, count := file.vector(schema, schemaMetadata, 4)
	for i := range count {
		if entry := file.follow(entries + 4*i); string(file.text(entry, entryKey)) == versionKey {
			stored = file.text(entry, entryValue)
		}
	}
	found, err := strconv.Atoi(string(stored))
	if file.broken || err != nil {
		return errMetadata
	}
	if found != version {
		return fmt.Errorf("it has format version %d, and this pqlc reads version %d", found, version)
	}
	fields, count := file.vector(schema, schemaFields, 4)
	if count != len(columns) {
		return fmt.Errorf("it has %d columns instead of %d", count, len(columns))
	}
	for i, column := range columns {
		if name := file.text(file.follow(fields+4*i), fieldName); string(name) != column.name {
			return fmt.Errorf("column %d is not %s", i+1, column.name)
		}
	}
	return nil
}

// batch hands out the buffers of a record batch in order.
type batch struct {
	file        *flatbuffer
	body        flatbuffer
	bodyStart   int
	nextBuffer  int
	buffersLeft int
	// trusted says that the metadata has a checksum. The sizes of the inner buffers
	// are then taken from it, and not from offsets, which would cost a page fault a column.
	trusted bool
}

func openBatch(file *flatbuffer, footer int) (b *batch, rows int, err error) {
	block, count := file.vector(footer, footerBatches, blockSize)
	start := file.number(block, 8)
	bodyStart := start + file.number(block+blockHeaderSize, 4)
	b = &batch{file: file, bodyStart: bodyStart, body: flatbuffer{data: file.slice(bodyStart, file.number(block+blockBodySize, 8))}}

	header := file.child(file.follow(start+messagePrefix), messageHeader)
	if at := file.field(header, batchLength); at != 0 {
		rows = file.number(at, 8)
	}
	b.nextBuffer, b.buffersLeft = file.vector(header, batchBuffers, bufferSize)
	compressed := file.field(header, batchCodec) != 0
	if file.broken || count != 1 || compressed || bodyStart%alignment != 0 || rows < 0 || rows >= MaxValues {
		return nil, 0, errMetadata
	}
	return b, rows, nil
}

// locate points one column at its buffers, in the order that arrayData gives them.
// recorded stands for the length that the metadata gives a buffer.
const recorded = math.MinInt

func (b *batch) locate(column Column, length int) bool {
	dataType, offsets := column.dataType, column.offsets
	for {
		b.take(0) // validity
		if len(offsets) > 0 {
			level := numbers[int32]{offsets[0]}
			level.point(b.takeValues(level, length, 1))
			if b.body.broken || len(*offsets[0]) == 0 {
				return false
			}
			length = recorded
			if !b.trusted {
				length = int((*offsets[0])[len(*offsets[0])-1])
			}
			offsets = offsets[1:]
		}
		if length < 0 && length != recorded {
			return false
		}
		list, nested := dataType.(*arrow.ListType)
		if !nested {
			break
		}
		dataType = list.Elem()
	}
	column.values.point(b.takeValues(column.values, length, 0))
	return !b.body.broken
}

// takeValues returns the next buffer, which must hold length values and a few more.
func (b *batch) takeValues(of values, length, more int) []byte {
	if length == recorded {
		return b.take(b.file.number(b.nextBuffer+bufferLength, 8))
	}
	return b.take(of.size(length + more))
}

// take returns the next buffer, which must have the given size but for padding.
func (b *batch) take(size int) []byte {
	offset, length := b.file.number(b.nextBuffer, 8), b.file.number(b.nextBuffer+bufferLength, 8)
	b.nextBuffer += bufferSize
	b.buffersLeft--
	if b.buffersLeft < 0 || offset%alignment != 0 || size > (length+alignment-1)&^(alignment-1) {
		b.body.broken = true
		return nil
	}
	return b.body.slice(offset, size)
}

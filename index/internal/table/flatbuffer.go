package table

import "encoding/binary"

// flatbuffer reads Arrow's metadata. The FlatBuffers library trusts its input
// and panics on damage; here a read outside the data gives zero and sets broken.
type flatbuffer struct {
	data   []byte
	broken bool
}

func (f *flatbuffer) slice(at, size int) []byte {
	if at < 0 || size < 0 || at > len(f.data) || size > len(f.data)-at {
		f.broken = true
		return nil
	}
	return f.data[at : at+size]
}

// number reads a signed little-endian integer of two, four or eight bytes.
func (f *flatbuffer) number(at, size int) int {
	switch b := f.slice(at, size); len(b) {
	case 2:
		return int(int16(binary.LittleEndian.Uint16(b)))
	case 4:
		return int(int32(binary.LittleEndian.Uint32(b)))
	case 8:
		return int(int64(binary.LittleEndian.Uint64(b)))
	}
	return 0
}

// follow returns the position that the offset stored at a position refers to.
func (f *flatbuffer) follow(at int) int { return at + f.number(at, 4) }

// field returns the position of a table's field, or zero if it has its default value.
func (f *flatbuffer) field(table, id int) int {
	vtable := table - f.number(table, 4)
	entry := 4 + 2*id
	if entry >= f.number(vtable, 2) {
		return 0
	}
	if offset := f.number(vtable+entry, 2); offset != 0 {
		return table + offset
	}
	return 0
}

// child returns the position of the table, vector or string in a required field.
func (f *flatbuffer) child(table, id int) int {
	at := f.field(table, id)
	f.broken = f.broken || at == 0
	return f.follow(at)
}

// vector returns the position and the number of the elements in a field.
func (f *flatbuffer) vector(table, id, elementSize int) (first, count int) {
	at := f.child(table, id)
	count = f.number(at, 4)
	if f.slice(at+4, count*elementSize) == nil {
		return 0, 0
	}
	return at + 4, count
}

func (f *flatbuffer) text(table, id int) []byte { return f.slice(f.vector(table, id, 1)) }

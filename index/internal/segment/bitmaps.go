package segment

import (
	"encoding/binary"
	"sort"
	"unsafe"
)

// A bitmapWriter writes Roaring's portable format straight from cells.
// Filling a bitmap of the library and writing that takes eight times as long:
// see BenchmarkWritePosting.
type bitmapWriter struct {
	emit func(key uint64, count int, bitmap []byte)

	// blocks are the cells of a group by container, and union has every bit that one of them has.
	blocks [][]cell
	union  cell

	lows                     []uint16
	descriptions, containers []byte
	offsets                  []int
	bitmap                   []byte
}

// writeGroup emits a group's rows in the order of their keys. A fact that holds
// nowhere has none, and a symmetric one only under its lesser label.
func (w *bitmapWriter) writeGroup(g group) {
	w.load(g.cells)
	for fact := range Fact(FactCount) {
		if g.x == g.y || !fact.Unary() && (g.x < g.y || !fact.Symmetric()) {
			w.write(postingKey(g.x, g.y, fact), uint(bitOf(fact, g.x, g.y)))
		}
	}
	if g.x == g.y {
		w.write(postingKey(g.x, g.x, present), presentBit)
	} else {
		w.finish(postingKey(g.x, g.y, present), 0)
	}
}

func (w *bitmapWriter) load(cells []cell) {
	w.blocks, w.union = w.blocks[:0], 0
	for _, c := range cells {
		w.union |= c
	}
	for len(cells) > 0 {
		end := sort.Search(len(cells), func(i int) bool { return modelOf(cells[i])>>16 > modelOf(cells[0])>>16 })
		w.blocks, cells = append(w.blocks, cells[:end]), cells[end:]
	}
}

// write emits the models whose cells have a bit, if there are any.
func (w *bitmapWriter) write(key uint64, bit uint) {
	if w.union>>bit&1 == 0 {
		return
	}
	count := 0
	for _, block := range w.blocks {
		if len(w.lows) < len(block) {
			w.lows = make([]uint16, 2*len(block))
		}
		lows, n := w.lows, 0
		for _, c := range block {
			lows[n] = uint16(modelOf(c))
			n += int(c >> (bit & 63) & 1) // no branch to mispredict
		}
		count += n
		if n > 0 {
			w.addContainer(uint16(modelOf(block[0])>>16), lows[:n])
		}
	}
	w.finish(key, count)
}

func (w *bitmapWriter) addContainer(high uint16, lows []uint16) {
	w.descriptions = binary.LittleEndian.AppendUint16(w.descriptions, high)
	w.descriptions = binary.LittleEndian.AppendUint16(w.descriptions, uint16(len(lows)-1))
	start := len(w.containers)
	w.offsets = append(w.offsets, start)
	if len(lows) <= maxArrayValues {
		w.containers = append(w.containers, unsafe.Slice((*byte)(unsafe.Pointer(&lows[0])), 2*len(lows))...)
		return
	}
	w.containers = append(w.containers, make([]byte, containerBytes)...)
	bits := (*[containerBytes]byte)(w.containers[start:])
	for _, low := range lows {
		bits[low>>3] |= 1 << (low & 7)
	}
}

// roaringCookie starts a bitmap that has no run containers.
const roaringCookie = 12346

// finish emits the containers that were added as one bitmap.
func (w *bitmapWriter) finish(key uint64, count int) {
	b := binary.LittleEndian.AppendUint32(w.bitmap[:0], roaringCookie)
	b = binary.LittleEndian.AppendUint32(b, uint32(len(w.offsets)))
	b = append(b, w.descriptions...)
	for _, offset := range w.offsets {
		b = binary.LittleEndian.AppendUint32(b, uint32(roaringHeader+8*len(w.offsets)+offset))
	}
	w.bitmap = append(b, w.containers...)
	w.descriptions, w.offsets, w.containers = w.descriptions[:0], w.offsets[:0], w.containers[:0]
	w.emit(key, count, w.bitmap)
}

package segment

import (
	"encoding/binary"
	"iter"
	"slices"
	"sort"
	"unsafe"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"
)

// A Posting is a stored set of models: a sorted list, or a Roaring bitmap in
// the portable format without run containers.
//
// Bitmaps are mostly read in place. Opening one through the Roaring library
// allocates and takes half a microsecond, as much as a whole atom of a query:
// see BenchmarkReadPosting. The library lists the dense ones, where it is faster.
type Posting struct {
	// data is the first byte of the bitmap, or of the list if bitmapBytes is zero. Two
	// slices would take 48 bytes, and every node of a plan has room for a posting.
	data               unsafe.Pointer
	count, bitmapBytes uint32
}

func listPosting(list []uint32) Posting {
	return Posting{data: unsafe.Pointer(unsafe.SliceData(list)), count: uint32(len(list))}
}

func countedPosting(bitmap []byte, count uint32) Posting {
	return Posting{data: unsafe.Pointer(&bitmap[0]), count: count, bitmapBytes: uint32(len(bitmap))}
}

// bitmapPosting counts the models of a bitmap from its header.
func bitmapPosting(bitmap []byte) Posting {
	if len(bitmap) == 0 {
		return Posting{}
	}
	p := countedPosting(bitmap, 0)
	for i := range p.Containers() {
		p.count += uint32(p.cardinality(i))
	}
	return p
}

func (p *Posting) bitmap() []byte { return unsafe.Slice((*byte)(p.data), p.bitmapBytes) }

func (p *Posting) list() []uint32 {
	if p.bitmapBytes > 0 {
		return nil
	}
	return unsafe.Slice((*uint32)(p.data), p.count)
}

// Len returns the number of models.
func (p *Posting) Len() int { return int(p.count) }

// List returns the models if they are stored as a list, which the caller must not change.
func (p *Posting) List() ([]uint32, bool) { return p.list(), p.bitmapBytes == 0 }

// Sizes in the Roaring format: a cookie and a count, then a key and a
// cardinality for each container, then an offset for each.
const (
	roaringHeader  = 8
	maxArrayValues = 4096
	containerBytes = 1 << 16 / 8
)

// Containers returns the number of containers, which is zero for a list.
func (p *Posting) Containers() int {
	if p.bitmapBytes == 0 {
		return 0
	}
	return int(binary.LittleEndian.Uint32(p.bitmap()[4:]))
}

func (p *Posting) base(i int) uint32 {
	return uint32(binary.LittleEndian.Uint16(p.bitmap()[roaringHeader+4*i:])) << 16
}

func (p *Posting) cardinality(i int) int {
	return int(binary.LittleEndian.Uint16(p.bitmap()[roaringHeader+4*i+2:])) + 1
}

// Container returns the models of one block of 65,536, which starts at base, in
// place: their low bits, or else a bitmap of them. Containers are in ascending order.
// The results are not a struct, which Go would pass through memory and not in registers.
func (p *Posting) Container(i int) (base uint32, values []uint16, bitmap []uint64) {
	words := unsafe.Slice((*uint32)(p.data), p.bitmapBytes/4) // little-endian, as all columns are
	header := words[roaringHeader/4+i]
	base, count := header<<16, int(header>>16)+1
	data := p.bitmap()[words[roaringHeader/4+int(words[1])+i]:]
	if count > maxArrayValues {
		return base, nil, unsafe.Slice((*uint64)(unsafe.Pointer(&data[:containerBytes][0])), containerBytes/8)
	}
	return base, unsafe.Slice((*uint16)(unsafe.Pointer(&data[:2*count][0])), count), nil
}

// densePosting is the number of models from which the library lists them faster.
const densePosting = 1 << 16

// AppendTo appends the models in ascending order.
func (p *Posting) AppendTo(models []uint32) []uint32 {
	models = append(slices.Grow(models, p.Len()), p.list()...)
	if p.Len() >= densePosting && p.bitmapBytes > 0 {
		var view roaring.Bitmap
		if _, err := view.FromUnsafeBytes(p.bitmap()); err == nil {
			listed := models[len(models):][:p.Len()]
			view.ToExistingArray(&listed)
			return models[:len(models)+p.Len()]
		}
	}
	for i := range p.Containers() {
		base, values, bitmap := p.Container(i)
		for _, low := range values {
			models = append(models, base|uint32(low))
		}
		for low := range bitset.From(bitmap).EachSet() {
			models = append(models, base|uint32(low))
		}
	}
	return models
}

// All returns the models in ascending order, reading no further than the caller does.
func (p *Posting) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for _, model := range p.list() {
			if !yield(model) {
				return
			}
		}
		for i := range p.Containers() {
			base, values, bitmap := p.Container(i)
			for _, low := range values {
				if !yield(base | uint32(low)) {
					return
				}
			}
			for low := range bitset.From(bitmap).EachSet() {
				if !yield(base | uint32(low)) {
					return
				}
			}
		}
	}
}

// SetIn adds the models to a bitmap.
func (p *Posting) SetIn(words []uint64) {
	for _, model := range p.list() {
		words[model>>6] |= 1 << (model & 63)
	}
	for i := range p.Containers() {
		base, values, bitmap := p.Container(i)
		block := words[base>>6:]
		// Byte stores, unlike word stores, seldom wait for the one before.
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&block[0])), 8*len(block))
		for _, low := range values {
			bytes[low>>3] |= 1 << (low & 7)
		}
		if size := min(len(block), len(bitmap)); size > 0 {
			bitset.From(block[:size]).InPlaceUnion(bitset.From(bitmap[:size]))
		}
	}
}

// AppendCommon appends those of the ascending candidates that are in the posting.
func (p *Posting) AppendCommon(common, candidates []uint32) []uint32 {
	if p.bitmapBytes == 0 {
		for _, model := range candidates {
			if _, found := slices.BinarySearch(p.list(), model); found {
				common = append(common, model)
			}
		}
		return common
	}
	for len(candidates) > 0 {
		base := candidates[0] &^ 0xffff
		i := sort.Search(p.Containers(), func(i int) bool { return p.base(i) >= base })
		var values []uint16
		var bitmap []uint64
		if i < p.Containers() && p.base(i) == base {
			_, values, bitmap = p.Container(i)
		}
		for ; len(candidates) > 0 && candidates[0]&^0xffff == base; candidates = candidates[1:] {
			if has(values, bitmap, uint16(candidates[0])) {
				common = append(common, candidates[0])
			}
		}
	}
	return common
}

func has(values []uint16, bitmap []uint64, low uint16) bool {
	if bitmap != nil {
		return bit(bitmap, int(low))
	}
	_, found := slices.BinarySearch(values, low)
	return found
}

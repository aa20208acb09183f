// This file checks a mapped file as it is read. The file is cut into blocks, each
// with a CRC-32C, and a block is compared the first time that any of its bytes is
// asked for. So no damaged value is ever handed out, and a query pays only for the
// pages that it reads anyway: about 0.2 µs each, and a bit test after that.

package table

import (
	"errors"
	"hash/crc32"
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"
)

// BlockSize is the bytes under one checksum. Being a page, a block costs no read of its own.
const BlockSize = 4096

var castagnoli = sync.OnceValue(func() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) })

// A Summer is a writer that computes the checksum of each block.
type Summer struct {
	// Sums covers all that was written. The last block may be short.
	Sums []uint32
	size int64
}

func (s *Summer) Write(data []byte) (int, error) {
	for rest := data; len(rest) > 0; {
		filled := int(s.size % BlockSize)
		if filled == 0 {
			s.Sums = append(s.Sums, 0)
		}
		n, sum := min(len(rest), BlockSize-filled), &s.Sums[len(s.Sums)-1]
		*sum = crc32.Update(*sum, castagnoli(), rest[:n])
		rest, s.size = rest[n:], s.size+int64(n)
	}
	return len(data), nil
}

// A BlockError is the panic of reading a block that does not match its checksum.
// Like an index out of range, which damage can also cause, it is a runtime.Error.
type BlockError struct{}

func (BlockError) Error() string { return "the checksum of a block does not match" }
func (BlockError) RuntimeError() {}

// Blocks are the checksums of one file, and which of them have been compared.
type Blocks struct {
	data []byte
	sums []uint32
	// intact has a bit for each block. It is no bitset.BitSet, as goroutines set it at once.
	intact []atomic.Uint64
}

// NewBlocks ties a file to the checksums that a [Summer] gave for it.
func NewBlocks(data []byte, sums []uint32) (*Blocks, error) {
	if len(sums) != (len(data)+BlockSize-1)/BlockSize {
		return nil, errors.New("it does not have a checksum for each block")
	}
	return &Blocks{data, sums, make([]atomic.Uint64, (len(sums)+63)/64)}, nil
}

// Accept skips all further comparing, once the file has been verified as a whole.
func (b *Blocks) Accept() {
	for i := range b.intact {
		b.intact[i].Store(^uint64(0))
	}
}

// match reports whether the bytes from start up to end lie in intact blocks.
func (b *Blocks) match(start, end uint) bool {
	for block := start / BlockSize; block*BlockSize < end; block++ {
		word, bit := &b.intact[block/64], uint64(1)<<(block%64)
		if run := bits.TrailingZeros64(^(word.Load() >> (block % 64))); run > 0 {
			block += uint(run) - 1 // these have been compared
		} else {
			data := b.data[block*BlockSize:]
			if crc32.Checksum(data[:min(len(data), BlockSize)], castagnoli()) != b.sums[block] {
				return false
			}
			word.Or(bit)
		}
	}
	return true
}

// A guard checks the reads of one column. A nil one lets everything pass, as for a column on the heap.
type guard struct {
	*Blocks
	// whole is set once all of the column has been checked.
	whole atomic.Bool
	// rows counts the rows that were checked in batches.
	rows atomic.Int64
}

func (g *guard) needed() bool { return g != nil && !g.whole.Load() }

// check panics with a [BlockError] unless the values, which lie in the guard's file, are intact.
func check[T Number](g *guard, values []T) {
	if len(values) == 0 {
		return
	}
	start := uint(uintptr(unsafe.Pointer(&values[0])) - uintptr(unsafe.Pointer(unsafe.SliceData(g.data))))
	end := start + uint(len(values))*uint(unsafe.Sizeof(values[0]))
	if block := start / BlockSize; (end-1)/BlockSize == block && g.intact[block/64].Load()>>(block%64)&1 != 0 {
		return
	}
	if !g.match(start, end) {
		panic(BlockError{})
	}
}

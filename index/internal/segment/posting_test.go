package segment

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/bits-and-blooms/bitset"
)

// postingSizes are those of a barely frequent label, a common one and a very common one among a million models.
var postingSizes = []int{40, 4000, 200_000}

func randomBitmap(size int) *roaring.Bitmap {
	random, models := rand.New(rand.NewPCG(uint64(size), 0)), roaring.New()
	for int(models.GetCardinality()) < size {
		models.AddInt(random.IntN(MaxModels))
	}
	return models
}

// BenchmarkReadPosting compares Posting with the library's view of the same
// bytes, on what a query does once with each stored bitmap.
func BenchmarkReadPosting(b *testing.B) {
	for _, size := range postingSizes {
		stored, _ := randomBitmap(size).ToBytes()
		posting, view := countedPosting(stored, uint32(size)), roaring.New()
		candidates := randomBitmap(8).ToArray()
		words, list := make([]uint64, MaxModels/64), make([]uint32, size)
		union := bitset.New(MaxModels)
		open := func() *roaring.Bitmap {
			if _, err := view.FromUnsafeBytes(stored); err != nil {
				b.Fatal(err)
			}
			return view
		}
		for _, c := range []struct {
			name         string
			own, library func()
		}{
			{"probe", func() { posting.AppendCommon(list[:0], candidates) }, func() {
				common, models := list[:0], open()
				for _, model := range candidates {
					if models.Contains(model) {
						common = append(common, model)
					}
				}
			}},
			{"list", func() { posting.AppendTo(list[:0]) }, func() { open().ToExistingArray(&list) }},
			{"first", func() { posting.All()(func(uint32) bool { return false }) }, func() { open().Minimum() }},
			{"union", func() { posting.SetIn(union.Words()) }, func() {
				clear(words)
				open().WriteDenseTo(words)
				union.InPlaceUnion(bitset.From(words))
			}},
		} {
			b.Run(fmt.Sprintf("%s/%d/own", c.name, size), repeat(c.own))
			b.Run(fmt.Sprintf("%s/%d/library", c.name, size), repeat(c.library))
		}
	}
}

// BenchmarkWritePosting compares bitmapWriter with filling a bitmap of the library and writing that.
func BenchmarkWritePosting(b *testing.B) {
	for _, size := range postingSizes {
		var cells []cell
		for i, model := range randomBitmap(size).ToArray() {
			cells = append(cells, cell(model)<<(2*halfBits)|cell(i&1))
		}
		writer := bitmapWriter{emit: func(uint64, int, []byte) {}}
		writer.load(cells)
		b.Run(fmt.Sprintf("%d/own", size), repeat(func() { writer.write(0, 0) }))

		models, list := roaring.New(), make([]uint32, 0, size)
		b.Run(fmt.Sprintf("%d/library", size), repeat(func() {
			list = list[:0]
			for _, c := range cells {
				if c&1 != 0 {
					list = append(list, modelOf(c))
				}
			}
			models.Clear()
			models.AddMany(list)
			if _, err := models.ToBytes(); err != nil {
				b.Fatal(err)
			}
		}))
	}
}

func repeat(do func()) func(*testing.B) {
	return func(b *testing.B) {
		for b.Loop() {
			do()
		}
	}
}

package register

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
)

// BenchmarkSparse weighs sorted lists against Roaring bitmaps, for the sizes at
// which a register of a million models is sparse. Both leave their operands as
// they are, as a register must with the postings of an index.
func BenchmarkSparse(b *testing.B) {
	const models = 1 << 20
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(size int) []uint32 {
		list := make([]uint32, size)
		for i := range list {
			list[i] = random.Uint32N(models)
		}
		slices.Sort(list)
		return slices.Compact(list)
	}
	for _, size := range []int{4, 64, 1000} {
		x, y := draw(size), draw(size)
		b.Run(fmt.Sprint(size, "/lists"), func(b *testing.B) {
			var p Pool
			p.Resize(models)
			for b.Loop() {
				p.Release(p.And(List(x), List(y)))
				p.Release(p.And(List(x).Not(), List(y).Not()))
			}
		})
		b.Run(fmt.Sprint(size, "/roaring"), func(b *testing.B) {
			x, y := roaring.BitmapOf(x...), roaring.BitmapOf(y...)
			for b.Loop() {
				roaring.And(x, y)
				roaring.Or(x, y)
			}
		})
	}
}

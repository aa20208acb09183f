package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func ascending[T uint16 | uint32](random *rand.Rand, count int, from, span uint32) (list []T) {
	for range count {
		list = append(list, T(from+random.Uint32N(span)))
	}
	slices.Sort(list)
	return slices.Compact(list)
}

func TestListKernels(t *testing.T) {
	const base = 3 << 16
	random := rand.New(rand.NewPCG(1, 1))
	sizes := []int{0, 1, 7, 15, 16, 17, 31, 32, 33, 63, 64, 65, 100, 128, 129, 700}
	atEachLevel(func(name string) {
		for range 1500 {
			span, complement := []uint32{40, 900, 1 << 16}[random.IntN(3)], random.IntN(2) == 0
			from := (1<<16 - span) * random.Uint32N(2)
			values := ascending[uint16](random, sizes[random.IntN(len(sizes))], from, span)
			models := ascending[uint32](random, sizes[random.IntN(len(sizes))], base+from, span+span/4)

			others, words := make([]uint32, len(values)), make([]uint64, 1<<10)
			Widen(others, base, values)
			SetBits(words, values)
			var inside, all []uint32
			wantRead := 0
			for _, model := range models {
				within := model < base+1<<16
				if (within && slices.Contains(values, uint16(model))) != complement {
					all = append(all, model)
					if within {
						inside = all
					}
				}
				if within {
					wantRead++
				}
			}
			check := func(kernel string, want []uint32, wantRead int, keep func(list []uint32) (kept, read int)) {
				list := slices.Clone(models)
				if kept, read := keep(list); !slices.Equal(list[:kept], want) || read != wantRead || !slices.Equal(list[read:], models[read:]) {
					t.Fatalf("%s: %s of %v in %v, complement %t, read %d and kept %v", name, kernel, models, others, complement, read, list[:kept])
				}
			}
			check("KeepValues", inside, wantRead, func(list []uint32) (int, int) { return KeepValues(list, list, base, values, complement) })
			check("KeepSet", inside, wantRead, func(list []uint32) (int, int) { return KeepSet(list, list, base, words, complement) })
			check("KeepListed", all, len(models), func(list []uint32) (int, int) { return KeepListed(list, list, others, complement), len(list) })

			ClearBits(words, values[:len(values)/2])
			if got := CountSet(words, values); got != len(values)-len(values)/2 {
				t.Fatalf("%s: %d of %d bits are left", name, got, len(values))
			}
		}
	})
}

// BenchmarkKeepValues is what searchRatio rests on. Its lists vary, or the processor would learn their branches.
func BenchmarkKeepValues(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2]int{{15, 15}, {15, 200}, {15, 3000}, {100, 400}, {100, 1500}, {100, 3000}, {300, 600}, {2000, 3000}, {2000, 30}} {
		var models [64][]uint32
		var values [64][]uint16
		for i := range models {
			models[i], values[i] = ascending[uint32](random, size[0], 0, 1<<16), ascending[uint16](random, size[1], 0, 1<<16)
		}
		kept := make([]uint32, size[0])
		atEachLevel(func(name string) {
			b.Run(fmt.Sprintf("%d in %d/%s", size[0], size[1], name), func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					KeepValues(kept, models[i%64], 0, values[i%64], false)
				}
			})
		})
	}
}

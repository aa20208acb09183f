package kernel

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"
	"time"
)

var levelNames = map[level]string{portable: "portable", avx2: "avx2", avx512: "avx512"}

// atEachLevel calls run with every level that this processor has.
func atEachLevel(run func(name string)) {
	best := active
	defer func() { active = best }()
	for active = portable; active <= best; active++ {
		run(levelNames[active])
	}
}

func randomWords(random *rand.Rand, n int) []uint64 {
	words := make([]uint64, n)
	for i := range words {
		words[i] = random.Uint64()
	}
	return words
}

func TestDenseKernels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	atEachLevel(func(name string) {
		for n := range 70 {
			a, b := randomWords(random, n+1)[1:], randomWords(random, n)
			both, either, firstOnly := make([]uint64, n+1), make([]uint64, n+1), append(a[:n:n], 0)
			And(both[:n], a, b)
			Or(either[:n], a, b)
			AndNot(firstOnly[:n], firstOnly, b)
			count := 0
			for i := range n {
				if both[i] != a[i]&b[i] || either[i] != a[i]|b[i] || firstOnly[i] != a[i]&^b[i] {
					t.Fatalf("%s: word %d of %d is wrong", name, i, n)
				}
				count += bits.OnesCount64(both[i])
			}
			if both[n]|either[n]|firstOnly[n] != 0 {
				t.Fatalf("%s: wrote past %d words", name, n)
			}
			if got := CountAnd(a, b); got != count {
				t.Fatalf("%s: counted %d bits in %d words, want %d", name, got, n, count)
			}
		}
	})
}

func TestProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	m := Matrices{Offsets: []int32{0}}
	var models []uint32
	var vectors, masks []uint64
	var want [2][]uint64
	for model := range uint32(2000) {
		n := random.IntN(65)
		stride, mask := max(8, 1<<bits.Len(uint(max(n, 1)-1))), uint64(1)<<n-1
		vector := mask & random.Uint64() & random.Uint64() & random.Uint64()
		matrix := make([]uint64, (n*stride+63)/64)
		var meets [2]uint64
		for x := range n {
			row := mask & random.Uint64()
			matrix[x*stride/64] |= row << (x * stride % 64)
			meets[0] |= min(row&vector, 1) << x
			meets[1] |= min(^row&vector, 1) << x
		}
		m.Words = append(m.Words, matrix...)
		m.Offsets = append(m.Offsets, int32(len(m.Words)))
		if model%5 != 0 {
			models, vectors, masks = append(models, model), append(vectors, vector), append(masks, mask)
			want[0], want[1] = append(want[0], meets[0]), append(want[1], meets[1])
		}
	}
	atEachLevel(func(name string) {
		for complement, want := range want {
			got := make([]uint64, len(models))
			Product(got, vectors, masks, models, m, complement == 1)
			for i := range got {
				if got[i] != want[i] {
					t.Fatalf("%s: %d rows, complement %d: got %x, want %x", name, bits.Len64(masks[i]), complement, got[i], want[i])
				}
			}
		}
	})
}

func TestSlotKernels(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	s, m := Slots{Offsets: []int32{0}}, Matrices{Offsets: []int32{0}}
	const label, count = 3, 1000
	var wantMasks, wantFound, wantRows [count]uint64
	for model := range count {
		n := random.IntN(65)
		stride := max(8, 1<<bits.Len(uint(max(n, 1)-1)))
		matrix := make([]uint64, (n*stride+63)/64)
		wantMasks[model] = 1<<n - 1
		for slot, held := range random.Perm(80)[:n] {
			row := random.Uint64() & wantMasks[model]
			matrix[slot*stride/64] |= row << (slot * stride % 64)
			s.Labels = append(s.Labels, uint32(held))
			if held == label {
				wantFound[model], wantRows[model] = 1<<slot, row
			}
		}
		m.Words = append(m.Words, matrix...)
		s.Offsets, m.Offsets = append(s.Offsets, int32(len(s.Labels))), append(m.Offsets, int32(len(m.Words)))
	}
	s.Offsets = append(s.Offsets, int32(len(s.Labels))+65, int32(len(s.Labels))+66) // too wide, and then narrow
	atEachLevel(func(name string) {
		consecutive := make([]uint32, count-5)
		Iota(consecutive, 7)
		for _, models := range [][]uint32{consecutive, AppendBits(nil, random.Uint64()|1<<60, count-60)} {
			masks, found, rows := make([]uint64, len(models)), make([]uint64, len(models)), make([]uint64, len(models))
			narrow := Masks(masks, models, s)
			if models[narrow] != count {
				t.Fatalf("%s: the masks end at model %d", name, models[narrow])
			}
			models, flags := models[:narrow], make([]uint8, narrow)
			Find(found, masks, models, s, label)
			Rows(rows, found, masks, models, m)
			NonZero(flags, found[:narrow])
			for i, model := range models {
				if masks[i] != wantMasks[model] || found[i] != wantFound[model] || rows[i] != wantRows[model] || uint64(flags[i]) != min(found[i], 1) {
					t.Fatalf("%s: model %d has mask %x, slot %x, row %x, flag %d", name, model, masks[i], found[i], rows[i], flags[i])
				}
			}
		}
	})
}

var sink int

// BenchmarkDense reports each kernel's bytes a second, read and written, as a
// share of those of copy on the same buffers in the same run.
func BenchmarkDense(b *testing.B) {
	for _, models := range []int{1 << 20, 10 << 20} {
		random := rand.New(rand.NewPCG(3, 3))
		x, y, dst := randomWords(random, models/64), randomWords(random, models/64), make([]uint64, models/64)
		kernels := []struct {
			name    string
			buffers float64
			run     func()
		}{
			{"And", 3, func() { And(dst, x, y) }},
			{"Or", 3, func() { Or(dst, x, y) }},
			{"AndNot", 3, func() { AndNot(dst, x, y) }},
			{"CountAnd", 2, func() { sink += CountAnd(x, y) }},
		}
		atEachLevel(func(name string) {
			for _, kernel := range kernels {
				b.Run(fmt.Sprintf("models=%d/%s/%s", models, name, kernel.name), func(b *testing.B) {
					for b.Loop() {
						kernel.run()
					}
					start := time.Now()
					for range b.N {
						copy(dst, x)
					}
					b.ReportMetric(kernel.buffers/2*time.Since(start).Seconds()/b.Elapsed().Seconds(), "of-copy")
				})
			}
		})
	}
}

package intern

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTableAgreesWithAMap(t *testing.T) {
	var table Table[int32]
	random := rand.New(rand.NewPCG(1, 1))
	for _, keys := range []int{5000, 10, 100_000, 30_000} { // the later rounds reuse memory
		table.Reset()
		numbers := map[string]int32{}
		for range keys {
			key := make([]int32, random.IntN(8))
			for i := range key {
				key[i] = random.Int32N(9) - 1
			}
			want, known := numbers[fmt.Sprint(key)]
			if !known {
				want = int32(len(numbers))
				numbers[fmt.Sprint(key)] = want
			}
			if table.Has(key) != known {
				t.Fatalf("Has(%v) is not %v", key, known)
			}
			if got, added := table.Add(key); got != want || added == known || !slices.Equal(table.Key(got), key) {
				t.Fatalf("Add(%v) = %d, %v; want %d, %v", key, got, added, want, !known)
			}
		}
	}
}

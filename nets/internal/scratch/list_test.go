package scratch

import (
	"math/rand/v2"
	"testing"
)

func TestListAgreesWithASlice(t *testing.T) {
	var list List[int]
	random := rand.New(rand.NewPCG(1, 1))
	for _, length := range []int{2*chunkSize + 5, 10, 3 * chunkSize} { // the later rounds reuse memory
		list.Clear()
		var want []int
		for len(want) < length {
			want = append(want, random.Int())
			list.Push(want[len(want)-1])
		}
		if int(list.Len()) != length {
			t.Fatalf("Len = %d, want %d", list.Len(), length)
		}
		for i, item := range want {
			if got := *list.At(int32(i)); got != item {
				t.Fatalf("At(%d) = %d, want %d", i, got, item)
			}
		}
	}
}

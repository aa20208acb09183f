package similar

import (
	"maps"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestOverlapsAcrossWindows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	d := &dictionary{labels: make([]string, 3*windowLabels+7), stems: map[string][]uint32{}}
	for stem, oneIn := range []int{1, 2, 3, 40, 50, 3000, 60_000} {
		// Every other stem is only in a range of labels, as a first word is.
		start, end := stem%2*random.IntN(2*windowLabels), len(d.labels)-stem%2*random.IntN(windowLabels)
		for label := start; label < end; label++ {
			if random.IntN(oneIn) == 0 {
				d.stems[strconv.Itoa(stem)] = append(d.stems[strconv.Itoa(stem)], uint32(label))
			}
		}
	}
	for range 25 {
		var query []weighted
		shared, total := make([]uint32, len(d.labels)), uint32(0)
		for _, stem := range random.Perm(8)[:1+random.IntN(5)] {
			q := weighted{strconv.Itoa(stem), 1 + random.Uint32N(3)}
			for _, label := range d.stems[q.stem] {
				shared[label] += q.weight
			}
			query, total = append(query, q), total+q.weight
		}
		need, got, want := total-random.Uint32N(1+total/2), map[uint32]uint32{}, map[uint32]uint32{}
		for label, weight := range shared {
			if weight >= need {
				want[uint32(label)] = weight
			}
		}
		eachOverlapping(t.Context(), d, query, need, func(label, weight uint32) { got[label] += weight })
		if !maps.Equal(got, want) {
			t.Fatalf("%v with a need of %d gives %d labels, want %d", query, need, len(got), len(want))
		}
	}
}

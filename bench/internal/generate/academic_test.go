package generate

import (
	"hash/maphash"
	"maps"
	"reflect"
	"slices"
	"testing"
)

func TestAcademicCopies(t *testing.T) {
	c, copies := Collection{Models: 2000, Academic: true}, 0
	for model := range c.Models {
		if original := c.original(model); original != model {
			copies++
			if original > model || !reflect.DeepEqual(c.Net(model), c.Net(original)) {
				t.Fatalf("model %d is no copy of %d", model, original)
			}
		}
	}
	if copies < 750 || copies > 850 {
		t.Errorf("%d of %d models are copies", copies, c.Models)
	}
}

func BenchmarkAcademicShape(b *testing.B) {
	c, seed := Collection{Models: 600_000, Academic: true}, maphash.MakeSeed()
	for b.Loop() {
		uses, all := map[uint64]int{}, 0
		for model := range c.Models {
			for _, t := range c.Net(model).Transitions {
				if t.Label != "" {
					uses[maphash.String(seed, t.Label)]++
					all++
				}
			}
		}
		counts, top := slices.Sorted(maps.Values(uses)), 0
		for _, count := range counts[len(counts)*9/10:] {
			top += count
		}
		once, _ := slices.BinarySearch(counts, 2)
		b.ReportMetric(float64(len(counts)), "labels")
		b.ReportMetric(100*float64(once)/float64(len(counts)), "%-used-once")
		b.ReportMetric(100*float64(top)/float64(all), "%-of-uses-by-a-tenth")
	}
}

package index_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/pqlc/pqlc/index"
)

var benchIndex = flag.String("index", "", `the index for BenchmarkChecksums, such as one from "pqlc bench generate"`)

// randomAtoms returns conditions on two labels of one model.
func randomAtoms(ix *index.Index, count int) (atoms []string) {
	random, s := rand.New(rand.NewPCG(1, 1)), ix.Segments()[0]
	for len(atoms) < count {
		if slots := s.ModelSlots(uint32(random.IntN(s.Len()))); len(slots) > 0 {
			label := func() string { return s.Label(slots[random.IntN(len(slots))]) }
			atoms = append(atoms, fmt.Sprintf("ExistCausal(%q, %q)", label(), label()))
		}
	}
	return atoms
}

// BenchmarkChecksums times one-atom queries, from text to count, with and without block
// checksums by turns. A cold query opens the index first; its extra time is what a process pays.
func BenchmarkChecksums(b *testing.B) {
	if *benchIndex == "" {
		b.Skip("needs -args -index DIR")
	}
	checked, err := index.Open(*benchIndex)
	must(b, err)
	unchecked, err := index.OpenVerified(*benchIndex)
	must(b, err)
	atoms := randomAtoms(unchecked, 100)
	compare := func(query func(atom string, check bool)) func(*testing.B) {
		return func(b *testing.B) {
			var with, without []float64
			for b.Loop() {
				for i, times := range []*[]float64{&with, &without} {
					start := time.Now()
					for _, atom := range atoms {
						query(atom, i == 0)
					}
					*times = append(*times, float64(time.Since(start))/float64(len(atoms)))
				}
			}
			b.ReportMetric(slices.Min(with)/slices.Min(without), "ratio")
			b.ReportMetric(slices.Min(with)-slices.Min(without), "extra-ns/query")
		}
	}
	b.Run("warm", compare(func(atom string, check bool) {
		if check {
			countMatches(b, checked, atom)
		} else {
			countMatches(b, unchecked, atom)
		}
	}))
	b.Run("cold", compare(func(atom string, check bool) {
		ix, err := index.Open(*benchIndex)
		must(b, err)
		defer ix.Close()
		if !check {
			index.AcceptBlocks(ix)
		}
		countMatches(b, ix, atom)
	}))
}

package traces

import (
	"testing"

	"github.com/bits-and-blooms/bitset"
)

// BenchmarkFiring walks a token round a ring, and keeps each marking as a search must.
func BenchmarkFiring(b *testing.B) {
	b.Run("Bits", func(b *testing.B) {
		var places, markings [SmallSize]Bits
		for p := range places {
			places[p] = Bits{}.With(p)
		}
		marking := places[0]
		for p := 0; b.Loop(); p = (p + 1) % SmallSize {
			if in := places[p]; !in.andNot(marking).any() {
				marking = marking.andNot(in).or(places[(p+1)%SmallSize])
				markings[p] = marking
			}
		}
	})
	b.Run("bitset", func(b *testing.B) {
		var places, markings [SmallSize]*bitset.BitSet
		for p := range places {
			places[p], markings[p] = bitset.New(SmallSize).Set(uint(p)), bitset.New(SmallSize)
		}
		marking := places[0].Clone()
		for p := 0; b.Loop(); p = (p + 1) % SmallSize {
			if in := places[p]; marking.IsSuperSet(in) {
				marking.InPlaceDifference(in)
				marking.InPlaceUnion(places[(p+1)%SmallSize])
				marking.Copy(markings[p])
			}
		}
	})
}

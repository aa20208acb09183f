// Package register holds sets of a segment's models in whichever form is
// cheapest: a sorted list or a bitmap, either of them complemented. A set of
// few models, or of all but a few, costs the same in a segment of any size.
//
// A bitmap is a [bitset.BitSet], on whose words the vector kernels work. A list
// is a plain slice and not a Roaring bitmap: BenchmarkSparse shows that Roaring
// takes several times as long to intersect and unite so few models.
package register

import (
	"cmp"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// A Set is a set of models. The zero Set is empty.
//
// A set that a [Pool] made owns its buffer, and must be passed exactly once to
// a method of the pool that consumes it. [Set.Borrow] gives a view for other uses.
type Set struct {
	list         []uint32
	dense        *bitset.BitSet // nil for a list
	complemented bool
	owned        bool
}

// All is the set of all models.
var All = Set{complemented: true}

// List returns a view of ascending models.
func List(models []uint32) Set { return Set{list: models} }

// Bitmap returns a view of a bitmap that has a word for every 64 models.
func Bitmap(models *bitset.BitSet) Set { return Set{dense: models} }

// Not returns the complement, which takes over the set's buffer.
func (s Set) Not() Set {
	s.complemented = !s.complemented
	return s
}

// Borrow returns a view that is valid until the set is consumed.
func (s Set) Borrow() Set {
	s.owned = false
	return s
}

// Sparse reports whether the set is a plain list.
func (s *Set) Sparse() bool { return s.dense == nil && !s.complemented }

// Few reports whether the set is a list so short that looking up its models one by one is always cheap.
func (s *Set) Few() bool { return s.Sparse() && len(s.list) <= shortList }

const shortList = 16

// KnownEmpty reports whether the set is an empty list. It does not scan a bitmap.
func (s *Set) KnownEmpty() bool { return s.Sparse() && len(s.list) == 0 }

// Len returns the length of a list.
func (s *Set) Len() int { return len(s.list) }

func (s *Set) knownFull() bool { return s.dense == nil && s.complemented && len(s.list) == 0 }

// Stored returns the list or else the words of the bitmap, and whether it holds the models outside the set.
func (s *Set) Stored() (list []uint32, words []uint64, complemented bool) {
	if s.dense != nil {
		words = s.dense.Words()
	}
	return s.list, words, s.complemented
}

// Contains reports whether a model is in the set.
func (s *Set) Contains(model uint32) bool {
	if s.dense != nil {
		return s.dense.Test(uint(model)) != s.complemented
	}
	_, found := slices.BinarySearch(s.list, model)
	return found != s.complemented
}

// CountIn returns the number of the set's models in a bitmap of size models. A nil bitmap has all models.
func (s *Set) CountIn(scope *bitset.BitSet, size int) int {
	count := len(s.list)
	switch {
	case s.dense != nil:
		count = kernel.CountAnd(s.dense.Words(), cmp.Or(scope, s.dense).Words())
	case scope != nil:
		count = kernel.CountSet(scope.Words(), s.list)
	}
	if s.complemented {
		return size - count
	}
	return count
}

// WorthStartingFrom reports whether an operand that takes so many nanoseconds to read
// for all models had better be read for these only. That costs a pass over them.
func (s *Set) WorthStartingFrom(work int) bool { return s.Few() || s.Sparse() && s.Len() <= work }

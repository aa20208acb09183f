package runtime

import (
	"math/bits"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// A predicate is a row of ir's table, with its fact found among the index's columns.
type predicate struct {
	ir.Definition
	fact index.Fact
}

var (
	occurs   = mustFact("occurs")
	always   = mustFact("always")
	together = index.Fact(nets.Together)

	predicates = func() (all []predicate) {
		for _, p := range ir.Predicates() {
			all = append(all, predicate{p.Definition(), mustFact(p.Definition().Fact)})
		}
		return all
	}()
)

func mustFact(name string) index.Fact {
	fact, ok := index.LookupFact(name)
	if !ok {
		panic("runtime: the index stores no fact " + name)
	}
	return fact
}

// A bitmap is the words of a set of models, or of one model's slots.
type bitmap []uint64

func (b bitmap) has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }
func (b bitmap) set(i int)      { b[i>>6] |= 1 << (i & 63) }

func (b bitmap) count() (count int) {
	for _, word := range b {
		count += bits.OnesCount64(word)
	}
	return count
}

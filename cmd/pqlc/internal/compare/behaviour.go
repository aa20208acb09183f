package compare

import (
	"context"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets"
)

// A behaviour is a model's relations between the labels that it shares with
// another. Its methods number those labels alike for both models.
type behaviour struct {
	relations *nets.Relations
	// shared has the model's own number for each shared label.
	shared []int

	// precedes has (x, y) if each y needs an earlier x.
	precedes matrix
	// leads also has (x, y) if x can come before y and never after it. It keeps only
	// the pairs in which y has the greater depth, and so has no cycle.
	leads matrix
	// depths counts the labels that come before each.
	depths []int
}

func occurs(r *nets.Relations, x int) bool { return r.Occurs[x/64]>>(x%64)&1 != 0 }

func (b *behaviour) holds(fact nets.PairFact, x, y int) bool {
	return b.relations.HoldsPair(fact, b.shared[x], b.shared[y])
}

func (b *behaviour) relates(relation nets.Relation, x, y int) bool {
	return b.relations.Holds(relation, b.shared[x], b.shared[y])
}

func (b *behaviour) always(x int) bool {
	return b.relations.Always[b.shared[x]/64]>>(b.shared[x]%64)&1 != 0
}

func (b *behaviour) repeats(x int) bool { return b.holds(nets.Follows, x, x) }

// isBefore reports whether x can come before y, and never comes after it.
func (b *behaviour) isBefore(x, y int) bool {
	return b.holds(nets.Follows, x, y) && !b.holds(nets.Follows, y, x)
}

func (b *behaviour) findLeads(ctx context.Context) error {
	n := len(b.shared)
	b.precedes, b.leads, b.depths = newMatrix(n), newMatrix(n), make([]int, n)
	comesBefore := func(x, y int) bool { return b.holds(nets.Precedes, x, y) || b.isBefore(x, y) }
	for x := 0; x < n && ctx.Err() == nil; x++ {
		for y := range n {
			if comesBefore(x, y) {
				b.depths[y]++
			}
			if b.holds(nets.Precedes, x, y) {
				b.precedes.add(x, y)
			}
		}
	}
	for x := 0; x < n && ctx.Err() == nil; x++ {
		for y := range n {
			if b.depths[x] < b.depths[y] && comesBefore(x, y) {
				b.leads.add(x, y)
			}
		}
	}
	return ctx.Err()
}

// A matrix is a set of pairs of labels, by row and by column.
type matrix struct{ rows, columns []bitset.BitSet }

func newMatrix(n int) matrix { return matrix{make([]bitset.BitSet, n), make([]bitset.BitSet, n)} }

func (m matrix) add(x, y int) {
	m.rows[x].Set(uint(y))
	m.columns[y].Set(uint(x))
}

func (m matrix) has(x, y int) bool { return m.rows[x].Test(uint(y)) }

// chains reports whether for some z the matrix has (x, z), and the next has (z, y).
func (m matrix) chains(next matrix, x, y int) bool {
	return m.rows[x].IntersectionCardinality(&next.columns[y]) > 0
}

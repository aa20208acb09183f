package flow

import (
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
)

// maxCost bounds, in bytes, what can grow with the square of a file's size:
// arcs, the upstream lists of OR-joins, labels that many transitions repeat,
// and the steps of searches through the diagram.
const maxCost = 128 << 20

// arcCost is the size of a [nets.Arc], and the cost of one step of a search.
const arcCost = 8

// A Budget counts the work and the memory that go into one model.
type Budget struct{ cost int }

// Spend counts the steps of a search, and reports whether it may go on.
func (b *Budget) Spend(steps int) bool {
	b.cost += arcCost * steps
	return b.cost <= maxCost
}

// Check refuses a model that has spent too much, or whose net needs too many places and transitions.
func (b *Budget) Check(size int) error {
	switch {
	case size > nets.MaxNodes:
		return reading.Refuse(nets.Undecided, "the net is larger than the limit of %d places and transitions", nets.MaxNodes)
	case b.cost > maxCost:
		return reading.Refuse(nets.Undecided, "the net is larger than the limit of %d MiB", maxCost>>20)
	}
	return nil
}

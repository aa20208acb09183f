package atom

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Cell is one bit of a model: a fact about two labels, or about one given
// twice. As a test it passes the models that have the labels and the bit.
type Cell struct {
	Fact facts.Fact
	X, Y uint32
}

// Cost implements [scan.Test].
func (*Cell) Cost() int { return scan.CellCost }

// Sweeps implements [scan.Test].
func (*Cell) Sweeps() bool { return false }

// Run implements [scan.Test].
func (c *Cell) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	c.read(w.Segment, models, passed)
	return nil
}

// A ListedCell is read from the index's list of the models that have both labels.
type ListedCell struct {
	Cell    Cell
	Listing index.Listing
}

// Estimate implements [Source].
func (c *ListedCell) Estimate(int) (size, work int) { return c.Listing.Len(), c.Listing.Len() / 2 }

// Read implements [Source].
func (c *ListedCell) Read(s *scan.Scanner, _ register.Set) register.Set { return s.Listing(&c.Listing) }

// A RareCell has a label in so few models that setting up a pass would cost more than reading the bit of each.
type RareCell struct {
	Cell   Cell
	Models index.Posting
}

// Estimate implements [Source].
func (c *RareCell) Estimate(int) (size, work int) {
	return c.Models.Len(), c.Models.Len() * scan.CellCost
}

// Read implements [Source].
func (c *RareCell) Read(s *scan.Scanner, _ register.Set) register.Set {
	models := s.Own(s.Posting(&c.Models))
	list, _, _ := models.Stored()
	var bits [32]uint8
	kept := 0
	for start := 0; start < len(list); start += len(bits) {
		block := list[start:min(start+len(bits), len(list))]
		c.Cell.read(s.Segment, block, bits[:])
		for i, model := range block {
			list[kept] = model
			kept += int(bits[i])
		}
	}
	return models.Truncate(kept)
}

// A ScannedCell is read in each model that has both labels. That is for the
// pairs of which the index has no list: all in an older format, and else the least common.
type ScannedCell struct {
	Cell        Cell
	Fewer, More index.Posting
}

// Estimate implements [Source]. It guesses that the labels are independent.
func (c *ScannedCell) Estimate(models int) (size, work int) {
	size = 1 + c.Fewer.Len()*c.More.Len()/models
	return size, c.Fewer.Len() + size*scan.CellCost
}

// Read implements [Source].
func (c *ScannedCell) Read(s *scan.Scanner, candidates register.Set) register.Set {
	both := s.AndPosting(s.AndPosting(candidates.Borrow(), &c.Fewer, false), &c.More, false)
	return s.Keep(s.Candidates(both), &c.Cell)
}

package atom

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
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

// ReadRare returns the models of a short posting that have the bit. They are
// so few that setting up a pass would cost more than reading them.
func (c *Cell) ReadRare(s *scan.Scanner, posting *index.Posting) register.Set {
	models := s.Own(s.Posting(posting))
	list, _, _ := models.Stored()
	var bits [32]uint8
	kept := 0
	for start := 0; start < len(list); start += len(bits) {
		block := list[start:min(start+len(bits), len(list))]
		c.read(s.Segment, block, bits[:])
		for i, model := range block {
			list[kept] = model
			kept += int(bits[i])
		}
	}
	return models.Truncate(kept)
}

func (c *Cell) read(segment *index.Segment, models []uint32, bits []uint8) {
	if readBits(segment, c.Fact, []uint32{c.X}, []uint32{c.Y}, models, bits) {
		return
	}
	for i, model := range models {
		if bits[i] == unread {
			view := stored.Of(segment, model)
			x, hasX := view.Slot(c.X)
			y, hasY := view.Slot(c.Y)
			bits[i] = scan.Passed(hasX && hasY && view.Holds(c.Fact, x, y))
		}
	}
}

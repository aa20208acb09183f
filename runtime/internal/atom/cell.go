package atom

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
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
	slotOffsets, slots := segment.SlotsOf(models)
	stored := matricesOf(segment, c.Fact, models)
	stored.fetch(models, slotOffsets, slots, bits)
	for i, model := range models {
		labels := slots[slotOffsets[model]:slotOffsets[model+1]]
		x, y := facts.Rank(labels, c.X), facts.Rank(labels, c.Y)
		if bits[i] = 0; max(x, y) < len(labels) && labels[x] == c.X && labels[y] == c.Y {
			bits[i] = stored.bit(model, len(labels), x, y)
		}
	}
}

// matrices is the column of a fact, in which only some models may be read.
type matrices struct {
	kernel.Matrices
	unary bool
}

func matricesOf(segment *index.Segment, fact facts.Fact, models []uint32) (m matrices) {
	m.Offsets, m.Words = segment.FactsOf(fact.Column(), models)
	m.unary = fact.Unary()
	return m
}

// fetch reads the start of each model's labels and fact, which it must have. The
// models are scattered, so nearly all the time of a test goes to cache misses. This
// loop has no branch that depends on a load, and so has many misses under way at once.
func (m *matrices) fetch(models []uint32, slotOffsets []int32, slots []uint32, scratch []uint8) {
	for i, model := range models {
		scratch[i] = uint8(slots[slotOffsets[model]]) + uint8(slots[slotOffsets[model+1]-1]) + uint8(m.Words[m.Offsets[model]])
	}
}

// bit returns the fact about two slots of a model that has so many.
func (m *matrices) bit(model uint32, slots, x, y int) uint8 {
	if !m.unary {
		y += x * index.Stride(slots)
	}
	return uint8(m.Words[int(m.Offsets[model])+y>>6] >> (y & 63) & 1)
}

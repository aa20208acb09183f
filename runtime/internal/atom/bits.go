package atom

import (
	"math/bits"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// This file reads one stored bit of each of some models. They are scattered, so
// most of the time goes to cache misses. The work is therefore three short loops,
// for offsets, labels and matrices, each of which has many misses under way at once.

// read sets found[i] to the cell's bit in models[i].
func (c *Cell) read(segment *index.Segment, models []uint32, found []uint8) {
	var slots kernel.Slots
	slots.Offsets, slots.Labels = segment.SlotsOf(models)
	offsets, words := segment.FactsOf(c.Fact, models)
	for len(models) > 0 {
		const blockModels = 32
		var masks, x, y [blockModels]uint64
		block := models[:kernel.Masks(masks[:], models[:min(len(models), blockModels)], slots)]
		if len(block) == 0 {
			found[0] = scan.Passed(c.holdsIn(stored.Of(segment, models[0]))) // it has more than a word of slots
			models, found = models[1:], found[1:]
			continue
		}
		kernel.Find(y[:], masks[:], block, slots, c.Y)
		if c.Fact.Unary() {
			for i := range block {
				x[i] = 1 // flags are a matrix of one row
			}
		} else {
			kernel.Find(x[:], masks[:], block, slots, c.X)
		}
		for i, model := range block {
			found[i] = 0
			if row, column := x[i], y[i]; row != 0 && column != 0 {
				at := bits.TrailingZeros64(row)<<strideShift(masks[i]) + bits.TrailingZeros64(column)
				found[i] = uint8(words[int(offsets[model])+at>>6] >> (at & 63) & 1)
			}
		}
		models, found = models[len(block):], found[len(block):]
	}
}

func (c *Cell) holdsIn(view stored.View) bool {
	x, hasX := view.Slot(c.X)
	y, hasY := view.Slot(c.Y)
	return hasX && hasY && view.Holds(c.Fact, x, y)
}

// strideShift returns the logarithm of [index.Stride], without a branch, for a model with a bit for each slot.
func strideShift(mask uint64) int { return bits.Len(uint(bits.Len64(mask)-1)|7) & 7 }

package atom

import (
	"math/bits"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// This file reads one stored bit of each of some models. They are scattered, so
// most of the time goes to cache misses. The work is therefore three short loops,
// for offsets, labels and matrices, each of which has many misses under way at once.

// unread marks a model that has several labels of a task, or more than a word of slots.
const unread = 2

// readBits sets found[i] to a stored fact about the one label of xs and the one
// of ys that models[i] has, or to [unread]. It reports whether it has read them all.
func readBits(segment *index.Segment, fact facts.Fact, xs, ys, models []uint32, found []uint8) (complete bool) {
	var slots kernel.Slots
	slots.Offsets, slots.Labels = segment.SlotsOf(models)
	offsets, words := segment.FactsOf(fact, models)
	for complete = true; len(models) > 0; {
		const blockModels = 32
		var masks, x, y [blockModels]uint64
		block := models[:kernel.Masks(masks[:], models[:min(len(models), blockModels)], slots)]
		if len(block) == 0 {
			found[0], complete = unread, false
			models, found = models[1:], found[1:]
			continue
		}
		for _, label := range ys {
			kernel.Find(y[:], masks[:], block, slots, label)
		}
		if fact.Unary() {
			for i := range block {
				x[i] = 1 // flags are a matrix of one row
			}
		} else {
			for _, label := range xs {
				kernel.Find(x[:], masks[:], block, slots, label)
			}
		}
		for i, model := range block {
			switch row, column := x[i], y[i]; {
			case row == 0 || column == 0:
				found[i] = 0
			case row&(row-1)|column&(column-1) != 0:
				found[i], complete = unread, false
			default:
				at := bits.TrailingZeros64(row)<<strideShift(masks[i]) + bits.TrailingZeros64(column)
				found[i] = uint8(words[int(offsets[model])+at>>6] >> (at & 63) & 1)
			}
		}
		models, found = models[len(block):], found[len(block):]
	}
	return complete
}

// strideShift returns the logarithm of [index.Stride], without a branch, for a model with a bit for each slot.
func strideShift(mask uint64) int { return bits.Len(uint(bits.Len64(mask)-1)|7) & 7 }

package bind

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/slots"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// anchorShare is the share of the models, inverted, up to which it pays to list those that have a value.
const anchorShare = 8

// withValues binds GetTasksWith. The postings of a property list slots, so
// their union is the answer for all models at once, at a bit for each slot.
func (b *binder) withValues(id ir.TaskID) slots.Ref {
	column := b.segment.Property(task.Property(b.query.Program.Tasks[id]))
	var offsets []int32
	var positions *bitset.BitSet
	for _, value := range b.query.Tasks[id].Labels {
		number, found := column.Find(value)
		if !found {
			continue
		}
		if positions == nil {
			offsets, _ = b.segment.Slots()
			positions = bitset.New(uint(offsets[b.segment.Len()]))
			b.meter.Charge(positions.BinaryStorageSize())
		}
		posting := column.Posting(number)
		if posting.SetIn(positions.Words()); !b.allowed() {
			return slots.None
		}
	}
	if positions == nil {
		return slots.None
	}
	anchor := graph.None
	if int(positions.Count()) <= b.segment.Len()/anchorShare {
		models, model := bitset.New(uint(b.segment.Len())), 0
		for position := range positions.EachSet() {
			for int(offsets[model+1]) <= int(position) {
				model++
			}
			models.Set(uint(model))
		}
		b.meter.Charge(models.BinaryStorageSize())
		anchor = b.Bitmap(models.Words(), int(models.Count()))
	}
	return b.addSlots(slots.Step{Op: slots.OpPositions, Positions: positions}, anchor, slots.None)
}

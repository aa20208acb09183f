package slots

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/budget"
)

// anchorShare is the share of the models, inverted, up to which it pays to list those that have a value.
const anchorShare = 8

// Positions returns a bit for each slot of a segment that has one of a property's
// values, or nil if none has. The postings of a property list slots, so their union
// is that for all models at once. Where the models of those slots are few, it returns them too.
func Positions(meter *budget.Meter, segment *index.Segment, property index.Property, values []string) (positions, holders *bitset.BitSet) {
	column := segment.Property(property)
	var offsets []int32
	for _, value := range values {
		number, found := column.Find(value)
		if !found {
			continue
		}
		if positions == nil {
			offsets, _ = segment.Slots()
			positions = bitset.New(uint(offsets[segment.Len()]))
			meter.Charge(positions.BinaryStorageSize())
		}
		posting := column.Posting(number)
		posting.SetIn(positions.Words())
		if !meter.Allows(0) {
			return nil, nil
		}
	}
	if positions == nil || int(positions.Count()) > segment.Len()/anchorShare {
		return positions, nil
	}
	holders, model := bitset.New(uint(segment.Len())), 0
	for position := range positions.EachSet() {
		for int(offsets[model+1]) <= int(position) {
			model++
		}
		holders.Set(uint(model))
	}
	meter.Charge(holders.BinaryStorageSize())
	return positions, holders
}

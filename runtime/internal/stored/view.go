// Package stored answers questions about one model from what the index stores of it.
//
// A fact is a flag for each label of a model, or a bit for each pair of labels.
// For tasks of one label the answer is that bit. For tasks of several, the bits
// give the answer or bounds on it, and only where the bounds leave it open is
// the model's net searched. So every answer is exact, and most cost a few loads.
package stored

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
)

// Named returns the fact with a name. It serves the table of predicates, so an
// unknown name is a fault of pqlc and not of a query.
func Named(name string) facts.Fact {
	fact, found := facts.Lookup(name)
	if !found {
		panic("runtime: there is no fact " + name)
	}
	return fact
}

// A View reads the stored facts of one model.
type View struct {
	Segment *index.Segment
	Model   uint32
	// Labels holds the label of each of the model's slots, in ascending order.
	Labels []uint32
}

// Of returns the view of a model.
func Of(segment *index.Segment, model uint32) View {
	return View{segment, model, segment.ModelSlots(model)}
}

// Words returns a fact as it is stored: a bit for each slot, or a matrix with rows of [index.Stride] bits.
func (v *View) Words(fact facts.Fact) []uint64 { return v.Segment.ModelFact(fact, v.Model) }

// Holds returns a stored fact about two slots. A unary fact is about the first.
func (v *View) Holds(fact facts.Fact, x, y int) bool {
	if !fact.Unary() {
		x = x*index.Stride(len(v.Labels)) + y
	}
	return bitset.From(v.Words(fact)).Test(uint(x))
}

// AppendSlots appends the slots that hold one of the ascending labels.
func (v *View) AppendSlots(found []int, labels []uint32) []int {
	if len(labels) < len(v.Labels) {
		for _, label := range labels {
			if slot, ok := v.Slot(label); ok {
				found = append(found, slot)
			}
		}
		return found
	}
	for slot, label := range v.Labels {
		if _, ok := slices.BinarySearch(labels, label); ok {
			found = append(found, slot)
		}
	}
	return found
}

// AppendOccurring is [View.AppendSlots] without the dead labels.
func (v *View) AppendOccurring(found []int, labels []uint32) []int {
	return v.Occurring(v.AppendSlots(found, labels))
}

// Occurring removes from a list of slots those of dead labels: the labels that no run has.
func (v *View) Occurring(slots []int) []int {
	occurring := bitset.From(v.Words(facts.Occurs))
	return slices.DeleteFunc(slots, func(slot int) bool { return !occurring.Test(uint(slot)) })
}

// Slot returns the slot that holds a label, if one does. For the few labels of
// a usual model it counts those before it: counting has no branch to mispredict.
func (v *View) Slot(label uint32) (slot int, ok bool) {
	if len(v.Labels) > 32 {
		return slices.BinarySearch(v.Labels, label)
	}
	for _, other := range v.Labels {
		slot += int((uint64(other) - uint64(label)) >> 63)
	}
	return slot, slot < len(v.Labels) && v.Labels[slot] == label
}

// Texts returns the normalised labels of some slots.
func (v *View) Texts(slots []int) []string {
	texts := make([]string, len(slots))
	for i, slot := range slots {
		texts[i] = v.Segment.Label(v.Labels[slot])
	}
	return texts
}

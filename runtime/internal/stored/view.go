// Package stored answers questions about one model from what the index stores of it.
//
// A fact is a flag for each label of a model, or a bit for each pair of labels.
// For tasks of one label the answer is that bit. For tasks of several, the bits
// give the answer or bounds on it, and only where the bounds leave it open is
// the model's net searched. So every answer is exact, and most cost a few loads.
package stored

import (
	"slices"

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
	// block, unless nil, has the columns at hand.
	block *Block
}

// Of returns the view of a model.
func Of(segment *index.Segment, model uint32) View {
	return View{Segment: segment, Model: model, Labels: segment.ModelSlots(model)}
}

// Words returns a fact as it is stored: a bit for each slot, or a matrix with rows of [index.Stride] bits.
func (v *View) Words(fact facts.Fact) []uint64 {
	b := v.block
	if b == nil {
		return v.Segment.ModelFact(fact, v.Model)
	}
	c := &b.columns[fact]
	if b.current >= b.fetched[fact] {
		b.fetch(fact)
	}
	return c.Words[c.Offsets[v.Model]:c.Offsets[v.Model+1]]
}

func (v *View) flags(fact facts.Fact) Slots { return v.Words(fact) }

func (v *View) matrix(fact facts.Fact) matrix {
	return matrix{v.Words(fact), index.Stride(len(v.Labels))}
}

// Holds returns a stored fact about two slots. A unary fact is about the first.
func (v *View) Holds(fact facts.Fact, x, y int) bool {
	if fact.Unary() {
		return v.flags(fact).has(x)
	}
	return v.matrix(fact).has(x, y)
}

// NoSlots returns an empty set of the model's slots, in the room of another if that is enough.
func (v *View) NoSlots(room Slots) Slots {
	return append(room[:0], make(Slots, max(1, (len(v.Labels)+63)/64))...)
}

// Find returns the slots that hold one of the ascending labels, in the room of another set if that is enough.
func (v *View) Find(room Slots, labels []uint32) Slots {
	found := v.NoSlots(room)
	if len(labels) < len(v.Labels) {
		for _, label := range labels {
			if slot, ok := v.Slot(label); ok {
				found.Add(slot)
			}
		}
		return found
	}
	for slot, label := range v.Labels {
		if _, ok := slices.BinarySearch(labels, label); ok {
			found.Add(slot)
		}
	}
	return found
}

// Occurring removes from a set the slots of dead labels: the labels that no run has.
func (v *View) Occurring(slots Slots) Slots {
	for i, word := range v.flags(facts.Occurs) {
		slots[i] &= word
	}
	return slots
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
func (v *View) Texts(slots Slots) (texts []string) {
	for slot := range slots.All() {
		texts = append(texts, v.Segment.Label(v.Labels[slot]))
	}
	return texts
}

package slots

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A block is the models that a program runs on together: any number that each
// fit one word, or one that needs more. A register has width words for each.
type block struct {
	*scan.Worker
	models []uint32
	width  int
}

func (b *block) register(r Ref) []uint64 {
	size := len(b.models) * b.width
	return b.Registers[r.Step()*size:][:size]
}

// of returns the part of a register that belongs to the block's model number i.
func (b *block) of(register []uint64, i int) []uint64 { return register[i*b.width:][:b.width] }

func slotColumn(segment *index.Segment, models []uint32) kernel.Slots {
	offsets, labels := segment.SlotsOf(models)
	return kernel.Slots{Offsets: offsets, Labels: labels}
}

func (b *block) matrices(fact facts.Fact) kernel.Matrices {
	offsets, words := b.Segment.FactsOf(fact, b.models)
	return kernel.Matrices{Offsets: offsets, Words: words}
}

func (b *block) and(dst []uint64, x, y Ref) {
	if x.Negated() {
		x, y = y, x
	}
	switch {
	case x.Negated():
		kernel.Or(dst, b.register(x), b.register(y))
		kernel.AndNot(dst, b.register(All), dst)
	case y.Negated():
		kernel.AndNot(dst, b.register(x), b.register(y))
	default:
		kernel.And(dst, b.register(x), b.register(y))
	}
}

// fewLabels is the number of labels up to which a vector search for each beats looking up each slot.
const fewLabels = 16

func (b *block) labels(dst []uint64, labels []uint32) {
	clear(dst)
	if b.width == 1 && len(labels) <= fewLabels {
		for _, label := range labels {
			kernel.Find(dst, b.register(All), b.models, slotColumn(b.Segment, b.models), label)
		}
		return
	}
	for i, model := range b.models {
		view := b.View(model)
		view.Find(b.of(dst, i), labels)
	}
}

func (b *block) flags(dst []uint64, fact facts.Fact) {
	offsets, words := b.Segment.FactsOf(fact, b.models)
	if kernel.Consecutive(b.models) {
		copy(dst, words[offsets[b.models[0]]:])
		return
	}
	for i, model := range b.models {
		dst[i] = words[offsets[model]]
	}
}

func (b *block) positions(dst []uint64, positions *bitset.BitSet) {
	offsets, masks := slotColumn(b.Segment, b.models).Offsets, b.register(All)
	for i, model := range b.models {
		for word := range b.width {
			at := i*b.width + word
			dst[at] = positions.GetWord64AtBit(uint(offsets[model])+64*uint(word)) & masks[at]
		}
	}
}

func (b *block) spread(dst []uint64, models *register.Set) {
	copy(dst, b.register(All))
	for i, model := range b.models {
		if !models.Contains(model) {
			clear(b.of(dst, i))
		}
	}
}

// related gives a row or a column of each matrix. It decides slot by slot
// where a model has several labels of the task, or the fact has no matrix.
func (b *block) related(dst []uint64, step *Step) error {
	own, masks := b.register(step.X), b.register(All)
	switch {
	case b.width > 1:
		return b.relatedBySlot(dst, b.models[0], step)
	case step.Fact.Derived():
		clear(dst)
	case step.Op == OpRow || step.Fact.Symmetric():
		kernel.Rows(dst, own, masks, b.models, b.matrices(step.Fact))
	default:
		kernel.Product(dst, own, masks, b.models, b.matrices(step.Fact), false)
	}
	if len(step.Labels) == 1 && !step.Fact.Derived() {
		return nil
	}
	for i, slots := range own {
		if several := slots&(slots-1) != 0; several || slots != 0 && step.Fact.Derived() {
			if err := b.relatedBySlot(b.of(dst, i), b.models[i], step); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *block) relatedBySlot(dst []uint64, model uint32, step *Step) error {
	view, related := b.View(model), bitset.From(dst).ClearAll()
	b.Xs = view.Occurring(view.Find(b.Xs, step.Labels))
	switch {
	case b.Xs.Len() == 0:
		return nil
	case b.width > 1 && (b.Xs.Len() == 1 && !step.Fact.Derived() || step.Fact.HoldsForSomePair()):
		for slot := range bitset.From(b.Xs).EachSet() {
			b.line(dst, view.Words(step.Fact), int(slot), step.Op)
		}
		return nil
	}
	for slot := range view.Labels {
		if !view.Holds(facts.Occurs, slot, slot) {
			continue
		}
		b.Ys = view.NoSlots(b.Ys)
		b.Ys.Add(slot)
		xs, ys := b.Xs, b.Ys
		if step.Op == OpColumn {
			xs, ys = ys, xs
		}
		holds, err := b.Decider.Decide(b.Context, &view, step.Fact, xs, ys)
		if err != nil {
			return err
		}
		related.SetTo(uint(slot), holds)
	}
	return nil
}

// line adds the row or the column of one slot to dst, in a model whose rows are whole words.
func (b *block) line(dst, matrix []uint64, slot int, op Op) {
	if op == OpRow {
		kernel.Or(dst, dst, b.of(matrix, slot))
		return
	}
	for x := range len(matrix) / b.width {
		dst[x>>6] |= b.of(matrix, x)[slot>>6] >> (slot & 63) & 1 << (x & 63)
	}
}

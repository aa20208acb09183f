package runtime

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

func (w *worker) slots() kernel.Slots {
	offsets, labels := w.graph.segment.Slots()
	return kernel.Slots{Offsets: offsets, Labels: labels}
}

func (w *worker) matrices(fact index.Fact) kernel.Matrices {
	offsets, words := w.graph.segment.Facts(fact)
	return kernel.Matrices{Offsets: offsets, Words: words}
}

func (b *slotBlock) and(dst []uint64, x, y slotRef) {
	if x.negated() {
		x, y = y, x
	}
	switch {
	case x.negated():
		kernel.Or(dst, b.register(x), b.register(y))
		kernel.AndNot(dst, b.register(everySlot), dst)
	case y.negated():
		kernel.AndNot(dst, b.register(x), b.register(y))
	default:
		kernel.And(dst, b.register(x), b.register(y))
	}
}

func (b *slotBlock) labels(dst []uint64, labels []uint32) {
	clear(dst)
	if b.width == 1 && len(labels) <= fewTasks {
		for _, label := range labels {
			kernel.Find(dst, b.register(everySlot), b.models, b.slots(), label)
		}
		return
	}
	for i, model := range b.models {
		view := b.view(model)
		b.xs = view.appendSlots(b.xs[:0], labels)
		for _, slot := range b.xs {
			b.of(dst, i).set(slot)
		}
	}
}

func (b *slotBlock) flags(dst []uint64, fact index.Fact) {
	offsets, words := b.graph.segment.Facts(fact)
	if kernel.Consecutive(b.models) {
		copy(dst, words[offsets[b.models[0]]:])
		return
	}
	for i, model := range b.models {
		dst[i] = words[offsets[model]]
	}
}

func (b *slotBlock) spread(dst []uint64, input int) {
	copy(dst, b.register(everySlot))
	for i, model := range b.models {
		if !b.pass.inputs[input].Contains(model) {
			clear(b.of(dst, i))
		}
	}
}

func (b *slotBlock) product(dst []uint64, step *slotStep) {
	vectors := b.register(step.x)
	if b.width == 1 {
		kernel.Product(dst, vectors, b.register(everySlot), b.models, b.matrices(step.fact), step.complement)
		return
	}
	clear(dst)
	view := b.view(b.models[0])
	matrix, flip := view.bits(step.fact), -uint64(flag(step.complement))
	for x := range view.slots {
		var meets uint64
		for i, word := range b.of(matrix, x) {
			meets |= (word ^ flip) & vectors[i]
		}
		if meets != 0 {
			bitmap(dst).set(x)
		}
	}
}

// strictProduct goes cell by cell: it serves only the warning about vacuous truth.
func (b *slotBlock) strictProduct(dst []uint64, step *slotStep) {
	clear(dst)
	for i, model := range b.models {
		view, vector := b.view(model), b.of(b.register(step.x), i)
		for x := range view.slots {
			for y := range view.slots {
				if vector.has(y) && (view.cell(step.fact, x, y) || !view.cell(together, x, y)) != step.complement {
					b.of(dst, i).set(x)
					break
				}
			}
		}
	}
}

// related gives a row or a column of each matrix. It decides slot by slot
// where a model has several labels of the task, or more than a word of slots.
func (b *slotBlock) related(dst []uint64, step *slotStep) error {
	own, masks := b.register(step.x), b.register(everySlot)
	switch {
	case b.width > 1:
		return b.relatedBySlot(dst, b.models[0], step)
	case step.side == taskFirst || step.fact.Symmetric():
		kernel.Rows(dst, own, masks, b.models, b.matrices(step.fact))
	default:
		kernel.Product(dst, own, masks, b.models, b.matrices(step.fact), false)
	}
	if len(step.labels) == 1 {
		return nil
	}
	for i, slots := range own {
		if several := slots&(slots-1) != 0; several {
			if err := b.relatedBySlot(b.of(dst, i), b.models[i], step); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *slotBlock) relatedBySlot(dst bitmap, model uint32, step *slotStep) error {
	clear(dst)
	view := b.view(model)
	if b.xs = view.appendOccurring(b.xs[:0], step.labels); len(b.xs) == 1 {
		view.line(dst, step.fact, b.xs[0], step.side)
		return nil
	}
	for slot := range view.slots {
		if !view.cell(occurs, slot, slot) {
			continue
		}
		b.ys = append(b.ys[:0], slot)
		xs, ys := b.xs, b.ys
		if step.side == taskSecond {
			xs, ys = ys, xs
		}
		holds, err := b.decide(&view, step.fact, xs, ys)
		if err != nil {
			return err
		}
		if holds {
			dst.set(slot)
		}
	}
	return nil
}

// line adds the row or the column of one slot to dst.
func (v *modelView) line(dst bitmap, fact index.Fact, slot int, side side) {
	matrix, stride := v.bits(fact), index.Stride(len(v.slots))
	cell, step := slot*stride, 1
	if side == taskSecond {
		cell, step = slot, stride
	}
	for other := range v.slots {
		dst[other>>6] |= uint64(flag(matrix.has(cell+other*step))) << (other & 63)
	}
}

package runtime

import (
	"math/bits"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
)

// A slotTest runs a program over slot bitmaps and counts each model's slots in
// the result. The whole program runs on one block of models before the next,
// so its registers never leave the cache.
type slotTest struct {
	// steps starts with everySlotNode and ends with the result.
	steps []slotStep
	least int
}

// A slotStep is a slotNode whose operands are earlier steps.
type slotStep struct {
	kind       slotKind
	fact       index.Fact
	side       side
	complement bool
	x, y       slotRef
	labels     []uint32
	// input is the position of a spreadNode's models among the pass's inputs.
	input int
}

func (t *slotTest) cost() int { return 2 * len(t.steps) }

// A slotBlock is some models whose slot bitmaps all have the same number of words.
type slotBlock struct {
	*worker
	models []uint32
	width  int
}

func (b *slotBlock) register(s slotRef) []uint64 {
	size := len(b.models) * b.width
	return b.registers[s.node()*size:][:size]
}

// of returns one model's part of a register.
func (b *slotBlock) of(register []uint64, i int) bitmap { return register[i*b.width:][:b.width] }

func (t *slotTest) run(w *worker, models []uint32, passed []uint8) error {
	for len(models) > 0 {
		block := t.nextBlock(w, models)
		result, err := t.evaluate(&block)
		if err != nil {
			return err
		}
		done := len(block.models)
		if block.width > 1 {
			passed[0] = flag(bitmap(result).count() >= t.least)
		} else {
			for i, word := range result {
				passed[i] = flag(bits.OnesCount64(word) >= t.least)
			}
		}
		models, passed = models[done:], passed[done:]
	}
	return nil
}

// maxRegisterWords makes the blocks of a very long program smaller, to hold its registers to 1 MB.
const maxRegisterWords = 1 << 17

// nextBlock takes the first models, as long as each fits one word, or else
// the first alone. It fills the register of the first step.
func (t *slotTest) nextBlock(w *worker, models []uint32) slotBlock {
	models = models[:min(len(models), 1+maxRegisterWords/len(t.steps))]
	offsets, _ := w.graph.segment.Slots()
	w.registers = slices.Grow(w.registers[:0], len(t.steps)*len(models))[:len(t.steps)*len(models)]
	if narrow := kernel.Masks(w.registers, models, offsets); narrow > 0 {
		return slotBlock{w, models[:narrow], 1}
	}
	slots := len(w.view(models[0]).slots)
	width := (slots + 63) / 64
	w.registers = slices.Grow(w.registers[:0], len(t.steps)*width)[:len(t.steps)*width]
	for i := range width {
		w.registers[i] = 1<<(slots-64*i) - 1
	}
	return slotBlock{w, models[:1], width}
}

func (t *slotTest) evaluate(b *slotBlock) (result []uint64, err error) {
	result = b.register(everySlot)
	for i := 1; i < len(t.steps) && err == nil; i++ {
		result = b.register(slotRef(i) << 1)
		switch step := &t.steps[i]; step.kind {
		case andSlotsNode:
			b.and(result, step.x, step.y)
		case labelsNode:
			b.labels(result, step.labels)
		case flagNode:
			b.flags(result, step.fact)
		case spreadNode:
			b.spread(result, step.input)
		case relatedNode:
			err = b.related(result, step)
		case productNode:
			b.product(result, step)
		case strictProductNode:
			b.strictProduct(result, step)
		}
	}
	return result, err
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
	if b.width > 1 {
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
	offsets, words := b.graph.segment.Facts(step.fact)
	vectors := b.register(step.x)
	if b.width == 1 {
		kernel.Product(dst, vectors, b.register(everySlot), b.models, kernel.Matrices{Offsets: offsets, Words: words}, step.complement)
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

// related gives a row or a column of each matrix, or decides slot by slot
// where a model has several labels of the task.
func (b *slotBlock) related(dst []uint64, step *slotStep) error {
	clear(dst)
	for i, model := range b.models {
		view := b.view(model)
		switch b.xs = view.appendSlots(b.xs[:0], step.labels); len(b.xs) {
		case 0:
		case 1:
			view.line(b.of(dst, i), step.fact, b.xs[0], step.side)
		default:
			if err := b.relatedToSeveral(b.of(dst, i), &view, step); err != nil {
				return err
			}
		}
	}
	return nil
}

// line sets dst to the row or the column of one slot.
func (v *modelView) line(dst bitmap, fact index.Fact, slot int, side side) {
	matrix, stride := v.bits(fact), index.Stride(len(v.slots))
	switch start := slot * stride; {
	case side == taskSecond && !fact.Symmetric():
		for x := range v.slots {
			cell := x*stride + slot
			dst[x>>6] |= matrix[cell>>6] >> (cell & 63) & 1 << (x & 63)
		}
	case stride < 64:
		dst[0] = matrix[start>>6] >> (start & 63) & (1<<stride - 1)
	default:
		copy(dst, matrix[start>>6:])
	}
}

func (b *slotBlock) relatedToSeveral(dst bitmap, view *modelView, step *slotStep) error {
	b.xs = view.appendOccurring(b.xs[:0], step.labels)
	for slot := range view.slots {
		if !view.cell(occurs, slot, slot) {
			continue
		}
		b.ys = append(b.ys[:0], slot)
		xs, ys := b.xs, b.ys
		if step.side == taskSecond {
			xs, ys = ys, xs
		}
		holds, err := b.decide(view, step.fact, xs, ys)
		if err != nil {
			return err
		}
		if holds {
			dst.set(slot)
		}
	}
	return nil
}

package runtime

import (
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

// cost is higher for the steps about a literal task: its models are scattered, and each misses the cache.
func (t *slotTest) cost() (cost int) {
	for i := range t.steps {
		if cost += 2; len(t.steps[i].labels) > 0 {
			cost += cellCost / 2
		}
	}
	return cost
}

func (t *slotTest) sweeps() bool {
	return !slices.ContainsFunc(t.steps, func(s slotStep) bool { return len(s.labels) > 0 })
}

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
		if block.width == 1 && t.least == 1 {
			kernel.NonZero(passed, result)
		} else {
			for i := range done {
				passed[i] = flag(block.of(result, i).count() >= t.least)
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
	w.registers = slices.Grow(w.registers[:0], len(t.steps)*len(models))[:len(t.steps)*len(models)]
	if narrow := kernel.Masks(w.registers, models, w.slots()); narrow > 0 {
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

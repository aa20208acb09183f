// Package slots computes sets of the models' own labels, such as GetTasks()
// and the constructions over it.
//
// A slot is one label of one model. A set of a model's labels is a bit for
// each of its slots, which for nearly every model is one word. A [Program] is a
// list of steps over such words: a set operation is a word operation, and a
// construction is the product of a stored matrix and a vector. All steps run on
// one block of models before the next, so the registers never leave the cache,
// and a step takes one or two nanoseconds a model.
package slots

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/kernel"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Ref is a set of slots: the number of a step, doubled, plus one for its complement.
type Ref int32

// The constants are step zero and its complement.
const (
	All  Ref = 0
	None Ref = 1
)

// RefTo returns the result of a step.
func RefTo(step int) Ref { return Ref(step) << 1 }

// Not returns the complement.
func (r Ref) Not() Ref { return r ^ 1 }

// NotIf returns the complement if negate is set, and else the set itself.
func (r Ref) NotIf(negate bool) Ref {
	if negate {
		return r.Not()
	}
	return r
}

// Negated reports whether the set is the complement of its step's result.
func (r Ref) Negated() bool { return r&1 != 0 }

// Step returns the number of the step.
func (r Ref) Step() int { return int(r >> 1) }

// An Op is the kind of a step.
type Op uint8

// The operations. X must not be negated in OpRow, OpColumn and OpProduct.
const (
	OpAll       Op = iota // every slot
	OpLabels              // the slots that hold one of Labels
	OpFlag                // the slots for which the unary Fact holds
	OpPositions           // the slots whose positions among all slots of the segment are in Positions
	OpSpread              // all slots of the models in the worker's input number Input
	OpRow                 // the slots y with Fact(task, y), for the task that has Labels, whose slots are X
	OpColumn              // the slots x with Fact(x, task), likewise
	OpProduct             // the slots x for which some slot y of X makes Term true
	OpAnd                 // the slots in both X and Y
)

// A Step computes a set of slots from the results of earlier steps.
type Step struct {
	Op   Op
	Fact facts.Fact
	X, Y Ref
	// Labels ascend.
	Labels []uint32
	// Term has only binary facts.
	Term      predicate.Term
	Input     int
	Positions *bitset.BitSet
}

// A Program is a test that passes the models with enough slots in the result of its last step.
type Program struct {
	// Steps starts with OpAll.
	Steps []Step
	// Least is the number of slots that is enough.
	Least int
}

// Cost implements [scan.Test]. It is higher for the steps about a literal
// task: its models are scattered, and each misses the cache.
func (p *Program) Cost() (cost int) {
	for i := range p.Steps {
		cost += 2
		if len(p.Steps[i].Labels) > 0 {
			cost += scan.CellCost / 2
		}
	}
	return cost
}

// Sweeps implements [scan.Test].
func (p *Program) Sweeps() bool {
	return !slices.ContainsFunc(p.Steps, func(s Step) bool { return len(s.Labels) > 0 })
}

// Run implements [scan.Test].
func (p *Program) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	for len(models) > 0 {
		b, err := nextBlock(w, models, len(p.Steps))
		if err != nil {
			return err
		}
		result, err := p.evaluate(&b)
		if err != nil {
			return err
		}
		done := len(b.models)
		if b.width == 1 && p.Least == 1 {
			kernel.NonZero(passed, result)
		} else {
			for i := range done {
				passed[i] = scan.Passed(int(bitset.From(b.of(result, i)).Count()) >= p.Least)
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
func nextBlock(w *scan.Worker, models []uint32, steps int) (block, error) {
	models = models[:min(len(models), 1+maxRegisterWords/steps)]
	w.Registers = slices.Grow(w.Registers[:0], steps*len(models))[:steps*len(models)]
	if narrow := kernel.Masks(w.Registers, models, slotColumn(w.Segment, models)); narrow > 0 {
		return block{w, models[:narrow], 1}, nil
	}
	slots := len(w.View(models[0]).Labels)
	width := (slots + 63) / 64
	if err := w.Afford(8 * steps * width); err != nil {
		return block{}, err
	}
	w.Registers = slices.Grow(w.Registers[:0], steps*width)[:steps*width]
	bitset.From(w.Registers[:width]).ClearAll().SetRange(0, uint(slots))
	return block{w, models[:1], width}, nil
}

// pollSteps is the number of steps between two looks at the context. A step on a
// model of many labels can take a millisecond, so there each step looks.
const pollSteps = 256

func (p *Program) evaluate(b *block) (result []uint64, err error) {
	result = b.register(All)
	for i := 1; i < len(p.Steps) && err == nil; i++ {
		result = b.register(RefTo(i))
		switch step := &p.Steps[i]; step.Op {
		case OpAnd:
			b.and(result, step.X, step.Y)
		case OpLabels:
			b.labels(result, step.Labels)
		case OpFlag:
			b.flags(result, step.Fact)
		case OpPositions:
			b.positions(result, step.Positions)
		case OpSpread:
			b.spread(result, &b.Inputs[step.Input])
		case OpRow, OpColumn:
			err = b.related(result, step)
		case OpProduct:
			b.product(result, b.register(step.X), step.Term)
		}
		if err == nil && (b.width > 1 || i%pollSteps == 0) {
			err = b.Context.Err()
		}
	}
	return result, err
}

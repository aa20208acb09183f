package slots

import (
	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Block offers the steps of a [Program] as calls, for generated Go. Each
// call fills the next register for all of the block's models, unless its result
// is All or None whatever the models. The zero Block has no models: calls on it
// compute nothing, and so tell what a sequence of calls folds to, and what it needs.
type Block struct {
	block
	// Used counts the registers that have been filled, beside that of All.
	Used int
	err  error
}

// Each cuts models into blocks with room for so many registers. It calls compute on each, and then use.
func (b *Block) Each(w *scan.Worker, models []uint32, registers int, compute func() Ref, use func(result []uint64, models []uint32, width int) error) error {
	for ; len(models) > 0; models = models[len(b.models):] {
		if b.block, b.err = nextBlock(w, models, 2+registers); b.err != nil {
			return b.err
		}
		b.Used = 0
		if result := b.plain(compute()); b.err == nil {
			b.err = use(b.register(result), b.models, b.width)
		}
		if b.err != nil {
			return b.err
		}
	}
	return nil
}

// next returns a new register, and its words unless there is nothing to compute.
func (b *Block) next() (Ref, []uint64) {
	b.Used++
	if b.Worker != nil && b.err == nil && (b.width > 1 || b.Used%pollSteps == 0) {
		b.err = b.Context.Err()
	}
	if b.Worker == nil || b.err != nil {
		return RefTo(b.Used), nil
	}
	return RefTo(b.Used), b.register(RefTo(b.Used))
}

// plain gives a complement a register of its own.
func (b *Block) plain(x Ref) Ref {
	if !x.Negated() {
		return x
	}
	r, dst := b.next()
	if dst != nil {
		b.and(dst, All, x)
	}
	return r
}

// And is OpAnd.
func (b *Block) And(x, y Ref) Ref {
	switch {
	case x == None || y == None || x == y.Not():
		return None
	case x == All || x == y:
		return y
	case y == All:
		return x
	}
	r, dst := b.next()
	if dst != nil {
		b.and(dst, x, y)
	}
	return r
}

// Labels is OpLabels.
func (b *Block) Labels(labels []uint32) Ref {
	if len(labels) == 0 {
		return None
	}
	r, dst := b.next()
	if dst != nil {
		b.labels(dst, labels)
	}
	return r
}

// Flags is OpFlag.
func (b *Block) Flags(fact facts.Fact) Ref {
	r, dst := b.next()
	if dst != nil {
		b.flags(dst, fact)
	}
	return r
}

// Positions is OpPositions.
func (b *Block) Positions(positions *bitset.BitSet) Ref {
	r, dst := b.next()
	if dst != nil {
		b.positions(dst, positions)
	}
	return r
}

// Spread is OpSpread.
func (b *Block) Spread(models *register.Set) Ref {
	r, dst := b.next()
	if dst != nil {
		b.spread(dst, models)
	}
	return r
}

// Related is OpRow or OpColumn.
func (b *Block) Related(op Op, fact facts.Fact, labels []uint32) Ref {
	own := b.Labels(labels)
	if own == None {
		return None
	}
	r, dst := b.next()
	if dst != nil {
		b.err = b.related(dst, &Step{Op: op, Fact: fact, X: own, Labels: labels})
	}
	return r
}

// Product is OpProduct.
func (b *Block) Product(term predicate.Term, vector Ref) Ref {
	if vector == None {
		return None
	}
	vector = b.plain(vector)
	r, dst := b.next()
	if dst != nil {
		b.product(dst, b.register(vector), term)
	}
	return r
}

// IfAny returns all slots of the models that have one of x.
func (b *Block) IfAny(x Ref) Ref {
	if x == None || x == All {
		return x
	}
	x = b.plain(x)
	r, dst := b.next()
	if dst == nil {
		return r
	}
	masks, given := b.register(All), b.register(x)
	if b.width > 1 {
		copy(dst, masks)
		if bitset.From(given).None() {
			clear(dst)
		}
		return r
	}
	for i, word := range given {
		dst[i] = masks[i] & -((word | -word) >> 63)
	}
	return r
}

// IfTask returns all slots of the models in which a unary fact holds for the task that has the labels.
func (b *Block) IfTask(fact facts.Fact, labels []uint32) Ref {
	if len(labels) <= 1 || fact.HoldsForSomePair() {
		if own := b.Labels(labels); own != None {
			return b.IfAny(b.And(own, b.Flags(fact)))
		}
		return None
	}
	r, dst := b.next()
	for i := 0; dst != nil && i < len(b.models) && b.err == nil; i++ {
		view, holds := b.View(b.models[i]), false
		b.Xs = view.Occurring(view.Find(b.Xs, labels))
		holds, b.err = b.Decider.Decide(b.Context, &view, fact, b.Xs, b.Xs)
		copy(b.of(dst, i), b.of(b.register(All), i))
		if !holds {
			clear(b.of(dst, i))
		}
	}
	return r
}

package direct

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/predicate"
	"github.com/pqlc/pqlc/runtime/internal/slots"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// A Block is a few hundred models, whose sets of labels fit the first-level
// cache. Each method computes one such set for all of them, a word a model.
type Block struct {
	steps slots.Block
	run   *run
	// absent reports whether a task is known to be in none of the block's models. It may be nil.
	absent func(*Task) bool
	// mentioned collects the tasks that the calls are about, if collects is set.
	mentioned []*Task
	collects  bool
}

// Slots is a set of each model's own labels, within one [Block].
type Slots struct{ ref slots.Ref }

// Not returns each model's other labels.
func (s Slots) Not() Slots { return Slots{s.ref.Not()} }

// All returns GetTasks().
func (*Block) All() Slots { return Slots{slots.All} }

// None returns no label.
func (*Block) None() Slots { return Slots{slots.None} }

// And returns the labels in all of the sets.
func (b *Block) And(sets ...Slots) Slots {
	all := slots.All
	for _, set := range sets {
		all = b.steps.And(all, set.ref)
	}
	return Slots{all}
}

// Or returns the labels in any of the sets.
func (b *Block) Or(sets ...Slots) Slots {
	none := slots.All
	for _, set := range sets {
		none = b.steps.And(none, set.ref.Not())
	}
	return Slots{none.Not()}
}

// isPresent notes that a call is about a task, and reports whether the block's models may have it.
func (b *Block) isPresent(t *Task) bool {
	// Repeats do no harm, so a long list is not searched for them.
	if b.collects && (len(b.mentioned) > shortList || !slices.Contains(b.mentioned, t)) {
		b.mentioned = append(b.mentioned, t)
	}
	return b.absent == nil || !b.absent(t)
}

func (b *Block) labels(t *Task) []uint32 {
	if labels := b.run.labels(t); len(labels) > 0 && b.isPresent(t) {
		return labels
	}
	return nil
}

// Single is [Models.Single].
func (b *Block) Single(x *Task) bool { return len(b.run.labels(x)) <= 1 }

// Labels returns those of a task's labels that the model has.
func (b *Block) Labels(x *Task) Slots { return Slots{b.steps.Labels(b.labels(x))} }

// Label returns the label that is equal to a task, if the model has one.
func (b *Block) Label(x *Task) Slots {
	if !b.run.isSingle(x) {
		return b.None()
	}
	return b.Labels(x)
}

// Listed returns the labels that are equal to a task of a list.
func (b *Block) Listed(list *List) Slots { return b.Labels(b.run.singles(list)) }

// With returns the labels that have a node with one of the values, which [Query.Values] made.
func (b *Block) With(values *Task) Slots {
	if r := b.run; values.segment != r.Segment {
		meter, property := r.query.meter(), task.Property(r.query.written[values.id])
		values.segment = r.Segment
		values.positions, values.holders = slots.Positions(&meter, r.Segment, property, r.query.resolved[values.id].Labels)
		r.fail(meter.Err())
	}
	if values.positions == nil || values.holders != nil && !b.isPresent(values) {
		return b.None()
	}
	return Slots{b.steps.Positions(values.positions)}
}

// Flags returns the labels for which a fact about one label holds.
func (b *Block) Flags(fact Fact) Slots {
	if fact == Occurs && !b.run.query.options.Unsound {
		return b.All() // a sound model has no dead label
	}
	return Slots{b.steps.Flags(fact.stored())}
}

// Row returns the labels y for which a fact holds of a task and y.
func (b *Block) Row(fact Fact, x *Task) Slots {
	return Slots{b.steps.Related(slots.OpRow, fact.stored(), b.labels(x))}
}

// Column returns the labels x for which a fact holds of x and a task.
func (b *Block) Column(fact Fact, y *Task) Slots {
	return Slots{b.steps.Related(slots.OpColumn, fact.stored(), b.labels(y))}
}

// A Matrix is a stored matrix, which may be complemented or transposed.
type Matrix struct{ literal predicate.Literal }

// MatrixOf returns the matrix of a fact about two labels.
func MatrixOf(fact Fact) Matrix { return Matrix{predicate.Literal{Fact: fact.stored(), Of: ir.XY}} }

// Not returns the complement.
func (m Matrix) Not() Matrix {
	m.literal.Negated = !m.literal.Negated
	return m
}

// Transposed returns the matrix with its rows and columns swapped.
func (m Matrix) Transposed() Matrix {
	m.literal.Of ^= ir.XY ^ ir.YX
	return m
}

// Product returns the labels x for which some label y of a vector has its bit (x, y) set in all of the matrices.
func (b *Block) Product(vector Slots, first Matrix, others ...Matrix) Slots {
	term := append(make(predicate.Term, 0, 4), first.literal)
	for _, m := range others {
		term = append(term, m.literal)
	}
	return Slots{b.steps.Product(term, vector.ref)}
}

// IfAny returns all labels of the models in which a set is not empty.
func (b *Block) IfAny(set Slots) Slots { return Slots{b.steps.IfAny(set.ref)} }

// IfFlag returns all labels of the models in which a fact about one task holds.
func (b *Block) IfFlag(fact Fact, x *Task) Slots {
	return Slots{b.steps.IfTask(fact.stored(), b.labels(x))}
}

// IfIn returns all labels of the models in whose set a task is.
func (b *Block) IfIn(set *Set, x *Task) Slots {
	member := set.read(b.run, x)
	if member.kind == constantLeaf {
		return Slots{slots.All.NotIf(member.negated)}
	}
	return Slots{b.steps.Spread(&member.models)}
}

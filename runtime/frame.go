package runtime

import (
	"context"
	"fmt"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A Frame gives the conditions of a query as bitsets over all models, to combine
// with plain bitset calls. Each call binds and runs a small program, and returns
// a new bitset. After a failure they are all empty, and [Frame.Paths] reports it.
//
// It serves the Go that the first release generated. What is generated now calls
// package direct, which is faster.
type Frame struct {
	ctx     context.Context
	index   *index.Index
	options Options
	err     error
}

// NewFrame returns a frame over an index, for one goroutine.
func NewFrame(ctx context.Context, ix *index.Index, options Options) *Frame {
	return &Frame{ctx: ctx, index: ix, options: options}
}

// A Set is a set of tasks for each model. It is computed by the condition that reads it.
type Set struct {
	op        ir.Op
	predicate string
	inner     ir.Quantifier
	operands  []*Set
	tasks     []*ir.Task
	path      string
}

// All returns the models that queries range over. A negation is the difference from it.
func (f *Frame) All() *bitset.BitSet { return f.evaluate(&Set{op: ir.OpTrue}) }

// None returns no model.
func (f *Frame) None() *bitset.BitSet { return f.evaluate(&Set{op: ir.OpFalse}) }

// Location returns the models at or below a path.
func (f *Frame) Location(path string) *bitset.BitSet {
	return f.evaluate(&Set{op: ir.OpLocation, path: path})
}

// Holds returns the models in which the named predicate holds for its one or two tasks.
func (f *Frame) Holds(predicate string, tasks ...*ir.Task) *bitset.BitSet {
	return f.evaluate(&Set{op: ir.OpHolds, predicate: predicate, tasks: tasks})
}

// Executes returns the models with a firing sequence that matches the pattern, in which nil is the wildcard.
func (f *Frame) Executes(pattern ...*ir.Task) *bitset.BitSet {
	return f.evaluate(&Set{op: ir.OpExecutes, tasks: pattern})
}

// NonEmpty returns the models in which a set has a task.
func (f *Frame) NonEmpty(set *Set) *bitset.BitSet {
	return f.evaluate(&Set{op: ir.OpNonEmpty, operands: []*Set{set}})
}

// Tasks returns a set of literal tasks.
func (*Frame) Tasks(tasks ...*ir.Task) *Set { return &Set{op: ir.OpTasks, tasks: tasks} }

// Slots returns each model's own labels.
func (*Frame) Slots() *Set { return &Set{op: ir.OpSlots} }

// Union returns the tasks in either set.
func (s *Set) Union(other *Set) *Set { return &Set{op: ir.OpUnion, operands: []*Set{s, other}} }

// Intersect returns the tasks in both sets.
func (s *Set) Intersect(other *Set) *Set { return &Set{op: ir.OpIntersect, operands: []*Set{s, other}} }

// Except returns the tasks that are not in the other set.
func (s *Set) Except(other *Set) *Set { return &Set{op: ir.OpExcept, operands: []*Set{s, other}} }

// Keep returns the tasks for which the named unary predicate holds.
func (s *Set) Keep(predicate string) *Set {
	return &Set{op: ir.OpKeep, predicate: predicate, operands: []*Set{s}}
}

// KeepRelated returns the tasks that the named binary predicate relates to any or to all of the others.
func (s *Set) KeepRelated(predicate string, inner ir.Quantifier, others *Set) *Set {
	return &Set{op: ir.OpKeep, predicate: predicate, inner: inner, operands: []*Set{s, others}}
}

// Paths returns the sorted paths of the models, or the frame's first failure.
func (f *Frame) Paths(models *bitset.BitSet) (paths []string, err error) {
	defer f.index.Recover(&err)
	models = models.Intersection(f.All())
	if f.err != nil {
		return nil, f.err
	}
	first := uint(0)
	for _, segment := range f.index.Segments() {
		end := first + uint(segment.Len())
		for bit, ok := models.NextSet(first); ok && bit < end; bit, ok = models.NextSet(bit + 1) {
			paths = append(paths, segment.Model(int(bit-first)).Path())
		}
		first += 64 * uint(segmentWords(segment))
	}
	slices.Sort(paths)
	return paths, nil
}

// Each segment starts on a word of a frame's bitsets.
func segmentWords(segment *index.Segment) int { return (segment.Len() + 63) / 64 }

func (f *Frame) evaluate(condition *Set) *bitset.BitSet {
	var answer *Answer
	if f.err == nil {
		answer, f.err = f.run(condition)
	}
	var words []uint64
	for i, segment := range f.index.Segments() {
		start := len(words)
		words = append(words, make([]uint64, segmentWords(segment))...)
		if f.err == nil {
			copy(words[start:], answer.parts[i].matching(f.options.Unsound).ToDense())
		}
	}
	return bitset.From(words)
}

func (f *Frame) run(condition *Set) (*Answer, error) {
	program := &ir.Program{Count: true}
	if _, err := condition.appendTo(program, map[*Set]ir.Register{}); err != nil {
		return nil, err
	}
	plan, err := BindContext(f.ctx, program, f.index, f.options)
	if err != nil {
		return nil, err
	}
	return plan.Run(f.ctx)
}

// appendTo adds the set's instruction to a program, after those of its operands.
func (s *Set) appendTo(program *ir.Program, added map[*Set]ir.Register) (ir.Register, error) {
	if r, ok := added[s]; ok {
		return r, nil
	}
	in := ir.Instruction{Op: s.op, Inner: s.inner, Path: s.path}
	if hasPredicate(&in) {
		var known bool
		if in.Predicate, known = ir.LookupPredicate(s.predicate); !known {
			return 0, fmt.Errorf("there is no predicate %q", s.predicate)
		}
	}
	for _, operand := range s.operands {
		r, err := operand.appendTo(program, added)
		if err != nil {
			return 0, err
		}
		in.Args = append(in.Args, r)
	}
	for _, t := range s.tasks {
		id := ir.Wildcard
		if t != nil {
			id, program.Tasks = ir.TaskID(len(program.Tasks)), append(program.Tasks, *t)
		}
		in.Tasks = append(in.Tasks, id)
	}
	added[s], program.Instructions = ir.Register(len(program.Instructions)), append(program.Instructions, in)
	return added[s], nil
}

package compiler

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// share is the rule [Sharing]: it returns the register of an equal instruction
// if there is one, and otherwise adds this one.
func (o *optimizer) share(in instruction) ir.Register {
	// Where order and repetition mean nothing, they must not hide a match.
	if in.op == ir.OpTasks || isAssociative(in.op) {
		slices.Sort(o.args(in))
	}
	if in.op == ir.OpTasks {
		in.count = int32(len(slices.Compact(o.args(in))))
	}
	i, isNew := o.hashes.number(o.hash(in))
	if isNew {
		o.computed = append(o.computed, o.add(in))
		return o.computed[i]
	}
	if r := o.computed[i]; o.equal(o.instructions[r], in) {
		return r
	}
	// Two hashes collided, which costs only the sharing.
	return o.add(in)
}

// hash is FNV-1a over words.
func (o *optimizer) hash(in instruction) uint64 {
	const basis, prime = 14695981039346656037, 1099511628211
	h := (basis ^ (uint64(in.op) | uint64(in.predicate)<<8 | uint64(in.inner)<<16 | uint64(in.times)<<24)) * prime
	for _, arg := range o.args(in) {
		h = (h ^ uint64(arg)) * prime
	}
	return h
}

func (o *optimizer) equal(a, b instruction) bool {
	return a.operation == b.operation && slices.Equal(o.args(a), o.args(b))
}

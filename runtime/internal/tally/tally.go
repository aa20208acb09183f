// Package tally counts the models of a conjunction without making its set.
// Bound plans and generated Go both count so.
//
// A posting knows its size, and
//
//	|rest − S| = |rest| − |S ∩ rest|,
//
// of which the last term costs in step with S. So the operands of an OR, which
// is a conjunction of complements, are taken off one by one, the smallest
// first, and the largest is never read at all.
package tally

import (
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime/internal/atom"
	"github.com/pqlc/pqlc/runtime/internal/register"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// An Operand is what is known of an operand before it is read. It is a set of models, or the complement of one.
type Operand struct {
	Complemented bool
	// Costly says that reading it visits many models, or searches their nets.
	Costly bool
	// IsLabel says that the set is the models that have the label Cell.X, and IsCell that it is those that have Cell.
	IsLabel, IsCell bool
	Cell            atom.Cell
	// Size estimates the models of the set, before any complement.
	Size int
	// Posting is the set, if it is stored as one.
	Posting *index.Posting
}

// A Reader reads the operands of a conjunction, which are of type T.
type Reader[T any] interface {
	Describe(operand T) Operand
	// CountAlone returns the number of the operand's models that are in scope.
	CountAlone(operand T) int
	// Outside returns the models that are not in the operand.
	Outside(operand T) register.Set
	// Narrow consumes a set, and returns those of its models that are in the operand.
	Narrow(models register.Set, operand T) register.Set
}

// maxPeeled is the most operands that are taken off one by one, since that costs a pass for each pair.
const maxPeeled = 4

// Count returns the number of models in scope that are in all operands, which it reads in their order.
func Count[T any](s *scan.Scanner, r Reader[T], operands []T) int {
	switch len(operands) {
	case 0:
		return s.Count(register.All)
	case 1:
		return r.CountAlone(operands[0])
	}
	i := peelable(s, r, operands)
	if i < 0 {
		return countWithin(s, r, register.All, operands)
	}
	var buffer [maxPeeled]T
	rest := append(append(buffer[:0], operands[:i]...), operands[i+1:]...)
	inRest := Count(s, r, rest)
	return inRest - countOutside(s, r, operands[i], rest)
}

// peelable returns the complemented operand that leaves out the fewest models,
// or -1 if starting from another operand is less work than taking that one off.
func peelable[T any](s *scan.Scanner, r Reader[T], operands []T) int {
	if len(operands) > maxPeeled {
		return -1
	}
	var smallest Operand
	position, total := 0, 0
	for i := range operands {
		operand := r.Describe(operands[i])
		if operand.Costly {
			return -1 // taking an operand off asks the others twice about some models
		}
		total += operand.Size
		if i == 0 || operand.Size < smallest.Size {
			position, smallest = i, operand
		}
	}
	if !smallest.Complemented || !s.Listable(smallest.Size) || smallest.Size*(len(operands)-1) > total {
		return -1
	}
	return position
}

// countOutside counts the models that a complemented operand leaves out, and
// that are in all of the others. It may change the slice of the others.
func countOutside[T any](s *scan.Scanner, r Reader[T], taken T, others []T) int {
	if fact := r.Describe(taken); fact.IsCell {
		// A fact holds only in models that have its labels, so those labels need no look.
		others = slices.DeleteFunc(others, func(other T) bool {
			label := r.Describe(other)
			return label.IsLabel && !label.Complemented && (label.Cell.X == fact.Cell.X || label.Cell.X == fact.Cell.Y)
		})
		if len(others) == 0 {
			return s.CountAndPosting(register.All, fact.Posting, false)
		}
	}
	return countWithin(s, r, r.Outside(taken), others)
}

// countWithin consumes a set, and counts its models that are in all operands.
func countWithin[T any](s *scan.Scanner, r Reader[T], models register.Set, operands []T) int {
	for i, operand := range operands {
		if models.KnownEmpty() || !s.Proceeds() {
			break
		}
		if i == len(operands)-1 {
			if last := r.Describe(operand); last.Posting != nil {
				return s.CountAndPosting(models, last.Posting, last.Complemented)
			}
		}
		models = r.Narrow(models, operand)
	}
	return s.CountAndRelease(models)
}

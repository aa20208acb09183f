package ir

import "slices"

// maxFactored is the most operands among which a common trigger is sought, as that takes quadratic time.
const maxFactored = 32

// Factor joins those operands of a conjunction that have the same trigger t:
//
//	¬(t ∧ p) ∧ ¬(t ∧ q)  =  ¬(t ∧ (p ∨ q))
//
// Most order rules have this form, with t saying that a task occurs. A label's
// posting is far longer than those of its pairs, so it pays to read it once.
//
// The function trigger returns an operand's t, if it has one. The function join
// gets two or more operands with one trigger, and returns the one that replaces
// them. Factor reuses the slice of operands for its result.
func Factor[Operand any, Trigger comparable](operands []Operand, trigger func(Operand) (Trigger, bool), join func([]Operand) Operand) []Operand {
	for i := 0; i < len(operands) && len(operands) <= maxFactored; i++ {
		first, ok := trigger(operands[i])
		if !ok {
			continue
		}
		var group []Operand
		for k := i + 1; k < len(operands); k++ {
			if other, ok := trigger(operands[k]); ok && other == first {
				if group == nil {
					group = append(make([]Operand, 0, 1+len(operands)-k), operands[i])
				}
				group = append(group, operands[k])
				operands = slices.Delete(operands, k, k+1)
				k--
			}
		}
		if group != nil {
			operands[i] = join(group)
		}
	}
	return operands
}

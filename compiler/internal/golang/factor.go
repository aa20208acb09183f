package golang

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// Most order rules read "the trigger does not occur, or a fact holds". A label's
// posting is far longer than those of its pairs, so it pays to read it once.
// [ir.Factor] does that for a conjunction, and this file does it for a loop too:
//
//	∀y ¬(t ∧ p(y))       = ¬(t ∧ ∃y p(y)), where t is not about y
//	∀y (t ∧ p(y))        = t ∧ ∀y p(y), as no list is empty

// every returns the condition that a body holds for each task of a loop.
func every(loop string, x task, body condition) condition {
	if body.isConstant() || !body.mentions(x) {
		return body
	}
	if body.loop != "" && !body.negated {
		// The trigger may be about the inner task, which should then be the outer one.
		if fixed, _ := body.parts[0].split(x); len(fixed) > 0 {
			return every(body.loop, body.variable, every(loop, x, body.parts[0]))
		}
	}
	fixed, varying := body.split(x)
	switch {
	case len(fixed) == 0:
		return condition{loop: loop, variable: x, parts: []condition{body}, cost: body.cost}
	case body.negated:
		return and(append(fixed, every(loop, x, and(varying...).not()).not())...).not().noted(body.note)
	}
	return and(append(fixed, every(loop, x, and(varying...)))...).noted(body.note)
}

func (c condition) noted(note string) condition {
	if c.note == "" && !c.isConstant() {
		c.note = note
	}
	return c
}

// split parts the operands of a conjunction, or of its negation, by whether they mention a task.
func (c condition) split(x task) (fixed, varying []condition) {
	if !c.isConjunction() {
		return nil, nil
	}
	for _, part := range c.parts {
		if part.mentions(x) {
			varying = append(varying, part)
		} else {
			fixed = append(fixed, part)
		}
	}
	return fixed, varying
}

func (c condition) mentions(x task) bool {
	return mentions(c.atom+c.guard, x.name) || slices.ContainsFunc(c.parts, func(part condition) bool { return part.mentions(x) })
}

// maxCompared is the most operands among which a repeated atom is sought, as that takes quadratic time.
const maxCompared = 32

// A signedAtom is an atom or its negation.
type signedAtom struct {
	atom    string
	negated bool
}

func (c condition) signedAtom() (signedAtom, bool) {
	return signedAtom{c.atom, c.negated}, c.atom != ""
}

// trigger returns t if the condition is ¬(t ∧ p), and t is an atom or its negation.
func (c condition) trigger() (signedAtom, bool) {
	if !c.negated || !c.isConjunction() || len(c.parts) != 2 {
		return signedAtom{}, false
	}
	return c.parts[0].signedAtom()
}

// factor drops repeated atoms from the operands of a conjunction, and joins those with one trigger.
func factor(parts []condition) (kept []condition) {
	if len(parts) > maxCompared {
		return parts
	}
	for _, c := range parts {
		isRepeat := func(other condition) bool { return c.atom == other.atom && c.negated == other.negated }
		if c.atom == "" || !slices.ContainsFunc(kept, isRepeat) {
			kept = append(kept, c)
		}
	}
	return ir.Factor(kept, condition.trigger, func(group []condition) condition {
		note, rests := group[0].note, make([]condition, len(group))
		for i, c := range group {
			rests[i] = c.parts[1]
			if i > 0 && note != "" && c.note != "" {
				note = "(" + note + " AND " + c.note + ")"
			}
		}
		joined := and(group[0].parts[0], or(rests...)).not()
		joined.note = note
		return joined
	})
}

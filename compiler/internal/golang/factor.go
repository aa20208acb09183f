package golang

import "slices"

// Most order rules read "the trigger does not occur, or a fact holds". A label's
// posting is far longer than those of its pairs, so it pays to read it once:
//
//	¬(t ∧ p) ∧ ¬(t ∧ q)  = ¬(t ∧ (p ∨ q))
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

// maxFactored is the most operands among which a common trigger is sought, as that takes quadratic time.
const maxFactored = 32

// factor drops repeated atoms from the operands of a conjunction, and joins those with one trigger.
func factor(parts []condition) (kept []condition) {
	if len(parts) > maxFactored {
		return parts
	}
	for _, c := range parts {
		if c.atom != "" && slices.ContainsFunc(kept, c.isSameAtom) {
			continue
		}
		i := slices.IndexFunc(kept, func(other condition) bool {
			return c.isTriggered() && other.isTriggered() && c.parts[0].isSameAtom(other.parts[0])
		})
		if i < 0 {
			kept = append(kept, c)
			continue
		}
		first := kept[i]
		kept[i] = and(c.parts[0], and(first.parts[1].not(), c.parts[1].not()).not()).not()
		if kept[i].note = first.note; first.note != "" && c.note != "" {
			kept[i].note = "(" + first.note + " AND " + c.note + ")"
		}
	}
	return kept
}

func (c condition) isSameAtom(other condition) bool {
	return c.atom != "" && c.atom == other.atom && c.negated == other.negated
}

// isTriggered reports whether the condition has the form ¬(t ∧ p).
func (c condition) isTriggered() bool { return c.negated && c.isConjunction() && len(c.parts) == 2 }

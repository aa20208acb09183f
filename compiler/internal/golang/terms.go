package golang

import (
	"slices"

	"github.com/pqlc/pqlc/ir"
)

// A term holds where each of its literals does.
type term []ir.Literal

// terms returns the terms of which one holds exactly where a formula has a
// value. "Some y makes it so" splits over them, and each is one product.
func terms(formula ir.Formula, value bool) []term {
	if !value {
		failing := make([]term, len(formula))
		for i, clause := range formula {
			for _, l := range clause {
				failing[i] = append(failing[i], ir.Literal{Fact: l.Fact, Of: l.Of, Negated: !l.Negated})
			}
		}
		return failing
	}
	holding := []term{nil}
	for _, clause := range formula {
		var longer []term
		for _, t := range holding {
			longer = append(longer, t.meeting(clause)...)
		}
		holding = longer
	}
	return holding
}

// meeting returns the ways to extend a term so that a clause holds.
func (t term) meeting(clause ir.Clause) (longer []term) {
	for _, l := range clause {
		if slices.ContainsFunc(t, func(known ir.Literal) bool { return known == l || l.Negated && rulesOut(known, l) }) {
			return []term{t}
		}
		if !slices.ContainsFunc(t, func(known ir.Literal) bool {
			return !l.Negated && rulesOut(known, l) || !known.Negated && rulesOut(l, known)
		}) {
			longer = append(longer, append(slices.Clip(t), l))
		}
	}
	return longer
}

// rulesOut reports whether one literal says that a task does not occur, which makes the fact of another false.
func rulesOut(absent, l ir.Literal) bool {
	return absent.Negated && absent.Fact == "occurs" && (l.Of == absent.Of || !isFlag(l))
}

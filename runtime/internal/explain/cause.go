package explain

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// Causes returns the claims that give a register its value in a queryable
// model, those with a run first. For a rule's requirement they are the
// counterexample. It shows at most [maxCauses] conditions.
func Causes(ctx context.Context, q Query, model stored.View, r ir.Register) (*nets.Net, []Claim, error) {
	e, err := newExplainer(ctx, q, model)
	if err != nil {
		return nil, nil, err
	}
	var shown, told []Claim
	for _, cause := range e.appendCauses(nil, r, map[ir.Register]bool{}) {
		c := Condition{Text: e.text(cause), Span: e.program.Instructions[cause].Span, Holds: e.truth(cause)}
		e.detail(&c, cause)
		if len(c.Claims) == 0 {
			c.Claims = []Claim{{Text: c.Text, Holds: c.Holds, Remark: describeSets(c.Sets)}}
		}
		for _, claim := range c.Claims {
			if len(claim.Runs) > 0 {
				shown = append(shown, claim)
			} else {
				told = append(told, claim)
			}
		}
	}
	return e.net, append(shown, told...), e.meter.Err()
}

const maxCauses = 8

// appendCauses goes down through NOT, AND and OR to the conditions that decide
// them: all operands if each is needed for the value, and else those that force it.
func (e *explainer) appendCauses(causes []ir.Register, r ir.Register, seen map[ir.Register]bool) []ir.Register {
	if seen[r] || len(causes) == maxCauses {
		return causes
	}
	seen[r] = true
	in := &e.program.Instructions[r]
	logical := in.Op == ir.OpNot || in.Op == ir.OpAnd || in.Op == ir.OpOr || in.Op == ir.OpAndNot
	// A comparison of sets is lowered to logic too, but all of that has one span.
	if !logical || slices.ContainsFunc(in.Args, func(arg ir.Register) bool { return e.program.Instructions[arg].Span == in.Span }) {
		return append(causes, r)
	}
	for i, arg := range in.Args {
		if negated := in.Op == ir.OpNot || in.Op == ir.OpAndNot && i > 0; (e.truth(arg) != negated) == e.truth(r) {
			causes = e.appendCauses(causes, arg, seen)
		}
	}
	return causes
}

func describeSets(sets []SetValue) string {
	texts := make([]string, len(sets))
	for i, set := range sets {
		tasks := set.Tasks
		if len(tasks) > maxClaims {
			tasks = append(tasks[:maxClaims:maxClaims], "…")
		}
		texts[i] = fmt.Sprintf("%s is {%s}", set.Text, strings.Join(tasks, ", "))
	}
	return strings.Join(texts, "; ")
}

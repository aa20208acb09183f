package answer

import (
	"context"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/vocabulary"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// Why prints the truth of each condition in one model, with the runs that show it, and
// returns the last query's explanation, or of a rule the part that decides its outcome.
// The queries must have been compiled without the optimiser.
func (p *Printer) Why(ctx context.Context, queries []compiled.Query, model index.Model) (last *runtime.Explanation, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.Index.Recover(&err)
	err = p.eachPlan(ctx, queries, func(i int, plan *runtime.Plan) (err error) {
		if last, err = plan.Why(ctx, model.Path()); err != nil {
			return err
		}
		if i > 0 {
			p.Console.Printf("")
		}
		program := queries[i].Program
		if program.Rule == nil {
			p.whyQuery(model, last)
		} else if last, err = p.whyRule(ctx, plan, program.Rule, model, last); err != nil {
			return err
		}
		if !slices.ContainsFunc(program.Instructions, readsProperties) {
			return nil
		}
		p.Console.Printf("")
		return output.Write(p.Console, output.Table, vocabulary.PropertiesOf(model))
	})
	return last, err
}

// whyRule prints how a model stands to a rule, and returns the part of the explanation that decides it.
func (p *Printer) whyRule(ctx context.Context, plan *runtime.Plan, rule *ir.Rule, model index.Model, whole *runtime.Explanation) (*runtime.Explanation, error) {
	var scope, requirement []runtime.Condition
	for _, condition := range whole.Conditions {
		if condition.Span.Start >= rule.RequirementSpan.Start {
			requirement = append(requirement, condition)
		} else if condition.Text != "*" {
			scope = append(scope, condition)
		}
	}
	outcome, deciding := "satisfies", *whole
	deciding.Conditions = requirement
	switch {
	case whole.OutOfScope:
		outcome, deciding.Conditions = "is out of scope for", scope
	case whole.Matches:
		net, claims, err := plan.Counterexample(ctx, model)
		if err != nil {
			return nil, err
		}
		outcome, deciding.Net, deciding.Conditions = "violates", net, []runtime.Condition{{Claims: claims}}
	}
	p.Console.Printf("%s %s %s.", model.Path(), outcome, display.Labels([]string{rule.Name}, 1))
	if len(scope) > 0 {
		p.Console.Printf("Scope:")
		p.conditions(scope)
		p.Console.Printf("Requirement:")
	}
	p.conditions(requirement)
	return &deciding, nil
}

func (p *Printer) whyQuery(model index.Model, explanation *runtime.Explanation) {
	outcome := "does not match"
	if explanation.Matches {
		outcome = "matches"
	}
	p.Console.Printf("%s %s.", model.Path(), outcome)
	p.conditions(explanation.Conditions)
}

func readsProperties(in ir.Instruction) bool { return in.Op == ir.OpWith }

// truthWidth is that of the column which holds "true" or "false".
const truthWidth = len("false  ")

func (p *Printer) conditions(conditions []runtime.Condition) {
	for i, condition := range conditions {
		indent, text := strings.Repeat("  ", condition.Depth), display.Label(condition.Text)
		if i+1 < len(conditions) && conditions[i+1].Depth > condition.Depth {
			// The lines below spell out its parts.
			if lines := display.Wrap(text, room(p.Console, truthWidth+len(indent)+len(" …"))); len(lines) > 1 {
				text = lines[0] + " …"
			}
		}
		p.Console.Printf("%-*t%s%s", truthWidth, condition.Holds, indent, text)

		indent += strings.Repeat(" ", truthWidth+2)
		for _, set := range condition.Sets {
			p.Console.Printf("%s%s = {%s}", indent, display.Label(set.Text), strings.Join(set.Tasks, ", "))
		}
		for _, claim := range condition.Claims {
			if restates(claim, condition) {
				printEvidence(p.Console, indent, claim)
			} else {
				PrintClaim(p.Console, indent, claim)
			}
		}
	}
}

// restates reports whether a claim is its condition over again, in another layout at most.
func restates(claim runtime.Claim, condition runtime.Condition) bool {
	unspaced := func(text string) string { return strings.Join(strings.Fields(text), "") }
	return strings.EqualFold(unspaced(claim.Text), unspaced(condition.Text))
}

package answer

import (
	"context"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/vocabulary"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// Why prints the truth of each condition in one model, with the runs that show it, and
// returns the last query's explanation. The queries must have been compiled without the optimiser.
func (p *Printer) Why(ctx context.Context, queries []Query, model index.Model) (last *runtime.Explanation, err error) {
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
		p.Console.Printf("%s %s.", model.Path(), outcome(program, last.Matches))
		p.conditions(last.Conditions)
		if !slices.ContainsFunc(program.Instructions, readsProperties) {
			return nil
		}
		p.Console.Printf("")
		return output.Write(p.Console, output.Table, vocabulary.PropertiesOf(model))
	})
	return last, err
}

func outcome(program *ir.Program, matches bool) string {
	switch {
	case program.Rule != nil && matches:
		return "violates " + display.Labels([]string{program.Rule.Name}, 1)
	case program.Rule != nil:
		return "does not violate " + display.Labels([]string{program.Rule.Name}, 1)
	case matches:
		return "matches"
	}
	return "does not match"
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

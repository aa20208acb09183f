package runtime

import (
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
)

const (
	// maxLabelWarnings keeps a pasted list of unknown labels from burying the answer.
	maxLabelWarnings = 10
	suggestedLabels  = 3
)

// Warnings describes what is probably a mistake in the query: attributes and
// labels that no model has. It searches for the nearest labels, so it can take
// longer than the query itself.
func (p *Plan) Warnings() (warnings []string, err error) {
	defer p.index.Recover(&err)
	known := p.index.AttributeNames()
	for _, column := range p.program.Columns {
		if !column.All && !slices.ContainsFunc(known, func(name string) bool { return strings.EqualFold(name, column.Name) }) {
			warnings = append(warnings, fmt.Sprintf("no model has the attribute %q; there are %s", column.Name, quoted(known)))
		}
	}
	unknown := 0
	for i, t := range p.query.Tasks {
		if t.Same != ir.TaskID(i) || len(t.Matches) > 0 {
			continue
		}
		if _, found := p.firstModelWith(t.Labels[0]); found {
			continue
		}
		if unknown++; unknown <= maxLabelWarnings {
			warnings = append(warnings, p.unknownLabel(p.program.Tasks[i]))
		}
	}
	if unknown > maxLabelWarnings {
		warnings = append(warnings, fmt.Sprintf("%d more labels are in no model", unknown-maxLabelWarnings))
	}
	return warnings, nil
}

func (p *Plan) unknownLabel(t ir.Task) string {
	warning := fmt.Sprintf("no model has the label %q", t.Label)
	if t.Match != ir.Exact {
		warning += " or one that is similar enough"
	}
	var nearest []string
	for _, match := range p.index.Nearest(t.Label, suggestedLabels) {
		nearest = append(nearest, match.Spelling)
	}
	if len(nearest) > 0 {
		warning += "; nearest: " + quoted(nearest)
	}
	return warning
}

func quoted(texts []string) string {
	list := make([]string, len(texts))
	for i, text := range texts {
		list[i] = strconv.Quote(text)
	}
	return strings.Join(list, ", ")
}

// Vacuous returns the number of models that are in the answer only because a
// Total… predicate holds where no run has both of its tasks. Adding
// CanCooccur to each such predicate would remove them. It runs the query again.
func (a *Answer) Vacuous(ctx context.Context) (count int, err error) {
	p := a.plan
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	if a.count == 0 || !slices.ContainsFunc(p.program.Instructions, isVacuous) {
		return 0, nil
	}
	graphs, err := p.bind(p.last(), bind.Strict)
	if err != nil {
		return 0, err
	}
	certain, err := p.answer(ctx, graphs)
	if err != nil {
		return 0, err
	}
	count = a.count
	for i := range a.parts {
		count -= int(a.parts[i].matching(p.options.Unsound).AndCardinality(certain.parts[i].matching(p.options.Unsound)))
	}
	return count, nil
}

func isVacuous(in ir.Instruction) bool {
	return hasPredicate(&in) && in.Predicate.Definition().Vacuous()
}

func hasPredicate(in *ir.Instruction) bool {
	return in.Op == ir.OpHolds || in.Op == ir.OpExists || in.Op == ir.OpForAll || in.Op == ir.OpKeep
}

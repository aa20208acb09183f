package audit

import (
	"cmp"
	"context"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/simplified"
	"github.com/pqlc/pqlc/index"
)

// readingDoubts returns those about runs that never complete, tasks that are interrupted, and tasks without a role.
// It decodes the net only of a model that has a task of the rule, and may have one of these causes.
func (a *auditor) readingDoubts(ctx context.Context, r *Result) (Doubts, error) {
	having := emptySet(a.index)
	var interruptible []string
	for _, task := range r.Tasks {
		if !task.Required {
			continue
		}
		having = having.Or(task.Models)
		for _, match := range task.Labels {
			if a.index.Interruptible(match.Label) {
				interruptible = append(interruptible, match.Label)
			}
		}
	}
	rule, requirement := simplifiedRule(r), r.query.Program.Rule.Requirement
	premises := map[bool][]simplified.Premise{true: rule.Premises(requirement, true), false: rule.Premises(requirement, false)}
	violated := r.Models(Violated)
	unsound := having.AndNot(violated).AndNot(bySegment(a.index, func(s *index.Segment) *roaring.Bitmap {
		sound, _ := s.Scope(false)
		return roaring.FromDense(sound, false)
	}))
	models := unsound.Or(having.Having(interruptible...))
	if slices.ContainsFunc(slices.Concat(premises[true], premises[false]), simplified.Premise.AsksForRoles) {
		models = having
	}
	doubts := Doubts{}
	for model := range models.All() {
		own := premises[!violated.Contains(model)]
		isUnsound, isInterruptible := unsound.Contains(model), slices.ContainsFunc(interruptible, model.Interruptible)
		lacksRoles := slices.ContainsFunc(own, func(p simplified.Premise) bool { return p.MayLackRoles(model) })
		if !isUnsound && !isInterruptible && !lacksRoles {
			continue
		}
		net, err := model.Net()
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		add := func(message string) {
			if message != "" {
				doubts[model] = append(doubts[model], Doubt{SimplifiedDoubt, message})
			}
		}
		if isUnsound {
			add(simplified.StuckRunDoubt(ctx, net, model.Relations(), own))
		}
		if isInterruptible {
			add(simplified.InterruptionDoubt(ctx, net, own))
		}
		if lacksRoles {
			add(simplified.RoleDoubt(ctx, net, own))
		}
	}
	return doubts, ctx.Err()
}

package server

import "github.com/pqlc/pqlc/cmd/pqlc/internal/audit"

// A group is some of an audit's models that a reader looks at together.
type group string

const (
	violatedGroup  group = "violated"
	inDoubtGroup   group = "in doubt"
	uncheckedGroup group = "unchecked"
	// completeGroup and lackingGroup divide the satisfied models by whether they have every task of the rule.
	completeGroup      group = "complete"
	lackingGroup       group = "lacking"
	notApplicableGroup group = "not applicable"

	// firstGroup asks for the first entry of [groups] that has a model.
	firstGroup group = "first"
)

// groups lists them all, with the most urgent first.
var groups = []group{violatedGroup, inDoubtGroup, uncheckedGroup, completeGroup, lackingGroup, notApplicableGroup}

func (g group) models(r *audit.Result) audit.ModelSet {
	switch g {
	case violatedGroup:
		return r.Models(audit.Violated)
	case inDoubtGroup:
		return r.InDoubt()
	case uncheckedGroup:
		return r.Models(audit.Unchecked)
	case notApplicableGroup:
		return r.Models(audit.NotApplicable)
	case lackingGroup:
		return r.Models(audit.Satisfied).AndNot(r.Complete())
	}
	return r.Complete()
}

func countGroups(results []*audit.Result) map[group]int {
	counts := map[group]int{}
	for _, g := range groups {
		counts[g] = audit.Union(results, g.models).Count()
	}
	return counts
}

func firstWithModels(counts map[group]int) group {
	for _, g := range groups {
		if counts[g] > 0 {
			return g
		}
	}
	return groups[0]
}

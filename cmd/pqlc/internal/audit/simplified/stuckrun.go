package simplified

import (
	"context"
	"errors"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// StuckRunDoubt returns a message if the runs of an unsound net that never complete could overturn a premise.
func StuckRunDoubt(ctx context.Context, net *nets.Net, relations *nets.Relations, premises []Premise) string {
	stuck := spellings{}
	for i, label := range relations.Labels {
		if relations.Occurs[i/64]>>(i%64)&1 == 0 {
			stuck[label] = relations.Spellings[i]
		}
	}
	message := func(cause string) string {
		return "the model is unsound, so only the runs that complete were judged, and " + cause + `. To settle it, mend the defect that "pqlc check" shows`
	}
	var weaker string
	for _, p := range premises {
		if rule, holds, found := p.orderRule(); found && holds {
			trace, violated, err := net.StuckViolation(rule)
			if violated && mayBe(ctx, net, rule, true) {
				return message("a run that never completes breaks the rule: " + strings.Join(quoted(trace), " → "))
			}
			if errors.Is(err, nets.ErrBudget) {
				weaker = message("the others are too many to search")
			}
		}
		for position, task := range p.tasks {
			canOnlyHelp := p.holds && p.composes && !p.brokenBy.has(position)
			if label, found := task.find(stuck); found && !canOnlyHelp {
				weaker = message(quote(label) + " occurs in none of them")
			}
		}
	}
	return weaker
}

func quoted(labels []string) (texts []string) {
	for _, label := range labels {
		texts = append(texts, quote(label))
	}
	return texts
}

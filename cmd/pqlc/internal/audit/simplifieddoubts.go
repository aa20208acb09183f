package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/simplified"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// simplifiedDoubts returns those of the kinds [SimplifiedDoubt] and [ConditionDoubt], which need the same runs.
func (a *auditor) simplifiedDoubts(ctx context.Context, r *Result) (Doubts, error) {
	if a.survey == nil {
		a.survey = newSurvey(a.index)
	}
	requirement := clause{
		register: r.query.Program.Rule.Requirement,
		holds:    func(model index.Model) bool { return r.Outcome(model) != Violated },
		bind:     func() (*runtime.Plan, error) { return r.bind(ctx, &r.Rule) },
	}
	doubts := Doubts{}
	err := a.doubtClause(ctx, r, requirement, a.survey.candidates(r.Models(Violated, Satisfied), r.Models(NotApplicable)), doubts)
	if err != nil {
		return nil, err
	}
	return doubts, a.doubtScope(ctx, r, doubts)
}

// A clause is the requirement of a rule, or its FROM and WHERE together.
type clause struct {
	register ir.Register
	isScope  bool
	holds    func(index.Model) bool
	// bind returns a plan whose counterexamples explain the clause.
	bind func() (*runtime.Plan, error)
}

func simplifiedRule(r *Result) simplified.Rule {
	rule := simplified.Rule{Program: r.query.Program}
	for _, task := range r.Tasks {
		labels := simplified.Labels{}
		for _, match := range task.Labels {
			labels[match.Label] = true
		}
		for _, part := range task.Parts { // a callee that cannot be queried may have a label that the index lacks
			labels[nets.Normalize(part.Label)] = true
		}
		rule.Tasks = append(rule.Tasks, labels)
	}
	return rule
}

// doubtClause adds the doubts about the truth of a clause in some models.
func (a *auditor) doubtClause(ctx context.Context, r *Result, cl clause, models ModelSet, doubts Doubts) error {
	if models.Count() == 0 {
		return nil
	}
	rule := simplifiedRule(r)
	premises := map[bool][]simplified.Premise{true: rule.Premises(cl.register, true), false: rule.Premises(cl.register, false)}
	for model := range models.All() {
		summary := a.survey.summary(model)
		if summary == nil || summary.IsPlain() {
			continue
		}
		c := &simplified.Case{Model: summary, Premises: premises[cl.holds(model)], IsScope: cl.isScope, Find: a.finder(r, cl, model)}
		found, err := a.doubtsOf(ctx, cl, rule, model, c)
		if err = cmp.Or(err, a.survey.err, ctx.Err()); err != nil {
			return err
		}
		if len(found) > 0 {
			doubts[model] = append(doubts[model], found...)
		}
	}
	return cmp.Or(a.survey.err, ctx.Err())
}

func (a *auditor) finder(r *Result, cl clause, model index.Model) func(*simplified.Neighbour, []string) simplified.Neighbour {
	return func(from *simplified.Neighbour, keys []string) simplified.Neighbour {
		asking := model
		if from != nil {
			asking = from.Stored
		}
		other, found := a.survey.definer(asking, keys)
		if !found {
			return simplified.Neighbour{}
		}
		neighbour := simplified.Neighbour{Model: a.survey.summary(other), Stored: other}
		if !cl.isScope {
			neighbour.Satisfies, neighbour.Violates = r.Outcome(other) == Satisfied, r.Outcome(other) == Violated
		}
		return neighbour
	}
}

// doubtsOf starts from all that the clause may rest on. Only if that leaves room for a doubt does it search the net for runs.
func (a *auditor) doubtsOf(ctx context.Context, cl clause, rule simplified.Rule, model index.Model, c *simplified.Case) (doubts []Doubt, err error) {
	messages, isViolated := c.Doubts(), !cl.holds(model)
	restsOnARun := slices.ContainsFunc(c.Premises, func(p simplified.Premise) bool { return p.RestsOnARun() })
	if isViolated && len(messages) > 0 || c.MayDependOnRuns() || c.HasConditions && restsOnARun && !cl.isScope {
		plan, err := cl.bind()
		if err != nil {
			return nil, err
		}
		var claims []runtime.Claim
		c.Net, claims, err = plan.Counterexample(ctx, model)
		if err != nil && !errors.Is(err, nets.ErrBudget) && !errors.Is(err, runtime.ErrLimit) {
			return nil, err
		}
		// The claims of a violation are its reasons. Those of another outcome are only some of all that must hold.
		shown, isComplete := rule.PremisesOf(claims)
		if !isViolated || !isComplete || err != nil {
			shown = slices.Concat(shown, c.Premises)
		}
		c.Premises = shown
		messages = c.Doubts()
	}
	for _, message := range messages {
		if cl.isScope {
			message = "it is not certain whether the rule's WHERE selects the model, since " + message
		}
		doubts = append(doubts, Doubt{SimplifiedDoubt, message})
	}
	if message := a.contradiction(c, isViolated); message != "" && !cl.isScope {
		doubts = append(doubts, Doubt{ConditionDoubt, message})
	}
	return doubts, nil
}

// contradiction returns the message of a [ConditionDoubt], if a run behind the outcome takes conditions that contradict each other.
func (a *auditor) contradiction(c *simplified.Case, isViolated bool) string {
	run, remedy := "the run that meets the rule", "read the models with --stable-data, which keeps a variable's value between conditions"
	if isViolated {
		run = "the counterexample"
	}
	if a.index.Reading()&index.StableData != 0 {
		remedy = "check whether the variable can change there, which --stable-data could not rule out"
	}
	for _, premise := range c.Premises {
		for _, evidence := range premise.Runs() {
			var branches []string
			for _, decision := range c.Net.Contradiction(evidence.Run) {
				branches = append(branches, c.Net.Describe(decision))
			}
			if branches != nil {
				return run + " takes " + strings.Join(branches, "; then ") +
					". These contradict each other, and nothing between them is known to write the variable. To settle it, " + remedy
			}
		}
	}
	return ""
}

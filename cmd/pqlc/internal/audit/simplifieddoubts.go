package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/simplified"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// A survey knows the simplifications of the models that an audit has judged. It decodes each net once for all rules.
type survey struct {
	index *index.Index
	// seen are the models that have been looked at, and notPlain those of them that can give rise to a doubt.
	seen, notPlain ModelSet
	// summaries has nil for a model without a net.
	summaries map[index.Model]*simplified.Model
	definers  func(key string) []index.Model
	// err is the first failure to read the index.
	err error
}

func newSurvey(ix *index.Index) *survey {
	return &survey{index: ix, seen: emptySet(ix), notPlain: emptySet(ix), summaries: map[index.Model]*simplified.Model{}}
}

// notPlainAmong returns the models that have a simplification or conditions.
// Each of those has a note too, so the nets of all others stay undecoded.
func (s *survey) notPlainAmong(ctx context.Context, models ModelSet) (ModelSet, error) {
	unseen := models.AndNot(s.seen)
	var found []index.Model
	for i, segment := range unseen.segments {
		for number := range roaring.Values(unseen.numbers[i]) {
			if model := segment.Model(int(number)); len(model.Notes()) > 0 && ctx.Err() == nil {
				if summary := s.summary(model); summary != nil && !summary.IsPlain() {
					found = append(found, model)
				} else {
					delete(s.summaries, model)
				}
			}
		}
	}
	s.seen, s.notPlain = s.seen.Or(unseen), s.notPlain.Or(NewModelSet(s.index, slices.Values(found)))
	return models.And(s.notPlain), cmp.Or(s.err, ctx.Err())
}

func (s *survey) summary(model index.Model) *simplified.Model {
	summary, known := s.summaries[model]
	if !known {
		net, err := model.Net()
		s.err = cmp.Or(s.err, err)
		if net != nil {
			summary = simplified.NewModel(net)
		}
		s.summaries[model] = summary
	}
	return summary
}

// definer returns the model that another one means by the first of some keys that any model has.
// Of several, it takes the one whose path has most in common with that of the asking model.
func (s *survey) definer(asking index.Model, keys []string) (model index.Model, found bool) {
	if s.definers == nil && s.err == nil && len(keys) > 0 {
		s.definers, s.err = s.index.Definers()
	}
	for i := 0; i < len(keys) && !found && s.err == nil; i++ {
		models := s.definers(keys[i])
		at, _ := slices.BinarySearchFunc(models, asking, index.Model.Compare)
		longest := -1
		for _, near := range models[max(at-1, 0):min(at+2, len(models))] {
			if length := sharedLength(near.Path(), asking.Path()); length > longest {
				model, longest, found = near, length, true
			}
		}
	}
	return model, found
}

func sharedLength(a, b string) (length int) {
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return length
}

// simplifiedDoubts returns those of the kinds [SimplifiedDoubt] and [ConditionDoubt], which need the same runs.
func (a *auditor) simplifiedDoubts(ctx context.Context, r *Result) (Doubts, error) {
	if a.survey == nil {
		a.survey = newSurvey(a.index)
	}
	models, err := a.survey.notPlainAmong(ctx, r.Judged())
	if err != nil || models.Count() == 0 {
		return nil, err
	}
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
	premises := map[bool][]simplified.Premise{true: rule.Premises(true), false: rule.Premises(false)}
	doubts := Doubts{}
	for model := range models.All() {
		c := &simplified.Case{Model: a.survey.summary(model), Premises: premises[r.Outcome(model) != Violated], Find: a.finder(r, model)}
		found, err := a.doubtsOf(ctx, r, rule, model, c)
		if err = cmp.Or(err, a.survey.err, ctx.Err()); err != nil {
			return nil, err
		}
		if len(found) > 0 {
			doubts[model] = found
		}
	}
	return doubts, nil
}

func (a *auditor) finder(r *Result, model index.Model) func(*simplified.Neighbour, []string) simplified.Neighbour {
	return func(from *simplified.Neighbour, keys []string) simplified.Neighbour {
		asking := model
		if from != nil {
			asking = from.Stored
		}
		other, found := a.survey.definer(asking, keys)
		if !found {
			return simplified.Neighbour{}
		}
		outcome := r.Outcome(other)
		return simplified.Neighbour{Model: a.survey.summary(other), Stored: other, Satisfies: outcome == Satisfied, Violates: outcome == Violated}
	}
}

// doubtsOf starts from all that the rule may rest on. Only if that leaves room for a doubt does it search the net for runs.
func (a *auditor) doubtsOf(ctx context.Context, r *Result, rule simplified.Rule, model index.Model, c *simplified.Case) (doubts []Doubt, err error) {
	messages, isViolated := c.Doubts(), r.Outcome(model) == Violated
	restsOnARun := slices.ContainsFunc(c.Premises, func(p simplified.Premise) bool { return p.RestsOnARun() })
	if isViolated && len(messages) > 0 || c.MayDependOnRuns() || c.HasConditions && restsOnARun {
		plan, err := r.bind(ctx, &r.Rule)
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
		doubts = append(doubts, Doubt{SimplifiedDoubt, message})
	}
	if message := a.contradiction(c, isViolated); message != "" {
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

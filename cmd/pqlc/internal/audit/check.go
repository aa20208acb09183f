package audit

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// Check returns the verdicts of an index's models as the report of one rule, that
// each model is sound, so that the writers of an audit can write them too.
func Check(ix *index.Index) *Report {
	rule := Rule{Name: "Sound", Text: "A model can always complete, leaves no token behind, and has no step that can never occur."}
	report := checkReport(ModelCheck, ix, builtIn(ix, rule, soundness{}))
	report.Strict = true // A check fails for a model without a verdict too.
	if note := noteOnLonePools(ix, report.Results); note != "" {
		report.Notes = append(report.Notes, note)
	}
	return report
}

func checkReport(kind Kind, ix *index.Index, results ...*Result) *Report {
	return &Report{Kind: kind, Models: ix.Len(), Results: results, Settings: readingSettings(ix)}
}

// A check is a rule that is written in Go and not in PQL.
type check interface {
	outcome(index.Model) Outcome
	// reasons returns a line for each fault of a model, and faults adds where each one lies.
	reasons(index.Model) []string
	faults(context.Context, index.Model) ([]*Counterexample, error)
}

func builtIn(ix *index.Index, rule Rule, check check) *Result {
	var outcomes [OutOfScope + 1][]index.Model
	for model := range ix.Models("/") {
		outcome := check.outcome(model)
		outcomes[outcome] = append(outcomes[outcome], model)
	}
	r := &Result{Rule: rule, check: check, inDoubt: emptySet(ix), explainer: explainer{index: ix}}
	for outcome, models := range outcomes[:OutOfScope] {
		r.models[outcome] = NewModelSet(ix, slices.Values(models))
	}
	r.count()
	return r
}

// Reasons returns a line for each fault that a check found in a model. It searches no net.
func (r *Result) Reasons(model index.Model) []string { return r.check.reasons(model) }

type soundness struct{}

// outcome counts a file that cannot be read as a violation, as it is broken for any tool.
// So is a pool that stands alone, because the collaboration that it belongs to is not sound.
func (soundness) outcome(model index.Model) Outcome {
	_, alone := model.StandsAlone()
	switch verdict := model.Verdict(); {
	case verdict == nets.Unsound, verdict == nets.Unreadable, alone:
		return Violated
	case verdict == nets.Sound:
		return Satisfied
	}
	return Unchecked
}

func (soundness) reasons(model index.Model) []string {
	if reason, alone := model.StandsAlone(); alone && model.Verdict() == nets.Sound {
		return []string{"the pool is sound alone, but not together with the other pools: " + reason}
	}
	return []string{model.Verdict().String() + ": " + model.Reason()}
}

func (s soundness) faults(ctx context.Context, model index.Model) ([]*Counterexample, error) {
	net, err := model.Net()
	if err != nil {
		return nil, err
	}
	c := &Counterexample{Net: net, Summary: s.reasons(model)[0]}
	return []*Counterexample{c}, c.locateDefect(ctx, model)
}

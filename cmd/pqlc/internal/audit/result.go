package audit

import (
	"iter"
	"slices"

	"github.com/pqlc/pqlc/index"
)

// An Outcome is how one model stands to one rule.
type Outcome uint8

// The outcomes.
const (
	Satisfied Outcome = iota
	// NotApplicable models satisfy the rule, and have none of its labels.
	NotApplicable
	Violated
	// Waived models would be violated or unchecked, but for a waiver.
	Waived
	// Unchecked models may be in the rule's scope, and could not be judged.
	Unchecked
	// OutOfScope models are those that FROM and WHERE do not select.
	OutOfScope
)

func (o Outcome) String() string {
	return [...]string{"satisfied", "not applicable", "violated", "waived", "unchecked", "out of scope"}[o]
}

// Counts has the number of models with each [Outcome].
type Counts [OutOfScope + 1]int

// A Result is the outcomes of one rule.
type Result struct {
	Rule
	Counts Counts
	// Lacking counts the satisfied models that lack a task of the rule.
	Lacking int
	// Tasks has one for each task of the rule's program, in the same order.
	Tasks []Task
	// Unknown lists the rule's labels that no model has.
	Unknown []UnknownLabel
	// Warnings say where the rule may not mean what its author thinks.
	Warnings []string
	// ChecksNothing is set if the rule's scope has no model that can be queried.
	ChecksNothing bool

	// models has those of each outcome. No model is in two of the sets.
	models [OutOfScope]ModelSet
	// whyUnchecked has the reason for each model that can be queried and yet is unchecked.
	whyUnchecked map[index.Model]string
	doubts       Doubts
	inDoubt      ModelSet
	waivers      waiverIndex
	// check is set for a rule of "pqlc check", which has no program for the explainer.
	check check
	explainer
}

// EmptyScope is the warning of a rule that checks nothing.
const EmptyScope = "the rule checks nothing, as its FROM and WHERE select no model that can be queried"

// IsBroken reports whether a model violates the rule, or the rule has an unknown label that is not allowed.
func (r *Result) IsBroken() bool {
	return r.Counts[Violated] > 0 || slices.ContainsFunc(r.Unknown, func(u UnknownLabel) bool { return !u.Allowed })
}

// Models returns the models that have any of the outcomes, none of which may be [OutOfScope].
func (r *Result) Models(first Outcome, others ...Outcome) ModelSet {
	models := r.models[first]
	for _, outcome := range others {
		models = models.Or(r.models[outcome])
	}
	return models
}

// Judged returns the models whose outcome the rule decided: the violated, satisfied and not applicable ones.
func (r *Result) Judged() ModelSet { return r.Models(Violated, Satisfied, NotApplicable) }

// InScope returns the models that have any outcome but [OutOfScope].
func (r *Result) InScope() ModelSet { return r.Judged().Or(r.Models(Waived, Unchecked)) }

// Outcome returns that of one model of the audited index.
func (r *Result) Outcome(model index.Model) Outcome {
	for outcome, models := range r.models {
		if models.Contains(model) {
			return Outcome(outcome)
		}
	}
	return OutOfScope
}

// move gives some models another outcome.
func (r *Result) move(models ModelSet, to Outcome) {
	if models.Count() == 0 {
		return
	}
	for outcome := range r.models {
		r.models[outcome] = r.models[outcome].AndNot(models)
	}
	r.models[to] = r.models[to].Or(models)
}

func (r *Result) count() {
	r.Counts[OutOfScope] = r.index.Len()
	for outcome, models := range r.models {
		r.Counts[outcome] = models.Count()
		r.Counts[OutOfScope] -= r.Counts[outcome]
	}
	r.Lacking = r.Counts[Satisfied] - r.Complete().Count()
}

// Complete returns the satisfied models that have every task of the requirement.
func (r *Result) Complete() ModelSet {
	complete := r.models[Satisfied]
	for _, task := range r.Tasks {
		if task.Required {
			complete = complete.And(task.Models)
		}
	}
	return complete
}

// A Finding is the outcome of one model under one rule, with all that is known of it but a counterexample.
type Finding struct {
	Model   index.Model
	Outcome Outcome
	// Reason is that of the waiver, or says why the model is unchecked.
	Reason string
	Doubts []Doubt
	// Lacks has the name of each task of the requirement that the model does not have.
	Lacks []string
}

// HasCounterexample reports whether [Result.Counterexample] has something to say of the model.
func (f *Finding) HasCounterexample() bool {
	return f.Outcome == Violated || f.Outcome == Waived || f.Outcome == Unchecked
}

// Finding returns that of any model of the audited index.
func (r *Result) Finding(model index.Model) Finding {
	f := Finding{Model: model, Outcome: r.Outcome(model), Doubts: r.doubts[model]}
	switch f.Outcome {
	case OutOfScope:
		return f
	case Waived:
		f.Reason = r.waiverOf(model).Reason
	case Unchecked:
		f.Reason = r.reasonUnchecked(model)
	}
	if r.reasonUnchecked(model) != "" {
		return f // The tasks were looked for only in the models that could be judged.
	}
	for _, task := range r.Tasks {
		if task.Required && !task.Models.Contains(model) {
			f.Lacks = append(f.Lacks, task.Name)
		}
	}
	return f
}

// Findings returns those of the violated, waived and unchecked models, in path order.
func (r *Result) Findings() iter.Seq[Finding] {
	return r.FindingsOf(r.Models(Violated, Waived, Unchecked))
}

// FindingsOf returns those of some models, in path order.
func (r *Result) FindingsOf(models ModelSet) iter.Seq[Finding] {
	return func(yield func(Finding) bool) {
		for model := range models.All() {
			if !yield(r.Finding(model)) {
				return
			}
		}
	}
}

// reasonUnchecked is empty unless a model is unchecked, or would be but for a waiver.
func (r *Result) reasonUnchecked(model index.Model) string {
	if !model.Queryable() {
		return model.Verdict().String() + ": " + model.Reason()
	}
	return r.whyUnchecked[model]
}

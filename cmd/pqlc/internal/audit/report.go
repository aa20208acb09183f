package audit

import (
	"iter"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// A Report is the outcome of an audit. It is valid until its index is closed,
// and its readers guard against damage as [index.Index.Recover] says.
type Report struct {
	Results []*Result
	// UnusedWaivers cover no finding.
	UnusedWaivers []Waiver
	// Models counts all those of the index.
	Models int
	// Source says where the models came from. It is for the caller to set.
	Source string
	// Notes are warnings about the audit as a whole, such as that the index is stale.
	Notes []string
}

// Fails reports whether any rule does.
func (r *Report) Fails(strict bool) bool {
	return slices.ContainsFunc(r.Results, func(result *Result) bool { return result.Fails(strict) })
}

// A Result is the outcome of one rule.
type Result struct {
	Rule
	Counts Counts
	Tasks  []Task
	// Unknown lists the rule's labels that no model has.
	Unknown []UnknownLabel
	// Warnings say where the rule may not mean what its author thinks.
	Warnings []string

	outcomes *runtime.Outcomes
	waivers  waiverIndex
	explainer
}

// Fails reports whether a rule of severity error is violated or has an unknown
// label that is not allowed. With strict a warning fails too, as does an unchecked model.
func (r *Result) Fails(strict bool) bool {
	broken := r.Counts[Violated] > 0 || slices.ContainsFunc(r.Unknown, func(u UnknownLabel) bool { return !u.Allowed })
	return broken && (strict || r.Severity == ir.SeverityError) || strict && r.Counts[Unchecked] > 0
}

// EmptyScope is the warning of a rule that [Result.ChecksNothing].
const EmptyScope = "the rule checks nothing, as its FROM and WHERE select no model that can be queried"

// ChecksNothing reports whether the rule's scope is empty. Unchecked models do
// not count, as they are listed whatever the WHERE says.
func (r *Result) ChecksNothing() bool {
	return r.outcomes.Violated.Count()+r.outcomes.Satisfied.Count()+r.outcomes.NotApplicable.Count() == 0
}

// A Task is one of a rule's tasks, and the labels of the index that it stands for.
type Task struct {
	Text   string
	Labels []index.Match
}

// An UnknownLabel is a label, or a pattern of labels, that no model has. It is
// mostly a misspelling, with which a rule holds or fails everywhere.
type UnknownLabel struct {
	// Text is in PQL, with its quotes.
	Text    string
	Nearest []string
	Allowed bool
}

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
	// Unchecked models lie under the rule's FROM, and cannot be queried.
	Unchecked
	// OutOfScope models are those that FROM and WHERE do not select.
	OutOfScope
)

func (o Outcome) String() string {
	return [...]string{"satisfied", "not applicable", "violated", "waived", "unchecked", "out of scope"}[o]
}

// Counts has the number of models with each [Outcome].
type Counts [OutOfScope + 1]int

// A Finding is a model that is violated, waived or unchecked.
type Finding struct {
	Model   index.Model
	Outcome Outcome
	// Reason is that of the waiver, or says why the model is unchecked.
	Reason string
}

// Outcome returns that of one model of the audited index.
func (r *Result) Outcome(model index.Model) Outcome {
	switch {
	case r.outcomes.Satisfied.Contains(model):
		return Satisfied
	case r.outcomes.NotApplicable.Contains(model):
		return NotApplicable
	case r.outcomes.Violated.Contains(model), r.outcomes.Unchecked.Contains(model):
		return r.finding(model).Outcome
	}
	return OutOfScope
}

// Satisfied returns the models with that outcome, in path order.
func (r *Result) Satisfied() iter.Seq[index.Model] { return r.outcomes.Satisfied.Models() }

// Findings returns the findings in path order.
func (r *Result) Findings() iter.Seq[Finding] {
	return func(yield func(Finding) bool) {
		// A slice, not iter.Pull, whose coroutine would not inherit the guard against damage.
		unchecked := slices.Collect(r.outcomes.Unchecked.Models())
		for violated := range r.outcomes.Violated.Models() {
			for ; len(unchecked) > 0 && unchecked[0].Compare(violated) < 0; unchecked = unchecked[1:] {
				if !yield(r.finding(unchecked[0])) {
					return
				}
			}
			if !yield(r.finding(violated)) {
				return
			}
		}
		for _, model := range unchecked {
			if !yield(r.finding(model)) {
				return
			}
		}
	}
}

func (r *Result) finding(model index.Model) Finding {
	for waiver := range r.waivers.covering(r.Name, model) {
		return Finding{Model: model, Outcome: Waived, Reason: waiver.Reason}
	}
	if !model.Queryable() {
		return Finding{Model: model, Outcome: Unchecked, Reason: whyUnchecked(model)}
	}
	return Finding{Model: model, Outcome: Violated}
}

func whyUnchecked(model index.Model) string { return model.Verdict().String() + ": " + model.Reason() }

package audit

import (
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/ir"
)

// A Kind is the command that a report is of.
type Kind string

// The kinds of report.
const (
	RuleAudit      Kind = "audit"
	ModelCheck     Kind = "check"
	ReferenceCheck Kind = "check --references"
)

// A Report is the outcome of an audit. It is valid until its index is closed,
// and its readers guard against damage as [index.Index.Recover] says.
type Report struct {
	Kind Kind
	// Policy is for the caller to set, before the report is written.
	Policy
	Results []*Result
	// UnusedWaivers cover no finding.
	UnusedWaivers []Waiver
	// Models counts all those of the index.
	Models int
	// Source says where the models came from. It is for the caller to set.
	Source   string
	Settings []Setting
	// Skipped counts the constraints that were left out of the rules. It is for the caller to set.
	Skipped int
	// Stale says that the index lags behind its files, its glossary or this release. It is for the caller to set.
	Stale bool
	// Notes are warnings about the audit as a whole, such as that the index is stale.
	Notes []string

	// auditor is nil in the report of a check.
	auditor *auditor
}

// A Policy says what fails an audit, and which outcomes its reports list.
type Policy struct {
	// Strict also fails a rule of severity warning, and a rule with an unchecked model.
	Strict      bool
	FailOnDoubt bool
	// All also lists the satisfied and the not applicable models.
	All        bool
	OmitWaived bool
}

// Rejects reports whether a rule fails the audit.
func (p Policy) Rejects(r *Result) bool {
	return r.IsBroken() && (p.Strict || r.Severity == ir.SeverityError) ||
		p.Strict && r.Counts[Unchecked] > 0 ||
		p.FailOnDoubt && r.InDoubt().Count() > 0
}

// Failing returns the number of rules that fail the audit.
func (r *Report) Failing() (count int) {
	for _, result := range r.Results {
		if r.Rejects(result) {
			count++
		}
	}
	return count
}

// Failures counts what fails, as in "1 of 3 rules". A check counts models, since its user has written no rule.
func (r *Report) Failures() string {
	if r.Kind == RuleAudit {
		return display.Number(r.Failing()) + " of " + display.Count(len(r.Results), "rule")
	}
	failing := r.Results[0].Models(Violated, Unchecked) // Only the first rule of a check can fail it.
	return display.Number(failing.Count()) + " of " + display.Count(r.Models, "model")
}

// Listed returns the models that a report of a rule names: those with a finding or a doubt, or with All every one in scope.
func (p Policy) Listed(r *Result) ModelSet {
	listed := r.Models(Violated, Unchecked).Or(r.InDoubt())
	if !p.OmitWaived {
		listed = listed.Or(r.Models(Waived))
	}
	if p.All {
		listed = listed.Or(r.Models(Satisfied, NotApplicable))
	}
	return listed
}

// Union returns the models that a function picks under any of the report's rules.
func (r *Report) Union(pick func(*Result) ModelSet) ModelSet { return Union(r.Results, pick) }

// Union returns the models that a function picks from any of the results. There must be at least one.
func Union(results []*Result, pick func(*Result) ModelSet) ModelSet {
	models := pick(results[0])
	for _, result := range results[1:] {
		models = models.Or(pick(result))
	}
	return models
}

// Unchecked returns the models that any rule leaves unchecked.
func (r *Report) Unchecked() ModelSet {
	return r.Union(func(result *Result) ModelSet { return result.Models(Unchecked) })
}

// InDoubt returns the number of outcomes that have a doubt.
func (r *Report) InDoubt() (count int) {
	for _, result := range r.Results {
		count += result.InDoubt().Count()
	}
	return count
}

// Gaps says what the audit leaves open, such as "1 model is unchecked, and 2 outcomes are in doubt". It is empty if nothing is.
func (r *Report) Gaps() string {
	var gaps []string
	add := func(count int, noun, state string) {
		if count == 1 {
			gaps = append(gaps, display.Count(count, noun)+" is "+state)
		} else if count > 1 {
			gaps = append(gaps, display.Count(count, noun)+" are "+state)
		}
	}
	add(r.Unchecked().Count(), "model", "unchecked")
	add(r.InDoubt(), "outcome", "in doubt")
	empty := 0
	for _, result := range r.Results {
		if result.ChecksNothing {
			empty++
		}
	}
	add(empty, "rule", "without a model to check")
	add(r.Skipped, "constraint", "skipped")
	if r.Stale {
		gaps = append(gaps, "the index is out of date")
	}
	if last := len(gaps) - 1; last > 0 {
		gaps[last] = "and " + gaps[last]
	}
	return strings.Join(gaps, ", ")
}

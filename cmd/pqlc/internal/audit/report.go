package audit

import "slices"

// A Report is the outcome of an audit. It is valid until its index is closed,
// and its readers guard against damage as [index.Index.Recover] says.
type Report struct {
	// Policy is for the caller to set, before the report is written.
	Policy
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
	return r.Fails(p.Strict) || p.FailOnDoubt && r.InDoubt().Count() > 0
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

// Listed returns the models that have a row in a report for programs. A doubt alone
// earns a row only on request, as older readers take each row for a finding.
func (p Policy) Listed(r *Result) ModelSet {
	listed := r.Models(Violated, Unchecked)
	if !p.OmitWaived {
		listed = listed.Or(r.Models(Waived))
	}
	if p.All {
		listed = listed.Or(r.Models(Satisfied, NotApplicable))
	}
	if p.All || p.FailOnDoubt {
		listed = listed.Or(r.InDoubt())
	}
	return listed
}

// Shown returns the models that a report for people shows: the listed ones, and all that are in doubt.
func (p Policy) Shown(r *Result) ModelSet { return p.Listed(r).Or(r.InDoubt()) }

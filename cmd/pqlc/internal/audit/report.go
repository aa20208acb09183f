package audit

import "slices"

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

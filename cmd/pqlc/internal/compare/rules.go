package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit"
)

// A RuleChange is a rule whose outcome for one model has changed.
type RuleChange struct {
	Rule string
	// Old and New are outcomes of an audit, or "absent" where there is no model.
	Old, New string
	// Trace is a counterexample in a new model that violates the rule, where one trace shows it.
	Trace []string
	// Doubts has the cause of each doubt about the new outcome.
	Doubts []string
}

const absent = "absent"

// AddRules audits both collections, and gives each result the rules whose outcome
// has changed. Of a model that came or went, only a violation counts. It returns
// a warning for each label of a rule that neither collection has.
func AddRules(ctx context.Context, old, new Collection, results []Result, rules []audit.Rule, options audit.Options) (warnings []string, err error) {
	run := func(version string, c, other Collection) (*audit.Report, error) {
		options.Covers = func(location string) (all, decided bool) {
			if !old.IsFile && !new.IsFile {
				return false, !c.has(location) && other.has(location) // the folder came or went
			}
			if warning := fmt.Sprintf("a file lies in no folder, so the rules for %q are applied to it", location); !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
			return true, true
		}
		report, err := audit.Run(ctx, c.Index, rules, options)
		if err != nil {
			err = errors.Join(fmt.Errorf("the rules cannot be checked in the %s version", version), err)
		}
		return report, err
	}
	before, err := run("old", old, new)
	if err != nil {
		return nil, err
	}
	after, err := run("new", new, old)
	if err != nil {
		return nil, err
	}
	for i, is := range after.Results {
		was := before.Results[i]
		for _, label := range is.Unknown {
			if slices.ContainsFunc(was.Unknown, func(other audit.UnknownLabel) bool { return other.Text == label.Text }) {
				warnings = append(warnings, fmt.Sprintf("rule %q: neither version has the label %s", is.Name, label.Text))
			}
		}
		for at := range results {
			if err := results[at].addRule(ctx, was, is); err != nil {
				return nil, err
			}
		}
	}
	return warnings, nil
}

func (c Collection) has(location string) bool {
	for range c.Index.Models(location) {
		return true
	}
	return false
}

func (r *Result) addRule(ctx context.Context, was, is *audit.Result) error {
	change, violated := RuleChange{Rule: is.Name, Old: absent, New: absent}, audit.Violated.String()
	if r.Old != nil {
		change.Old = was.Outcome(*r.Old).String()
	}
	if r.New != nil {
		change.New = is.Outcome(*r.New).String()
	}
	if change.Old == change.New || (r.Old == nil || r.New == nil) && change.Old != violated && change.New != violated {
		return ctx.Err()
	}
	if change.New == violated {
		counterexample, err := is.Counterexample(ctx, *r.New)
		if err != nil {
			return err
		}
		change.Trace = counterexample.Trace()
	}
	if r.New != nil {
		for _, doubt := range is.Finding(*r.New).Doubts {
			cause, _ := doubt.Split()
			change.Doubts = append(change.Doubts, cause)
		}
	}
	r.Rules = append(r.Rules, change)
	if r.Status == Unchanged || r.Status == Renamed {
		r.Status = Changed // in its roles, its attributes or its folder
	}
	return nil
}

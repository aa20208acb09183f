package audit

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// Options adjust an audit.
type Options struct {
	// Runtime is used with Unsound set, as an audit takes in every model that has a run.
	Runtime runtime.Options
	// Values are those of the rules' parameters.
	Values  map[string]string
	Waivers []Waiver
	// AllowedLabels may be missing from every model without that being a finding. AllowUnknown allows that for any label.
	AllowedLabels []string
	AllowUnknown  bool
	// Covers, unless nil, may decide that a location of a rule covers all models, or none.
	Covers func(location string) (all, decided bool)
}

// bind binds a program to an index. Each location that [Options.Covers] decides is first replaced by true or false.
func (o *Options) bind(ctx context.Context, program *ir.Program, ix *index.Index) (*runtime.Plan, error) {
	located := *program
	located.Instructions = slices.Clone(program.Instructions)
	for i, in := range located.Instructions {
		if in.Op != ir.OpLocation || o.Covers == nil {
			continue
		}
		if all, decided := o.Covers(in.Path); decided && all {
			located.Instructions[i] = ir.Instruction{Op: ir.OpTrue, Span: in.Span}
		} else if decided {
			located.Instructions[i] = ir.Instruction{Op: ir.OpFalse, Span: in.Span}
		}
	}
	return runtime.BindContext(ctx, &located, ix, o.Runtime)
}

// maxErrors is the most mistakes that one error lists.
const maxErrors = 10

// Run decides every rule for all models. Its error joins one for each rule that does not fit the index.
func Run(ctx context.Context, ix *index.Index, rules []Rule, options Options) (_ *Report, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if rules, err = prepare(rules, options.Values); err != nil {
		return nil, err
	}
	if len(rules) == 0 {
		return nil, errors.New("there is no rule to check")
	}
	options.Runtime.Unsound = true
	a := &auditor{index: ix, options: options, waivers: newWaiverIndex(options.Waivers), used: map[*Waiver]bool{}}
	report := &Report{Kind: RuleAudit, Models: ix.Len()}
	var errs []error
	for _, rule := range rules {
		result, err := a.decide(ctx, rule)
		if _, misfit := errors.AsType[*runtime.Error](err); misfit {
			if errs = append(errs, rule.query.Locate(err)); len(errs) == maxErrors {
				break
			}
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("%s: rule %q: %w", rule.Place(), rule.Name, err)
		}
		a.results = append(a.results, result)
		for _, warning := range rule.warnings {
			if !slices.Contains(report.Notes, warning) {
				report.Notes = append(report.Notes, warning)
			}
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	report.Results, report.Settings = a.results, settings(ix, &a.options, a.results)
	if a.vocabulary, err = a.gatherTerms(ctx); err != nil {
		return nil, err
	}
	report.auditor = a
	for _, result := range report.Results {
		if err := a.findDoubts(ctx, result); err != nil {
			return nil, fmt.Errorf("%s: rule %q: %w", result.Place(), result.Name, err)
		}
	}
	for i, waiver := range options.Waivers {
		if !a.used[&options.Waivers[i]] {
			report.UnusedWaivers = append(report.UnusedWaivers, waiver)
		}
	}
	if note := noteOnLonePools(ix, report.Results); note != "" {
		report.Notes = append(report.Notes, note)
	}
	return report, nil
}

// noteOnLonePools warns of pools that could not be joined. A rule may hold in each of them, and still fail in the whole.
func noteOnLonePools(ix *index.Index, results []*Result) string {
	if ix.Reading()&index.EndToEnd == 0 {
		return ""
	}
	count, example := 0, ""
	for model := range ix.Models("/") {
		reason, alone := model.StandsAlone()
		if alone && slices.ContainsFunc(results, func(r *Result) bool { return r.Outcome(model) != OutOfScope }) {
			if count++; count == 1 {
				example = model.Path() + ": " + reason
			}
		}
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("%s could not be joined end to end, and had to be checked alone, each as one model, such as %s", display.Count(count, "pool"), example)
}

// An auditor holds what the rules of one audit share.
type auditor struct {
	index   *index.Index
	options Options
	// results has the rules that have been decided. They all have been before any doubt is sought.
	results    []*Result
	vocabulary *vocabulary
	waivers    waiverIndex
	// used has the waivers that have covered a finding.
	used map[*Waiver]bool
	// survey is nil until the first doubt is sought.
	survey *survey
}

// decide gives every model its outcome under one rule.
func (a *auditor) decide(ctx context.Context, rule Rule) (*Result, error) {
	plan, err := a.options.bind(ctx, rule.query.Program, a.index)
	if err != nil {
		return nil, err
	}
	outcomes, err := plan.Audit(ctx)
	if err != nil {
		return nil, err
	}
	r := &Result{Rule: rule, waivers: a.waivers, explainer: explainer{index: a.index, options: &a.options}}
	r.models = [OutOfScope]ModelSet{
		Satisfied: setOf(a.index, outcomes.Satisfied), NotApplicable: setOf(a.index, outcomes.NotApplicable),
		Violated: setOf(a.index, outcomes.Violated), Unchecked: setOf(a.index, outcomes.Unchecked), Waived: emptySet(a.index),
	}
	if err := a.describeTasks(ctx, plan, r); err != nil {
		return nil, err
	}
	if r.ChecksNothing = r.Judged().Count() == 0; r.ChecksNothing {
		r.Warnings = append(r.Warnings, EmptyScope)
	}
	r.Warnings = append(r.Warnings, r.emptyCellWarnings()...)
	if err := r.explainUnchecked(ctx, plan); err != nil {
		return nil, err
	}
	if err := a.waive(ctx, r); err != nil {
		return nil, err
	}
	r.count()
	return r, nil
}

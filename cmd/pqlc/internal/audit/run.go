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
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime"
)

// Options adjust an audit.
type Options struct {
	// Runtime is used with Unsound set, as an audit takes in every model that has a run.
	Runtime runtime.Options
	// Values are those of the rules' parameters.
	Values  map[string]string
	Waivers []Waiver
	// AllowedLabels are no finding though no model has them. AllowUnknown allows every label.
	AllowedLabels []string
	AllowUnknown  bool
	// Covers, unless nil, may decide that a location of a rule covers all models, or none.
	Covers func(location string) (all, decided bool)
}

// bind binds a program with a constant in the place of each location that Covers decides.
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

// maxErrors is the most rules that are named for not fitting the index.
const maxErrors = 10

// Run decides every rule for all models. Its error joins one for each rule that does not fit the index.
func Run(ctx context.Context, ix *index.Index, rules []Rule, options Options) (_ *Report, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	if rules, err = prepare(rules, options.Values); err != nil {
		return nil, err
	}
	options.Runtime.Unsound = true
	a := &auditor{index: ix, options: options, waivers: newWaiverIndex(options.Waivers), used: map[*Waiver]bool{}}
	report := &Report{Models: ix.Len()}
	var errs []error
	for _, rule := range rules {
		result, err := a.check(ctx, rule)
		if _, misfit := errors.AsType[*runtime.Error](err); misfit {
			if errs = append(errs, rule.query.Locate(err)); len(errs) == maxErrors {
				break
			}
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("%s: rule %q: %w", rule.Place(), rule.Name, err)
		}
		report.Results = append(report.Results, result)
		if rule.warning != "" && !slices.Contains(report.Notes, rule.warning) {
			report.Notes = append(report.Notes, rule.warning)
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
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

// noteOnLonePools warns that a rule which holds in each pool says nothing of a collaboration that is broken.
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
	return fmt.Sprintf("%s could not be joined end to end, and had to be checked alone, such as %s", display.Count(count, "pool"), example)
}

// An auditor holds what the rules of one audit share.
type auditor struct {
	index   *index.Index
	options Options
	waivers waiverIndex
	// used has the waivers that have covered a finding.
	used map[*Waiver]bool
}

func (a *auditor) check(ctx context.Context, rule Rule) (*Result, error) {
	plan, err := a.options.bind(ctx, rule.query.Program, a.index)
	if err != nil {
		return nil, err
	}
	result := &Result{Rule: rule, waivers: a.waivers}
	result.explainer = explainer{index: a.index, options: &a.options}
	if result.outcomes, err = plan.Audit(ctx); err != nil {
		return nil, err
	}
	if err := a.count(ctx, result); err != nil {
		return nil, err
	}
	if err := a.describeTasks(ctx, plan, result); err != nil {
		return nil, err
	}
	if result.ChecksNothing() {
		result.Warnings = append(result.Warnings, EmptyScope)
	}
	return result, nil
}

func (a *auditor) count(ctx context.Context, r *Result) error {
	r.Counts = Counts{
		Satisfied: r.outcomes.Satisfied.Count(), NotApplicable: r.outcomes.NotApplicable.Count(),
		Violated: r.outcomes.Violated.Count(), Unchecked: r.outcomes.Unchecked.Count(),
	}
	r.Counts[OutOfScope] = a.index.Len() - r.Counts[Satisfied] - r.Counts[NotApplicable] - r.Counts[Violated] - r.Counts[Unchecked]
	if !a.waivers.mentions(r.Name) {
		return nil
	}
	for outcome, models := range map[Outcome]*runtime.Answer{Violated: r.outcomes.Violated, Unchecked: r.outcomes.Unchecked} {
		for model := range models.Models() {
			if err := ctx.Err(); err != nil {
				return err
			}
			waived := false
			for waiver := range a.waivers.covering(r.Name, model) {
				a.used[waiver], waived = true, true
			}
			if waived {
				r.Counts[outcome]--
				r.Counts[Waived]++
			}
		}
	}
	return nil
}

func (a *auditor) describeTasks(ctx context.Context, plan *runtime.Plan, r *Result) error {
	resolutions, err := plan.TasksContext(ctx)
	if err != nil {
		return err
	}
	for _, resolution := range resolutions {
		r.Tasks = append(r.Tasks, Task{Text: resolution.Task.String(), Labels: resolution.Labels})
	}
	unknown, err := plan.UnknownLabels(ctx)
	if err != nil {
		return err
	}
	for _, label := range unknown {
		allowed := a.options.AllowUnknown || slices.ContainsFunc(a.options.AllowedLabels, func(text string) bool {
			return nets.Normalize(text) == nets.Normalize(label.Task.Label)
		})
		r.Unknown = append(r.Unknown, UnknownLabel{Text: label.Task.String(), Nearest: label.Nearest, Allowed: allowed})
		if label.Hint != "" && !allowed {
			r.Warnings = append(r.Warnings, label.Hint)
		}
	}
	caveats, err := plan.Caveats(ctx)
	r.Warnings = slices.Concat(r.Warnings, overlapWarnings(r.query.Program.Rule, resolutions), caveats)
	return err
}

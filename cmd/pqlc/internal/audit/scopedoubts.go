package audit

import (
	"context"
	"maps"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/audit/simplified"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// doubtScope adds the doubts about a WHERE that asks about behaviour. A simplification
// may keep a model out of the rule's scope, or be the reason why a violating one is in it.
func (a *auditor) doubtScope(ctx context.Context, r *Result, doubts Doubts) error {
	rule, register := simplifiedRule(r), r.query.Program.Rule.Scope
	premises := rule.Premises(register, true)
	if len(premises) == 0 {
		return nil
	}
	program, err := r.asWritten(ctx, &r.Rule)
	if err != nil {
		return err
	}
	plan, err := a.options.bind(ctx, requiringScope(program), a.index)
	if err != nil {
		return err
	}
	passedOver, err := plan.Run(ctx)
	if err != nil {
		return err
	}
	models := setOf(a.index, passedOver).Or(r.Models(Violated))
	withLabel := models
	if labels := simplified.LabelsOf(premises); labels != nil {
		withLabel = models.Having(slices.Collect(maps.Keys(labels))...)
	}
	scope := clause{
		register: register, isScope: true,
		holds: func(model index.Model) bool { return r.Outcome(model) != OutOfScope },
		bind:  func() (*runtime.Plan, error) { return plan, nil },
	}
	return a.doubtClause(ctx, r, scope, a.survey.candidates(withLabel, models.AndNot(withLabel)), doubts)
}

// requiringScope returns a rule that requires what another selects. Its own scope is that of the
// other's locations and attributes. So a model violates it if only its behaviour keeps it out.
func requiringScope(program *ir.Program) *ir.Program {
	derived, rule := *program, *program.Rule
	derived.Rule, derived.Instructions = &rule, slices.Clone(program.Instructions)
	emit := func(op ir.Op, args ...ir.Register) ir.Register {
		derived.Instructions = append(derived.Instructions, ir.Instruction{Op: op, Args: args, Span: rule.Span})
		return ir.Register(len(derived.Instructions) - 1)
	}
	// asksBehaviour has, for each register, whether it rests on more than locations and attributes.
	asksBehaviour := make([]bool, len(program.Instructions))
	for i, in := range program.Instructions {
		asksBehaviour[i] = len(in.Tasks) > 0 || in.Op == ir.OpSlots || slices.ContainsFunc(in.Args, func(arg ir.Register) bool { return asksBehaviour[arg] })
	}
	rule.Requirement, rule.Scope = rule.Scope, emit(ir.OpTrue)
	seen := map[ir.Register]bool{}
	for conjuncts := []ir.Register{rule.Requirement}; len(conjuncts) > 0; conjuncts = conjuncts[1:] {
		switch conjunct := conjuncts[0]; {
		case seen[conjunct]:
		case !asksBehaviour[conjunct]:
			rule.Scope = emit(ir.OpAnd, rule.Scope, conjunct)
		case program.Instructions[conjunct].Op == ir.OpAnd:
			conjuncts = append(conjuncts, program.Instructions[conjunct].Args...)
		}
		seen[conjuncts[0]] = true
	}
	emit(ir.OpAnd, rule.Scope, emit(ir.OpNot, rule.Requirement))
	return &derived
}

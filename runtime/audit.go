package runtime

import (
	"context"
	"errors"
	"runtime/debug"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/explain"
)

// Outcomes are what a rule says of the models at the locations after its FROM.
// No model has two outcomes, and one that its WHERE does not select has none.
type Outcomes struct {
	Violated, Satisfied *Answer
	// NotApplicable models satisfy the rule, and have none of the labels that its requirement names.
	NotApplicable *Answer
	// Unchecked models cannot be queried; see [index.Model.Verdict] and [Options.Unsound]. Or else their
	// outcome, or their place in the scope, rests on an attribute that could not be read; see [Plan.UnreadableAttribute].
	Unchecked *Answer
}

var errNoRule = errors.New("the statement is not a RULE")

// Audit runs a plan whose program is a rule. [Plan.Run] gives only the models that violate it.
func (p *Plan) Audit(ctx context.Context) (_ *Outcomes, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	rule := p.program.Rule
	if rule == nil {
		return nil, errNoRule
	}
	violated, err := p.answer(ctx, p.graphs)
	if err != nil {
		return nil, err
	}
	var scope, applicable *Answer
	if scope, err = p.answerOf(ctx, rule.Scope, bind.Plain); err == nil {
		applicable, err = p.answerOf(ctx, rule.Applicable, bind.Plain)
	}
	if err != nil {
		return nil, err
	}
	unchecked := p.leftOut()
	undecided, err := p.undecided(ctx)
	if err != nil {
		return nil, err
	}
	if undecided != nil {
		scope, violated = scope.combine(roaring.AndNot, undecided), violated.combine(roaring.AndNot, undecided)
		unchecked = unchecked.combine(roaring.Or, undecided)
	}
	obeying := scope.combine(roaring.AndNot, violated)
	return &Outcomes{
		Violated:      violated,
		Satisfied:     obeying.combine(roaring.And, applicable),
		NotApplicable: obeying.combine(roaring.AndNot, applicable),
		Unchecked:     unchecked,
	}, nil
}

// Counterexample says why a model violates a rule: it returns the model's net,
// and the claims that make the requirement fail there, those with a run first.
// The rule should be compiled without the optimiser, as for [Why].
func (p *Plan) Counterexample(ctx context.Context, model index.Model) (_ *nets.Net, _ []Claim, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	if p.program.Rule == nil {
		return nil, nil, errNoRule
	}
	view, err := p.viewOf(model)
	if err != nil {
		return nil, nil, err
	}
	net, claims, err := explain.Causes(ctx, p.toExplain(), view, p.program.Rule.Requirement)
	if err != nil {
		return nil, nil, err
	}
	return net, exportClaims(claims), nil
}

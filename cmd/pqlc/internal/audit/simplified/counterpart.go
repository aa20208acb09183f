package simplified

import (
	"context"
	"maps"
	"slices"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// budget limits each question that a doubt puts to a net to about a tenth of a second.
var budget = nets.Budget{Work: nets.DefaultWork / 300}

// counterparts has, for some predicates that are no order rules, the order rule that comes closest.
var counterparts = map[string]struct {
	template             nets.Template
	count                int
	isNegated, isSwapped bool
}{
	"CanOccur":     {template: nets.AtMost, isNegated: true},
	"AlwaysOccurs": {template: nets.AtLeast, count: 1},
	"CanCooccur":   {template: nets.NotCoExistence, isNegated: true},
	"SameRole":     {template: nets.NotCoExistence, isNegated: true},
	"CanConflict":  {template: nets.RespondedExistence, isNegated: true},
	"Conflict":     {template: nets.NotCoExistence},
	"Cooccur":      {template: nets.CoExistence},
	"ExistCausal":  {template: nets.NotSuccession, isNegated: true},
	"TotalCausal":  {template: nets.NotSuccession, isSwapped: true},
}

// orderRule returns the one that stands for the premise, if any does, and whether the premise needs it to hold or to fail.
func (p *Premise) orderRule() (rule nets.Rule, holds, found bool) {
	c, found := counterparts[p.predicate]
	if !found {
		c.template, found = nets.LookupTemplate(p.predicate)
		c.count = int(p.source.Times)
	}
	rule = nets.Rule{Template: c.template, Count: c.count, X: slices.Collect(maps.Keys(p.tasks[0])), Y: slices.Collect(maps.Keys(p.tasks[len(p.tasks)-1]))}
	if c.isSwapped {
		rule.X, rule.Y = rule.Y, rule.X
	}
	return rule, p.holds != c.isNegated, found && p.source.Op == ir.OpHolds
}

// mayBe reports whether a rule has the given truth in a net, or the budget is too small to tell.
func mayBe(ctx context.Context, net *nets.Net, rule nets.Rule, holds bool) bool {
	_, violated, err := nets.NewExplorer(net, budget).Violation(ctx, rule)
	return err != nil || violated != holds
}

package catalog

import (
	"context"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets/facts"
)

// Judge returns a function that decides a predicate for two of a queryable
// model's labels, numbered as in its relations. What the predicate means comes
// from package ir; this only finds the stored facts that it asks for.
func Judge(ctx context.Context, model index.Model, predicate ir.Predicate) (func(x, y int) ir.Outcome, error) {
	relations := model.Relations()
	isLeftOut := func(l ir.Literal) bool {
		fact, _ := facts.Lookup(l.Fact)
		return relations.Words(fact) == nil
	}
	if slices.ContainsFunc(slices.Concat(predicate.Formula()...), isLeftOut) {
		return nil, fmt.Errorf("%s cannot be worked out from the stored net of %s; index its file again", predicate, model.Path())
	}
	if predicate.Definition().Family == ir.Organisational && len(relations.Labels) > 0 && len(model.Properties(relations.Labels[0])) == 0 {
		// Every label has a kind, unless the model was read before properties were stored.
		return nil, fmt.Errorf("an earlier pqlc read %s, and stored no roles; index its file again", model.Path())
	}
	read := func(name string, x, y int) bool {
		fact, _ := facts.Lookup(name)
		return relations.Has(fact, x, y)
	}
	return func(x, y int) ir.Outcome { return predicate.Judge(read, x, y) }, ctx.Err()
}

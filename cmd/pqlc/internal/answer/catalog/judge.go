package catalog

import (
	"context"
	"fmt"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/nets"
)

// Judge returns a function that decides a predicate for two of a queryable
// model's labels, numbered as in its relations. What the predicate means comes
// from package ir; this only finds the stored facts that it asks for.
func Judge(ctx context.Context, model index.Model, predicate ir.Predicate) (func(x, y int) ir.Outcome, error) {
	relations := model.Relations()
	if relations.PairFacts == nil && !slices.Contains(ir.Predicates(), predicate) {
		return nil, fmt.Errorf("%s cannot be worked out from the stored net of %s; index its file again", predicate, model.Path())
	}
	if predicate.Definition().Family == ir.Organisational && len(relations.Labels) > 0 && len(model.Properties(relations.Labels[0])) == 0 {
		// Every label has a kind, unless the model was read before properties were stored.
		return nil, fmt.Errorf("an earlier pqlc read %s, and stored no roles; index its file again", model.Path())
	}
	facts := factsByName(relations)
	read := func(name string, x, y int) bool { return facts[name](x, y) }
	return func(x, y int) ir.Outcome { return predicate.Judge(read, x, y) }, ctx.Err()
}

func factsByName(r *nets.Relations) map[string]func(x, y int) bool {
	facts := map[string]func(x, y int) bool{
		"occurs": func(x, _ int) bool { return has(r.Occurs, x) },
		"always": func(x, _ int) bool { return has(r.Always, x) },
	}
	for relation := range nets.Relation(nets.RelationCount) {
		facts[relation.String()] = func(x, y int) bool { return r.Holds(relation, x, y) }
	}
	for fact := range nets.PairFact(nets.PairFactCount) {
		facts[fact.String()] = func(x, y int) bool { return r.HoldsPair(fact, x, y) }
	}
	for fact := range nets.LabelFact(nets.LabelFactCount) {
		facts[fact.String()] = func(x, _ int) bool { return r.HoldsLabel(fact, x) }
	}
	return facts
}

func has(labels []uint64, x int) bool { return bitset.From(labels).Test(uint(x)) }

package runtime

import (
	"context"
	"runtime/debug"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
)

// Vacuous returns the number of models that are in the answer only because a
// Total… predicate holds where no run has both of its tasks. Adding
// CanCooccur to each such predicate would remove them. It runs the query again.
func (a *Answer) Vacuous(ctx context.Context) (count int, err error) {
	p := a.plan
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	if a.count == 0 || !slices.ContainsFunc(p.program.Instructions, isVacuous) {
		return 0, nil
	}
	certain, err := p.answerOf(ctx, p.last(), bind.Strict)
	if err != nil {
		return 0, err
	}
	return a.combine(roaring.AndNot, certain).count, nil
}

func isVacuous(in ir.Instruction) bool {
	return hasPredicate(&in) && in.Predicate.Definition().Vacuous()
}

package runtime

import (
	"context"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/bind"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/table"
)

// source returns what a table needs of the answer.
func (a *Answer) source(ctx context.Context) table.Source {
	p := a.plan
	s := table.Source{Index: p.index, Program: p.program, Tasks: p.query.Tasks, Memory: p.options.Memory, Evaluator: columnEvaluator{ctx, p}}
	for i := range a.parts {
		s.Models = append(s.Models, a.parts[i].matching(p.options.Unsound))
	}
	return s
}

// A columnEvaluator binds and runs a column's register, for just the models that the table shows.
type columnEvaluator struct {
	ctx  context.Context
	plan *Plan
}

func (e columnEvaluator) IsAllLabels(r ir.Register) bool {
	return e.plan.program.Instructions[r].Op == ir.OpSlots
}

func (e columnEvaluator) Condition(r ir.Register, segment *index.Segment, among *roaring.Bitmap) (*roaring.Bitmap, error) {
	return e.run(r, segment, among, nil)
}

func (e columnEvaluator) Set(r ir.Register, segment *index.Segment, among *roaring.Bitmap, visit table.SetVisitor) error {
	_, err := e.run(r, segment, among, visit)
	return err
}

func (e columnEvaluator) run(r ir.Register, segment *index.Segment, among *roaring.Bitmap, visit table.SetVisitor) (*roaring.Bitmap, error) {
	g, err := bind.Column(e.ctx, &e.plan.query, segment, r, table.Dense(among, segment), visit)
	if err != nil {
		return nil, err
	}
	answer, err := e.plan.answer(e.ctx, []graph.Graph{g})
	if err != nil {
		return nil, err
	}
	return answer.parts[0].matching(e.plan.options.Unsound), nil
}

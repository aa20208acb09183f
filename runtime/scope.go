package runtime

import (
	"context"
	"runtime/debug"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/budget"
	"github.com/pqlc/pqlc/runtime/internal/check"
)

// checkLocations looks at every location, also those that the optimiser left unused.
func (p *Plan) checkLocations(meter *budget.Meter) error {
	for i := range p.program.Instructions {
		if in := &p.program.Instructions[i]; in.Op == ir.OpLocation && meter.Allows(0) {
			if err := check.Location(p.index, in.Path); err != nil {
				return &Error{Span: in.Span, Message: err.Error()}
			}
		}
	}
	return meter.Err()
}

// from returns the locations after FROM, or none if the plan ranges over the whole index.
func (p *Plan) from() []string {
	locations := p.program.Locations()
	if slices.Contains(locations, "/") {
		return nil
	}
	slices.Sort(locations)
	return slices.Compact(locations)
}

// LeftOut returns the number of models at the locations after FROM that the
// plan does not range over, because of their verdicts.
func (p *Plan) LeftOut() (count int) {
	locations := p.from()
	for _, segment := range p.index.Segments() {
		if _, inScope := segment.Scope(p.options.Unsound); locations == nil {
			count += segment.Live() - inScope
		} else if inScope < segment.Live() {
			count += int(segment.LeftOut(p.options.Unsound, locations...).GetCardinality())
		}
	}
	return count
}

// leftOut returns the models that [Plan.LeftOut] counts.
func (p *Plan) leftOut() *Answer {
	a := &Answer{plan: p}
	for _, segment := range p.index.Segments() {
		models := segment.LeftOut(p.options.Unsound, p.program.Locations()...)
		a.count, a.parts = a.count+int(models.GetCardinality()), append(a.parts, part{segment: segment, models: models})
	}
	return a
}

// LeftOutWithLabels returns those of the models that [Plan.LeftOut] counts which
// have a label of one of the query's tasks, and so might have changed the answer.
func (p *Plan) LeftOutWithLabels(ctx context.Context) (_ *Answer, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer p.index.Recover(&err)
	a := &Answer{plan: p}
	for _, segment := range p.index.Segments() {
		a.parts = append(a.parts, part{segment: segment, models: roaring.New()})
	}
	if p.LeftOut() == 0 {
		return a, nil
	}
	// The index is asked about a few labels at a time, so that this can stop.
	const batchSize = 64
	var batch []string
	ask := func() error {
		for _, model := range p.index.LeftOutWith(batch, p.options.Unsound, p.from()...) {
			if part, number := a.partOf(model); part.models.CheckedAdd(number) {
				a.count++
			}
		}
		batch = batch[:0]
		return ctx.Err()
	}
	for label := range p.labels() {
		if batch = append(batch, label); len(batch) == batchSize {
			if err := ask(); err != nil {
				return nil, err
			}
		}
	}
	if err := ask(); err != nil {
		return nil, err
	}
	return a, nil
}

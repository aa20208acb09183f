package atom

import (
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// Tasks is a test of a fact about tasks of several labels.
type Tasks struct {
	Fact facts.Fact
	// X and Y are ascending labels.
	X, Y []uint32
	// Sound says that only sound models are tested. They have no dead label, which saves a read of each.
	Sound bool
}

// Cost implements [scan.Test].
func (*Tasks) Cost() int { return scan.BoundCost }

// Sweeps implements [scan.Test].
func (*Tasks) Sweeps() bool { return false }

// Run implements [scan.Test]. Most models have one label of each task, and are read as a [Cell] is.
func (t *Tasks) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	slotOffsets, slots := w.Segment.SlotsOf(models)
	var stored matrices
	if !t.Fact.Derived() {
		stored = matricesOf(w.Segment, t.Fact, models)
		stored.fetch(models, slotOffsets, slots, passed)
	}
	for i, model := range models {
		view := facts.View{Segment: w.Segment, Model: model, Labels: slots[slotOffsets[model]:slotOffsets[model+1]]}
		w.Xs, w.Ys = view.AppendSlots(w.Xs[:0], t.X), view.AppendSlots(w.Ys[:0], t.Y)
		if len(w.Xs) == 1 && len(w.Ys) == 1 && !t.Fact.Derived() {
			passed[i] = stored.bit(model, len(view.Labels), w.Xs[0], w.Ys[0])
			continue
		}
		if !t.Sound {
			w.Xs, w.Ys = view.Occurring(w.Xs), view.Occurring(w.Ys)
		}
		holds, err := w.Decider.Decide(w.Context, &view, t.Fact, w.Xs, w.Ys)
		if err != nil {
			return err
		}
		passed[i] = scan.Passed(holds)
	}
	return nil
}

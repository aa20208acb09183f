package atom

import (
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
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

// fewLabels is the number of labels up to which a vector search for each beats looking up each slot.
const fewLabels = 16

// Run implements [scan.Test]. Most models have one label of each task, and are read as a [Cell] is.
func (t *Tasks) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	quick := !t.Fact.Derived() && len(t.X)+len(t.Y) <= fewLabels
	if quick && readBits(w.Segment, t.Fact, t.X, t.Y, models, passed) {
		return nil
	}
	offsets, slots := w.Segment.SlotsOf(models)
	if !quick {
		// No branch here depends on a load, so the labels of many models are fetched at once.
		for i, model := range models {
			passed[i] = uint8(slots[offsets[model]]) + uint8(slots[offsets[model+1]-1])
		}
	}
	for i, model := range models {
		if quick && passed[i] != unread {
			continue
		}
		holds, err := t.decide(w, &stored.View{Segment: w.Segment, Model: model, Labels: slots[offsets[model]:offsets[model+1]]})
		if err != nil {
			return err
		}
		passed[i] = scan.Passed(holds)
	}
	return nil
}

func (t *Tasks) decide(w *scan.Worker, view *stored.View) (bool, error) {
	w.Xs, w.Ys = view.AppendSlots(w.Xs[:0], t.X), view.AppendSlots(w.Ys[:0], t.Y)
	if len(w.Xs) == 1 && len(w.Ys) == 1 && !t.Fact.Derived() {
		return view.Holds(t.Fact, w.Xs[0], w.Ys[0]), nil
	}
	if !t.Sound {
		w.Xs, w.Ys = view.Occurring(w.Xs), view.Occurring(w.Ys)
	}
	return w.Decider.Decide(w.Context, view, t.Fact, w.Xs, w.Ys)
}

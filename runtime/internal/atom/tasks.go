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
}

// Cost implements [scan.Test].
func (*Tasks) Cost() int { return scan.BoundCost }

// Sweeps implements [scan.Test].
func (*Tasks) Sweeps() bool { return false }

// Run implements [scan.Test].
func (t *Tasks) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	for i, model := range models {
		view := w.View(model)
		w.Xs, w.Ys = view.AppendOccurring(w.Xs[:0], t.X), view.AppendOccurring(w.Ys[:0], t.Y)
		holds, err := w.Decider.Decide(w.Context, &view, t.Fact, w.Xs, w.Ys)
		if err != nil {
			return err
		}
		passed[i] = scan.Passed(holds)
	}
	return nil
}

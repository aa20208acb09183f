package atom

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/runtime/internal/scan"
	"github.com/pqlc/pqlc/runtime/internal/stored"
)

// A Pattern is a test that searches each model's net for a trace that matches.
type Pattern struct {
	Steps []nets.Step
	// Closed patterns have no gap, and so match only their Labels, which ascend.
	Closed bool
	Labels []uint32
}

// Cost implements [scan.Test].
func (*Pattern) Cost() int { return scan.SearchCost }

// Sweeps implements [scan.Test].
func (*Pattern) Sweeps() bool { return false }

// Run implements [scan.Test].
func (p *Pattern) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	if !w.Search.Started() {
		w.Search.Start(nets.NewPatternSearch(p.Steps, w.Segment.FindLabel, nets.Budget{}))
	}
	for i, model := range models {
		view := w.View(model)
		if passed[i] = 0; p.Closed && p.lacksUnavoidable(&view) {
			continue
		}
		found, err := w.Search.Finds(w.Context, &view)
		if err != nil {
			return err
		}
		passed[i] = scan.Passed(found)
	}
	return nil
}

// lacksUnavoidable reports whether every run has a label that the pattern does not.
func (p *Pattern) lacksUnavoidable(view *stored.View) bool {
	for slot := range bitset.From(view.Words(facts.Always)).EachSet() {
		if _, inPattern := slices.BinarySearch(p.Labels, view.Labels[slot]); !inPattern {
			return true
		}
	}
	return false
}

// A Rule is a test that searches each model's net for a violation, and passes the models without one.
type Rule struct{ nets.Rule }

// Cost implements [scan.Test].
func (*Rule) Cost() int { return scan.SearchCost }

// Sweeps implements [scan.Test].
func (*Rule) Sweeps() bool { return false }

// Run implements [scan.Test].
func (r *Rule) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	if !w.Search.Started() {
		w.Search.Start(nets.NewViolationSearch(r.Rule, w.Segment.FindLabel, nets.Budget{}))
	}
	for i, model := range models {
		view := w.View(model)
		violated, err := w.Search.Finds(w.Context, &view)
		if err != nil {
			return err
		}
		passed[i] = scan.Passed(!violated)
	}
	return nil
}

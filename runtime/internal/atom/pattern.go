package atom

import (
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/runtime/internal/facts"
	"github.com/pqlc/pqlc/runtime/internal/scan"
)

// A Pattern is a test that searches each model's net for a trace that matches.
type Pattern struct {
	Steps []nets.Step
	// Open patterns have a wildcard. The others can match only Labels, which ascend.
	Open   bool
	Labels []uint32
}

// Cost implements [scan.Test].
func (*Pattern) Cost() int { return scan.SearchCost }

// Sweeps implements [scan.Test].
func (*Pattern) Sweeps() bool { return false }

// Run implements [scan.Test].
func (p *Pattern) Run(w *scan.Worker, models []uint32, passed []uint8) error {
	for i, model := range models {
		view := w.View(model)
		if passed[i] = 0; !p.Open && p.lacksUnavoidable(&view) {
			continue
		}
		_, explorer, err := w.Decider.Explore(&view)
		if err != nil {
			return err
		}
		_, found, err := explorer.Executes(w.Context, p.Steps)
		if err != nil {
			return view.Undecided(err)
		}
		passed[i] = scan.Passed(found)
	}
	return nil
}

// lacksUnavoidable reports whether every run has a label that the pattern does not.
func (p *Pattern) lacksUnavoidable(view *facts.View) bool {
	for slot, label := range view.Labels {
		if _, inPattern := slices.BinarySearch(p.Labels, label); !inPattern && view.Holds(facts.Always, slot, slot) {
			return true
		}
	}
	return false
}

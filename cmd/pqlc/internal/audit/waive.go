package audit

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/index"
)

// waive gives the outcome [Waived] to each violated or unchecked model that a waiver covers.
func (a *auditor) waive(ctx context.Context, r *Result) error {
	if !a.waivers.mentions(r.Name) {
		return nil
	}
	var waived []index.Model
	for model := range r.Models(Violated, Unchecked).All() {
		if err := ctx.Err(); err != nil {
			return err
		}
		for waiver := range a.waivers.covering(r.Name, model, r.Outcome(model)) {
			a.used[waiver], waived = true, append(waived, model)
		}
	}
	r.move(NewModelSet(a.index, slices.Values(waived)), Waived)
	return nil
}

// waiverOf returns the narrowest waiver that covers a waived model.
func (r *Result) waiverOf(model index.Model) *Waiver {
	outcome := Violated
	if r.reasonUnchecked(model) != "" {
		outcome = Unchecked
	}
	for waiver := range r.waivers.covering(r.Name, model, outcome) {
		return waiver
	}
	return nil
}

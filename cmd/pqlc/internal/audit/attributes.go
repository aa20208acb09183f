package audit

import (
	"context"
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime"
)

// explainUnchecked records why the plan left a model unchecked that can be queried: an attribute
// of it could not be read. Each reason completes "the model cannot be checked, as …".
func (r *Result) explainUnchecked(ctx context.Context, plan *runtime.Plan) (err error) {
	r.whyUnchecked = map[index.Model]string{}
	for model := range r.Models(Unchecked).All() {
		if !model.Queryable() {
			continue
		}
		if r.whyUnchecked[model], err = plan.UnreadableAttribute(ctx, model); err != nil {
			return err
		}
	}
	return nil
}

// emptyCellWarnings counts the models that a rule leaves out and that lack a value which it compares
// with a limit. An empty value is not above any limit, but a cell is often empty by mistake.
func (r *Result) emptyCellWarnings() (warnings []string) {
	var attributes []string
	for _, in := range r.query.Program.Instructions {
		if c := in.Comparison; c != nil && slices.Contains(orderOperators, c.Operator) && !slices.Contains(attributes, c.Attribute) {
			attributes = append(attributes, c.Attribute)
		}
	}
	locations := r.query.Program.Locations()
	if len(locations) == 0 {
		locations = []string{"/"}
	}
	for _, attribute := range attributes {
		var empty []index.Model
		for _, location := range locations {
			for model := range r.index.Models(location) {
				if value, _ := model.Attribute(attribute); value == "" && r.Outcome(model) == OutOfScope {
					empty = append(empty, model)
				}
			}
		}
		if len(empty) > 0 {
			count := NewModelSet(r.index, slices.Values(empty)).Count() // Locations may overlap.
			warnings = append(warnings, fmt.Sprintf("%q is empty in %s that the rule leaves out, such as %s", attribute, display.Count(count, "model"), empty[0].Path()))
		}
	}
	return warnings
}

var orderOperators = []ir.Operator{ir.Less, ir.LessOrEqual, ir.Greater, ir.GreaterOrEqual}

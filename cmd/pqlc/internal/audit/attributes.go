package audit

import (
	"context"

	"github.com/pqlc/pqlc/index"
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

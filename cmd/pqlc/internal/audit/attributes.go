package audit

import (
	"context"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// unreadableAttributes gives the reason for each model that the plan left unchecked because of an attribute.
func unreadableAttributes(ctx context.Context, plan *runtime.Plan, r *Result) (reasons map[index.Model]string, err error) {
	reasons = map[index.Model]string{}
	for model := range r.Models(Unchecked).All() {
		if !model.Queryable() {
			continue
		}
		if reasons[model], err = plan.UnreadableAttribute(ctx, model); err != nil {
			return nil, err
		}
	}
	return reasons, nil
}

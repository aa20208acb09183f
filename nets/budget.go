package nets

import (
	"context"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Budget limits the work on one net. Its time comes from the context.
type Budget struct {
	// Memory is the most bytes that a search may hold. Zero means
	// [DefaultMemory]. The work spent on relating the labels of a net that is
	// known to be unsound is limited in proportion.
	Memory int64
}

// DefaultMemory is room for about a million markings, a thousand times what
// the largest industrial models need after reduction.
const DefaultMemory = 256 << 20

// ErrBudget is wrapped by every error that says that a budget ran out.
var ErrBudget = statespace.ErrBudget

func (b Budget) meter(ctx context.Context) statespace.Meter {
	if b.Memory <= 0 {
		b.Memory = DefaultMemory
	}
	return statespace.NewMeter(ctx, b.Memory)
}

package nets

import (
	"context"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// A Budget limits the work on one net. The context may limit its time too.
type Budget struct {
	// Memory is the most bytes that a search may hold. Zero means
	// [DefaultMemory]. The work spent on relating the labels of a net that is
	// known to be unsound is limited in proportion.
	Memory int64
	// Work is the most steps that an analysis, or one question to an [Explorer],
	// may take. Unlike time, it runs out at the same point on every machine and
	// under any load. Zero means no limit.
	Work int64
}

// DefaultMemory is room for about a million markings, a thousand times what
// the largest industrial models need after reduction.
const DefaultMemory = 256 << 20

// DefaultWork is a [Budget.Work] of about half a minute on one core.
const DefaultWork = 20_000_000_000

// ErrBudget is wrapped by every error that says that a budget ran out.
var ErrBudget = statespace.ErrBudget

func (b Budget) meter(ctx context.Context) statespace.Meter {
	if b.Memory <= 0 {
		b.Memory = DefaultMemory
	}
	meter := statespace.NewMeter(ctx, b.Memory)
	if b.Work > 0 {
		meter.LimitWork(b.Work)
	}
	return meter
}

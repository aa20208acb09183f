package answer

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// Within runs work under a time limit, or under none if that is zero.
func Within(ctx context.Context, limit time.Duration, work func(context.Context) error) error {
	if limit == 0 {
		return work(ctx)
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := work(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return fmt.Errorf("gave up after %v, the limit of --timeout", limit)
	}
	return err
}

package nets

import (
	"context"
	"errors"
	"fmt"
	"math"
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
var ErrBudget = errors.New("budget ran out")

// A meter enforces a budget. Its error is sticky: searches test it in their
// loop conditions, and their callers discard what they return once it is set.
type meter struct {
	ctx               context.Context
	limit, held, peak int64
	untilPoll         int
	// rationed is the work that is left, if that is limited; otherwise zero.
	rationed int64
	err      error
}

// pollInterval is the work, in about nanoseconds, between looks at the context.
const pollInterval = 1 << 16

func newMeter(ctx context.Context, budget Budget) meter {
	if budget.Memory <= 0 {
		budget.Memory = DefaultMemory
	}
	return meter{ctx: ctx, limit: budget.Memory}
}

// hold accounts for memory that is about to be used, and reports whether to go on.
func (m *meter) hold(bytes int) bool {
	m.held += 2 * int64(bytes) // a slice that grows briefly exists twice
	m.peak = max(m.peak, m.held)
	if m.held > m.limit && m.err == nil {
		m.err = fmt.Errorf("the memory %w (%s)", ErrBudget, byteSize(m.limit))
	}
	return m.work(bytes)
}

// work accounts for time, and reports whether to go on.
func (m *meter) work(amount int) bool {
	if m.untilPoll -= amount; m.untilPoll < 0 {
		m.poll()
	}
	return m.err == nil
}

func (m *meter) poll() {
	done := int64(pollInterval - m.untilPoll)
	if m.untilPoll = pollInterval; m.err != nil {
		return
	}
	if m.rationed > 0 {
		if m.rationed -= done; m.rationed <= 0 {
			m.err = fmt.Errorf("the work %w (it grows with the memory budget, %s)", ErrBudget, byteSize(m.limit))
			return
		}
	}
	if m.err = m.ctx.Err(); errors.Is(m.err, context.DeadlineExceeded) {
		m.err = outOfTime{}
	}
}

// outOfTime is both [ErrBudget] and the context's error, whose wording would
// mean nothing to a modeller.
type outOfTime struct{}

func (outOfTime) Error() string   { return "the time " + ErrBudget.Error() }
func (outOfTime) Unwrap() []error { return []error{ErrBudget, context.DeadlineExceeded} }

// workPerByte makes the default ration a few seconds.
const workPerByte = 4

// ration limits the work from now on in step with the memory budget. It keeps
// an unsound net, whose tokens may mingle in countless ways, from taking the
// whole of the time when its verdict is already known.
func (m *meter) ration() { m.rationed = min(m.limit, math.MaxInt64/workPerByte) * workPerByte }

// exceed ends the work at a fixed limit of the representation.
func (m *meter) exceed(limit int, what string) {
	if m.err == nil {
		m.err = fmt.Errorf("the %w: more than %d %s", ErrBudget, limit, what)
	}
}

// release gives back what was held since the meter read the given level.
func (m *meter) release(level int64) { m.held = level }

func byteSize(bytes int64) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%d bytes", bytes)
	}
	return fmt.Sprintf("%d MiB", bytes>>20)
}

// zeroed returns n zero values, in the memory of s if that is large enough.
func zeroed[T any](s []T, n int) []T {
	return append(s[:0], make([]T, n)...)
}

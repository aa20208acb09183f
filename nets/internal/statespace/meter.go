package statespace

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// ErrBudget is wrapped by every error that says that a budget ran out.
var ErrBudget = errors.New("budget ran out")

// A Meter enforces a budget. Its error is sticky: searches test it in their
// loop conditions, and their callers discard what they return once it is set.
type Meter struct {
	ctx               context.Context
	limit, held, peak int64
	// The meter next looks at the context once the work done reaches nextPoll, which is untilPoll from now.
	nextPoll  int64
	untilPoll int
	// workLimit and rationLimit are amounts of work at which to give up.
	workLimit, rationLimit int64
	err                    error
}

// pollInterval is the work, in about nanoseconds, between looks at the context.
const pollInterval = 1 << 16

// NewMeter returns a meter that allows so many bytes, and as much time as the context does.
func NewMeter(ctx context.Context, memory int64) Meter {
	return Meter{ctx: ctx, limit: memory, workLimit: math.MaxInt64, rationLimit: math.MaxInt64}
}

// LimitWork sets the most work that one question may take.
func (m *Meter) LimitWork(work int64) { m.workLimit = work }

// Renew starts a new question with the memory that is still held.
func (m *Meter) Renew(ctx context.Context) {
	*m = Meter{ctx: ctx, limit: m.limit, held: m.held, workLimit: m.workLimit, rationLimit: math.MaxInt64}
}

// Err returns why the work must stop, or nil.
func (m *Meter) Err() error { return m.err }

// Held returns the bytes that are in use.
func (m *Meter) Held() int64 { return m.held }

// Peak returns the most bytes that were ever in use.
func (m *Meter) Peak() int64 { return m.peak }

// Hold accounts for memory that is about to be used, and reports whether to go on.
func (m *Meter) Hold(bytes int) bool {
	m.held += 2 * int64(bytes) // a slice that grows briefly exists twice
	m.peak = max(m.peak, m.held)
	if m.held > m.limit && m.err == nil {
		m.err = fmt.Errorf("the memory %w (%s)", ErrBudget, byteSize(m.limit))
	}
	return m.Work(bytes)
}

// Work accounts for steps of about a nanosecond each, and reports whether to go
// on. The amounts must follow from the net alone, so that a verdict does too.
func (m *Meter) Work(amount int) bool {
	if m.untilPoll -= amount; m.untilPoll < 0 {
		m.poll()
	}
	return m.err == nil
}

func (m *Meter) poll() {
	done := m.Done()
	interval := min(pollInterval, max(m.workLimit-done, 0))
	m.nextPoll, m.untilPoll = done+interval, int(interval)
	switch err := m.ctx.Err(); {
	case m.err != nil:
	case errors.Is(err, context.DeadlineExceeded):
		m.err = outOfTime{}
	case err != nil:
		m.err = err
	case done > m.workLimit:
		m.err = fmt.Errorf("the work %w (--timeout sets a time in its place)", ErrBudget)
	case done > m.rationLimit:
		m.err = fmt.Errorf("the work %w (it grows with the memory budget, %s)", ErrBudget, byteSize(m.limit))
	}
}

// Done returns the work so far.
func (m *Meter) Done() int64 { return m.nextPoll - int64(m.untilPoll) }

// outOfTime is both [ErrBudget] and the context's error, whose wording would
// mean nothing to a modeller.
type outOfTime struct{}

func (outOfTime) Error() string   { return "the time " + ErrBudget.Error() }
func (outOfTime) Unwrap() []error { return []error{ErrBudget, context.DeadlineExceeded} }

// Ration limits the work from now on to so many steps for each KiB of the memory
// budget. It keeps an unsound net, whose tokens may mingle in countless ways, from
// taking the whole of the time when its verdict is already known.
func (m *Meter) Ration(stepsPerKiB int64) {
	m.rationLimit = m.Done() + min(m.limit, 1<<48)*stepsPerKiB/1024
}

// Exceed ends the work at a fixed limit of the representation.
func (m *Meter) Exceed(limit int, what string) {
	if m.err == nil {
		m.err = fmt.Errorf("the %w: more than %d %s", ErrBudget, limit, what)
	}
}

// Release gives back what was held since the meter read the given level.
func (m *Meter) Release(level int64) { m.held = level }

func byteSize(bytes int64) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%d bytes", bytes)
	}
	return fmt.Sprintf("%d MiB", bytes>>20)
}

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
	untilPoll         int
	// rationed is the work that is left, if that is limited; otherwise zero.
	rationed int64
	err      error
}

// pollInterval is the work, in about nanoseconds, between looks at the context.
const pollInterval = 1 << 16

// NewMeter returns a meter that allows so many bytes, and as much time as the context does.
func NewMeter(ctx context.Context, memory int64) Meter { return Meter{ctx: ctx, limit: memory} }

// Renew starts a new question with the memory that is still held.
func (m *Meter) Renew(ctx context.Context) { *m = Meter{ctx: ctx, limit: m.limit, held: m.held} }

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

// Work accounts for time, and reports whether to go on.
func (m *Meter) Work(amount int) bool {
	if m.untilPoll -= amount; m.untilPoll < 0 {
		m.poll()
	}
	return m.err == nil
}

func (m *Meter) poll() {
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

// Ration limits the work from now on in step with the memory budget. It keeps
// an unsound net, whose tokens may mingle in countless ways, from taking the
// whole of the time when its verdict is already known.
func (m *Meter) Ration() { m.rationed = min(m.limit, math.MaxInt64/workPerByte) * workPerByte }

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

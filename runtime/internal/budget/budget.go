// Package budget keeps the stages of a query within their memory and their time.
//
// Work that can grow faster than the query's text reports to a [Meter], which
// also looks at the context. The first failure sticks, so a deep recursion can
// unwind with results that mean nothing and check for an error once, at the top.
package budget

import (
	"cmp"
	"context"
	"errors"
	"fmt"
)

// ErrLimit is wrapped by every refusal for size.
var ErrLimit = errors.New("the query is too large")

// Refusal returns the error for a stage, such as "binding it", that needs more than its limit.
func Refusal(stage string, limit int64) error {
	size := fmt.Sprintf("%d MiB", limit>>20)
	if limit%(1<<20) != 0 {
		size = fmt.Sprintf("%d bytes", limit)
	}
	return fmt.Errorf("%w: %s needs more than the limit of %s of memory; use fewer tasks, tasks of fewer labels, or smaller sets", ErrLimit, stage, size)
}

// A Meter adds up the memory that one stage holds.
type Meter struct {
	Context context.Context
	// Stage names the work in a refusal, and Limit is in bytes.
	Stage string
	Limit int64

	used  int64
	calls uint
	err   error
}

// Charge adds bytes that the stage keeps, and reports whether it may go on.
func (m *Meter) Charge(bytes int) bool {
	m.used += int64(bytes)
	return m.Allows(0)
}

// pollInterval is the number of calls between two looks at the context. A
// caller should do no more than a millisecond of work from one call to the next.
const pollInterval = 16

// Allows reports whether the stage may go on, while it holds so many bytes beside those charged.
func (m *Meter) Allows(bytes int) bool {
	if m.calls++; m.err == nil && (m.calls%pollInterval == 0 || m.used+int64(bytes) > m.Limit) {
		m.check(bytes)
	}
	return m.err == nil
}

func (m *Meter) check(bytes int) {
	if m.err = m.Context.Err(); m.err == nil && m.used+int64(bytes) > m.Limit {
		m.err = Refusal(m.Stage, m.Limit)
	}
}

// Fail records an error, unless it is nil or there has been one.
func (m *Meter) Fail(err error) { m.err = cmp.Or(m.err, err) }

// Err returns the first failure.
func (m *Meter) Err() error { return m.err }

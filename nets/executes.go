package nets

import (
	"context"

	"github.com/pqlc/pqlc/nets/internal/traces"
)

// A Step of a pattern is one event of a task, or any number of events.
type Step struct {
	Task     []string
	Wildcard bool
}

// Executes returns a run whose visible labels, in the order of its events,
// match the whole pattern, if there is one.
func (x *Explorer) Executes(ctx context.Context, pattern []Step) (Run, bool, error) {
	// Only start sets need the run graph: soundness decides which of them count.
	hasStarts := x.net != nil && len(x.net.Starts) > 0
	if err := x.prepare(ctx, hasStarts); err != nil {
		return Run{}, false, err
	}
	steps := make([]traces.Step, len(pattern))
	for i, step := range pattern {
		steps[i] = traces.Step{Task: x.labelsOf(step.Task), Wildcard: step.Wildcard}
	}
	return x.answer(traces.Match(&x.behaviour, steps))
}

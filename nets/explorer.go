package nets

import (
	"context"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/nets/facts"
	"github.com/pqlc/pqlc/nets/internal/relations"
	"github.com/pqlc/pqlc/nets/internal/soundness"
	"github.com/pqlc/pqlc/nets/internal/statespace"
	"github.com/pqlc/pqlc/nets/internal/traces"
)

// An Explorer answers questions about the runs of one net, and shows runs that
// bear the answers out. A task is a list of normalised labels.
//
// It is meant for a net that [Analyze] found relations for, and speaks of the
// same runs. It keeps what it builds, and is not safe for concurrent use. An
// error that wraps [ErrBudget] leaves it fit for further questions.
type Explorer struct {
	net    *Net
	budget Budget

	lowering
	behaviour         statespace.Behaviour
	finder            relations.Finder
	traces            traces.Searcher
	prepared, hasRuns bool
}

// NewExplorer returns an explorer of the net, which must not change afterwards.
func NewExplorer(n *Net, budget Budget) *Explorer { return &Explorer{net: n, budget: budget} }

// reset turns the explorer to another net. It keeps its memory, unless that is much.
func (x *Explorer) reset(n *Net, budget Budget) {
	if x.behaviour.Meter.Peak() > pooledMemory {
		*x = Explorer{}
	}
	x.net, x.budget, x.prepared, x.hasRuns = n, budget, false, false
}

// prepare starts a question, and builds the run graph if the question needs it.
func (x *Explorer) prepare(ctx context.Context, needsRuns bool) error {
	b := &x.behaviour
	if x.prepared {
		b.Meter.Renew(ctx)
	} else {
		if err := x.net.Validate(); err != nil {
			return fmt.Errorf("malformed net: %w", err)
		}
		x.lower(x.net)
		b.Meter = x.budget.meter(ctx)
		b.Prepare(&x.source)
	}
	if b.Meter.Work(1) && needsRuns && !x.hasRuns {
		x.prepared = false // so that a failure starts afresh
		if isSound := new(soundness.Checker).Check(b); b.Meter.Err() == nil && !isSound {
			b.FindAllRuns()
			if _, isUnbounded := b.KnownCovering(); isUnbounded {
				return errors.New("the net is unbounded")
			}
		}
		x.finder.Reset(b)
		x.hasRuns = b.Meter.Err() == nil
	}
	x.prepared = x.prepared || b.Meter.Err() == nil
	return b.Meter.Err()
}

// answer returns the result of a search, unless the budget ran out during it.
func (x *Explorer) answer(run statespace.Run, found bool) (Run, bool, error) {
	public := publicRun(run, &x.behaviour.Meter)
	if err := x.behaviour.Meter.Err(); err != nil || !found {
		return Run{}, false, err
	}
	return public, true, nil
}

// RunWith returns a run in which the task occurs, if there is one.
func (x *Explorer) RunWith(ctx context.Context, task []string) (Run, bool, error) {
	x = x.focusedOn(ctx, task)
	if err := x.prepare(ctx, true); err != nil {
		return Run{}, false, err
	}
	return x.answer(x.finder.RunWith(x.labelsOf(task)))
}

// RunWithout returns a run in which the task does not occur, if there is one.
func (x *Explorer) RunWithout(ctx context.Context, task []string) (Run, bool, error) {
	x = x.focusedOn(ctx, task)
	if err := x.prepare(ctx, true); err != nil {
		return Run{}, false, err
	}
	return x.answer(x.finder.RunWithout(x.labelsOf(task)))
}

// Decide reports whether the relation holds between tasks a and b.
//
// Shown is the witness of a "some run" relation that holds, or a counterexample
// to Requires, Inseparable or Exclusive. Where Exclusive holds, it is a run with each task.
func (x *Explorer) Decide(ctx context.Context, relation Relation, a, b []string) (holds bool, shown []Run, err error) {
	if relation >= RelationCount {
		return false, nil, fmt.Errorf("relation %d is unknown", relation)
	}
	x = x.focusedOn(ctx, a, b)
	if err := x.prepare(ctx, true); err != nil {
		return false, nil, err
	}
	holds, runs := x.finder.Decide(facts.Fact(relation), x.labelsOf(a), x.labelsOf(b))
	for _, run := range runs {
		shown = append(shown, publicRun(run, &x.behaviour.Meter))
	}
	if err := x.behaviour.Meter.Err(); err != nil {
		return false, nil, err
	}
	return holds, shown, nil
}

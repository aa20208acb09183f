package nets

import (
	"context"
	"errors"
	"fmt"
	"slices"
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

	engine           engine
	prover           prover
	prepared, judged bool
}

// NewExplorer returns an explorer of the net, which must not change afterwards.
func NewExplorer(n *Net, budget Budget) *Explorer { return &Explorer{net: n, budget: budget} }

// prepare starts a question, and builds the run graph if the question needs it.
func (x *Explorer) prepare(ctx context.Context, needsRuns bool) error {
	e := &x.engine
	held := e.meter.held
	e.meter = newMeter(ctx, x.budget)
	if x.prepared {
		e.meter.held = held
	} else {
		if err := x.net.Validate(); err != nil {
			return fmt.Errorf("malformed net: %w", err)
		}
		e.prepare(x.net)
	}
	if e.meter.work(1) && needsRuns && !x.judged {
		x.prepared = false // so that a failure starts afresh
		if f := e.judge(); e.meter.err == nil && !f.sound() {
			if e.keepAllRuns(); len(e.kernel.initial) > 0 && e.space.pump >= 0 {
				return errors.New("the net is unbounded")
			}
		}
		e.lineage.reset(&e.kernel, &e.meter)
		x.judged = e.meter.err == nil
	}
	x.prepared = x.prepared || e.meter.err == nil
	return e.meter.err
}

// RunWith returns a run in which the task occurs, if there is one.
func (x *Explorer) RunWith(ctx context.Context, task []string) (Run, bool, error) {
	return x.find(ctx, claim{orders: anyOrder, need: sawX}, task, nil)
}

// RunWithout returns a run in which the task does not occur, if there is one.
func (x *Explorer) RunWithout(ctx context.Context, task []string) (Run, bool, error) {
	return x.find(ctx, claim{orders: anyOrder, ban: sawX}, task, nil)
}

// Decide reports whether the relation holds between tasks a and b.
//
// Shown is the witness of a "some run" relation that holds, or a counterexample
// to Requires, Inseparable or Exclusive. Where Exclusive holds, it is a run with each task.
func (x *Explorer) Decide(ctx context.Context, relation Relation, a, b []string) (holds bool, shown []Run, err error) {
	// find does nothing once an error has occurred.
	find := func(c claim) bool {
		if err != nil {
			return false
		}
		var run Run
		var found bool
		if run, found, err = x.find(ctx, c, a, b); found {
			shown = append(shown, run)
		}
		return found
	}
	run := func(need, ban sighting) bool { return find(claim{anyOrder, need, ban}) }
	switch {
	case relation >= RelationCount:
		return false, nil, fmt.Errorf("relation %d is unknown", relation)
	case relation == Requires || relation == Inseparable:
		if run(sawX, sawY) || relation == Inseparable && run(sawY, sawX) {
			return false, shown, nil
		}
		holds = run(sawX, 0)
	case relation == Exclusive:
		if run(sawX|sawY, 0) {
			return false, shown, nil
		}
		holds = run(sawX, 0) && run(sawY, 0)
	default:
		holds = find(claims[relation])
	}
	if !holds || relation == Requires || relation == Inseparable {
		shown = nil
	}
	return holds, shown, err
}

func (x *Explorer) find(ctx context.Context, c claim, a, b []string) (Run, bool, error) {
	e, p := &x.engine, &x.prover
	if err := x.prepare(ctx, true); err != nil || !e.hasRun() {
		return Run{}, false, err
	}
	p.e, p.tasks = e, zeroed(p.tasks, len(e.kernel.labels))
	for _, label := range e.kernel.labelsOf(a) {
		p.tasks[label] |= sawX
	}
	for _, label := range e.kernel.labelsOf(b) {
		p.tasks[label] |= sawY
	}
	var run Run
	last, found := p.prove(c)
	if found {
		run = p.runTo(last)
	}
	if e.meter.err != nil {
		return Run{}, false, e.meter.err
	}
	return run, found, nil
}

// labelsOf returns the numbers of the task's labels that the net has.
func (k *kernel) labelsOf(task []string) []int32 {
	var numbers []int32
	for _, label := range task {
		if number, ok := slices.BinarySearch(k.labels, label); ok {
			numbers = append(numbers, int32(number))
		}
	}
	return numbers
}

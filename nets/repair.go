package nets

// A repair starts from the run that comes closest to the pattern, and makes each
// of its edits an option of the net (see detour.go). No option changes which
// markings can complete, so the net stays sound and keeps its traces. That is
// checked all the same, as a repair is meant to replace a model.

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/pqlc/pqlc/nets/internal/traces"
)

// A Repair is a net that has been changed to execute a pattern.
type Repair struct {
	// Net has the places and transitions of the original first. Its diagram is
	// the original's, and does not show the new ones.
	Net *Net
	// Edits turn a trace of the original into one that matches, in their order.
	Edits []Edit
}

// An Edit adds an event to a trace, or skips one. Its labels are as the repaired net spells them.
type Edit struct {
	Skip  bool
	Label string
	// After is the label of the event before an added one, which may itself be
	// added. It is empty at the start.
	After string
}

// Repair returns a net that is sound, keeps every trace, and executes the
// pattern, with the fewest added events and then the fewest skipped ones. It
// has no edits if the net, which must be sound, executes the pattern already.
//
// An event that is added for step i is labelled spellings[i], if that is given
// and fits the step.
func (x *Explorer) Repair(ctx context.Context, pattern []Step, spellings []string) (Repair, error) {
	for i, step := range pattern {
		if !step.Wildcard && !step.Any && len(step.Task) == 0 {
			return Repair{}, fmt.Errorf("step %d of the pattern is a task without a label, which no event can match", i+1)
		}
	}
	original := x.net
	if err := original.requireSound(ctx, x.budget); err != nil {
		return Repair{}, err
	}
	x = x.forTraces(ctx)
	s, err := x.searcherOf(ctx, lowerPattern(pattern))
	if err != nil {
		return Repair{}, err
	}
	closest, edits, found := s.Closest()
	run, _, err := x.answer(closest, found)
	if err != nil {
		return Repair{}, err
	}
	if len(edits) == 0 {
		return Repair{Net: original}, nil
	}
	repair := applyEdits(original, run, edits, func(step int) string {
		if step < len(spellings) {
			return x.labelFor(pattern[step], spellings[step])
		}
		return x.labelFor(pattern[step], "")
	})
	if err := NewExplorer(original, x.budget).check(ctx, repair.Net, pattern); err != nil {
		return Repair{}, fmt.Errorf("the repaired net failed its check: %w", err)
	}
	return repair, nil
}

// requireSound is the first half of [Analyze]: it finds no relations.
func (n *Net) requireSound(ctx context.Context, budget Budget) error {
	if err := n.Validate(); err != nil {
		return fmt.Errorf("malformed net: %w", err)
	}
	z := new(analyzer)
	z.prepare(n, budget.meter(ctx))
	if a := z.judge(); a.Defect != NoDefect {
		return errors.New("the net is not sound: " + a.Reason)
	}
	return z.behaviour.Meter.Err()
}

// anyTask labels an event that is added where any will do.
const anyTask = "New task"

// labelFor returns a label that the step matches: the preferred one if possible, and as the net spells it.
func (x *Explorer) labelFor(step Step, preferred string) string {
	fits := func(label string) bool {
		normal := Normalize(label)
		return normal != "" && (step.Any && !slices.Contains(step.Except, normal) || !step.Any && slices.Contains(step.Task, normal))
	}
	label := preferred
	switch {
	case fits(label):
	case step.Any:
		label = anyTask
		for number := 2; !fits(label); number++ {
			label = anyTask + " " + strconv.Itoa(number)
		}
	default:
		label = step.Task[0]
	}
	if known, found := slices.BinarySearch(x.labels, Normalize(label)); found {
		return x.spellings[known]
	}
	return label
}

// applyEdits returns a copy of the net in which the edits of the run are possible.
func applyEdits(n *Net, run Run, edits []traces.Edit, labelFor func(step int) string) Repair {
	e := newEditor(n)
	repair := Repair{Net: e.net}
	var skipped []int32
	for len(edits) > 0 {
		event, label := edits[0].Event, ""
		if event >= 0 {
			label = n.Transitions[run.Events[event].Transition].OwnLabel()
		}
		if edits[0].Step == traces.Skipped {
			repair.Edits, skipped = append(repair.Edits, Edit{Skip: true, Label: label}), append(skipped, run.Events[event].Transition)
			edits = edits[1:]
			continue
		}
		var added []string
		for ; len(edits) > 0 && edits[0].Event == event; edits = edits[1:] {
			edit := Edit{Label: labelFor(edits[0].Step), After: label}
			repair.Edits, added, label = append(repair.Edits, edit), append(added, edit.Label), edit.Label
		}
		e.addDetour(arcAfter(n, run, event), added)
	}
	slices.Sort(skipped)
	for _, t := range slices.Compact(skipped) {
		e.allowSkipping(t)
	}
	return repair
}

// check tests each promise of [Explorer.Repair] but that of the fewest edits.
func (x *Explorer) check(ctx context.Context, repaired *Net, pattern []Step) error {
	if err := repaired.requireSound(ctx, x.budget); err != nil {
		return err
	}
	whole := NewExplorer(repaired, x.budget)
	y := whole.forTraces(ctx)
	s, err := y.searcherOf(ctx, lowerPattern(pattern))
	if err != nil {
		return err
	}
	if _, executes, err := y.answer(s.First()); err != nil {
		return err
	} else if !executes {
		return errors.New("it does not execute the pattern")
	}
	lost, isLost, err := x.TraceNotIn(ctx, whole)
	if isLost {
		return fmt.Errorf("it lacks the trace %q", x.net.Trace(lost))
	}
	return err
}

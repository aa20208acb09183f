package nets

import (
	"context"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/traces"
)

// A Step of a pattern is one event of a task, one event of any label, or any
// number of events. A task is a list of normalised labels.
type Step struct {
	// Task is ignored if Wildcard or Any is set.
	Task []string
	// Wildcard matches any number of events.
	Wildcard bool
	// Any matches one event. It is ignored if Wildcard is set.
	Any bool
	// Except limits Wildcard and Any to the events outside a task.
	Except []string
}

func lowerPattern(pattern []Step) []traces.Pattern {
	steps := make(traces.Pattern, len(pattern))
	for i, step := range pattern {
		switch {
		case step.Wildcard:
			steps[i] = gapWithout(step.Except)
		case step.Any:
			steps[i] = eventOutside(step.Except)
		default:
			steps[i] = eventOf(step.Task)
		}
	}
	return []traces.Pattern{steps}
}

func eventOf(task []string) traces.Step { return traces.Step{Set: traces.Set{Listed: task}} }

func eventOutside(task []string) traces.Step {
	return traces.Step{Set: traces.Set{Listed: task, Outside: true}}
}

func gapWithout(task []string) traces.Step {
	return traces.Step{Set: traces.Set{Listed: task, Outside: true}, Gap: true}
}

// Executes returns a short run whose visible labels, in the order of its
// events, match the whole pattern, if there is one.
func (x *Explorer) Executes(ctx context.Context, pattern []Step) (Run, bool, error) {
	return x.shortRun(ctx, lowerPattern(pattern))
}

// shorteningBytes is what is spent on finding a shortest run once some run is
// known. It is room for thousands of markings, and takes milliseconds. A large
// net gets less, as each of its markings takes longer.
func shorteningBytes(transitions int) int64 { return 256 << 20 / int64(max(transitions, 128)) }

// shortRun returns a run that matches one of the patterns: a shortest, unless that is hard to find.
func (x *Explorer) shortRun(ctx context.Context, patterns []traces.Pattern) (Run, bool, error) {
	x = x.forTraces(ctx)
	s, err := x.searcherOf(ctx, patterns)
	if err != nil {
		return Run{}, false, err
	}
	run, found, err := x.answer(s.First())
	if found {
		if shortest, found, _ := x.answer(s.Shortest(shorteningBytes(len(x.net.Transitions)))); found { // the first run still answers if the budget ends here
			run = shortest
		}
	}
	return run, found, err
}

// forTraces returns an explorer that has the same traces and transitions, and perhaps far fewer markings.
func (x *Explorer) forTraces(ctx context.Context) *Explorer {
	if x.net == nil || !slices.ContainsFunc(x.net.Transitions, func(t Transition) bool { return len(t.In) >= manyBranches }) {
		return x
	}
	labels := make([]string, len(x.net.Transitions))
	for i, t := range x.net.Transitions {
		labels[i] = Normalize(t.Label)
	}
	return x.focusedOn(ctx, labels)
}

func (x *Explorer) searcherOf(ctx context.Context, patterns []traces.Pattern) (*traces.Searcher, error) {
	meter := x.budget.meter(ctx)
	automaton := traces.Compile(patterns, &meter)
	if err := meter.Err(); err != nil {
		return nil, err
	}
	return x.searcher(ctx, automaton, automaton.Class)
}

// searcher starts a question about traces. Class gives the automaton's class of a label of the net.
func (x *Explorer) searcher(ctx context.Context, automaton *traces.Automaton, class func(label string) int32) (*traces.Searcher, error) {
	// Only start sets need the run graph: soundness decides which of them count.
	if err := x.prepare(ctx, x.net != nil && len(x.net.Starts) > 0); err != nil {
		return nil, err
	}
	s := &x.traces
	s.Automaton, s.Behaviour, s.Classes = automaton, &x.behaviour, s.Classes[:0]
	for _, label := range x.labels {
		s.Classes = append(s.Classes, class(label))
	}
	return s, nil
}

// Trace returns the visible labels of a run of the net, as the model spells them.
func (n *Net) Trace(run Run) []string {
	labels := []string{}
	for _, event := range run.Events {
		if label := n.Transitions[event.Transition].OwnLabel(); Normalize(label) != "" {
			labels = append(labels, label)
		}
	}
	return labels
}

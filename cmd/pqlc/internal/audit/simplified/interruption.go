package simplified

import (
	"context"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
)

// InterruptionDoubt returns a message if a premise could be overturned, were an interrupted task not to count.
func InterruptionDoubt(ctx context.Context, net *nets.Net, premises []Premise) string {
	completed, moved := labelCompletions(net)
	for _, p := range premises {
		for _, task := range p.tasks {
			label, isMoved := task.find(moved)
			if !isMoved {
				continue
			}
			if rule, holds, found := p.orderRule(); !found || mayBe(ctx, completed, rule, !holds) && mayBe(ctx, net, rule, holds) {
				return quote(label) + " can be interrupted, and counts as occurring once it starts. To settle it, " +
					"read the models with --completed, which counts a task only when it completes"
			}
			break
		}
	}
	return ""
}

// labelCompletions returns a copy of a net in which the activities that can be interrupted occur as they do
// with --completed, and the labels of those for which that differs. It knows the BPMN reader's helpers by their names.
func labelCompletions(net *nets.Net) (completed *nets.Net, moved spellings) {
	completed, moved = new(*net), spellings{}
	completed.Transitions = slices.Clone(net.Transitions)
	for i, start := range net.Transitions {
		if node := net.Diagram.Node(start.Node); node == nil || !node.Interruptible || start.Label == "" {
			continue
		}
		isInside := func(arc nets.Arc) bool { return net.Places[arc.Place].Node == start.Node }
		for j, t := range net.Transitions {
			isThrownTo := func(arc nets.Arc) bool {
				return !isInside(arc) && slices.Contains(t.In, arc) && !slices.Contains(t.Out, arc)
			}
			switch {
			case t.Name == "the end of "+start.Name && slices.ContainsFunc(t.In, isInside):
				completed.Transitions[i].Label, completed.Transitions[j].Label = "", start.Label
			case strings.HasPrefix(t.Name, "the trigger of ") && slices.ContainsFunc(start.Out, isThrownTo):
				// A task with a single step throws its error from its outgoing flow. Now it throws instead of occurring.
				failure := nets.Transition{In: start.In, Upstream: start.Upstream, Inhibitors: start.Inhibitors, Out: t.Out, Resets: slices.Clone(t.Resets)}
				for _, arc := range t.In {
					failure.Resets = append(failure.Resets, arc.Place)
				}
				completed.Transitions = append(completed.Transitions, failure)
				completed.Transitions[j].Inhibitors = append(slices.Clip(completed.Transitions[j].Inhibitors), start.Out[0].Place)
			default:
				continue
			}
			moved[nets.Normalize(start.Label)] = start.Label
		}
	}
	return completed, moved
}

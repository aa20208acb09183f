package nets

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets/internal/statespace"
)

// hasOwnInhibitors reports whether the modeller drew an inhibitor arc. Those of a translated diagram are the translation's.
func (n *Net) hasOwnInhibitors() bool {
	return n.Notation == PetriNet && slices.ContainsFunc(n.Transitions, func(t Transition) bool { return len(t.Inhibitors) > 0 })
}

// inhibitorNotes warns where the causal predicates call two tasks concurrent,
// although an inhibitor arc keeps one from coming directly after the other.
func (n *Net) inhibitorNotes(r *Relations, meter *statespace.Meter) []string {
	if !n.hasOwnInhibitors() {
		return nil
	}
	var pairs []string
	for x := 0; x < len(r.Labels) && meter.Work(len(r.Labels)); x++ {
		for y := range r.Labels {
			if len(pairs) <= maxListed && r.Holds(ConcurrentPair, x, y) && !r.HoldsPair(DirectlyFollows, y, x) {
				pairs = append(pairs, quoted(r.Spellings[x])+" before "+quoted(r.Spellings[y]))
			}
		}
	}
	if len(pairs) == 0 {
		return nil
	}
	if len(pairs) > maxListed {
		pairs[maxListed] = "and more"
	}
	return []string{"an order that only an inhibitor arc imposes counts as concurrency in the causal predicates; " +
		"order rules such as Precedence see it: " + strings.Join(pairs, ", ")}
}

// handlerNotes names the activities of the compensation handlers that never run, given a transition for each of their nodes.
func (n *Net) handlerNotes(excused []int32) []string {
	isEvent := func(t int32) bool { return n.Diagram.Node(n.Transitions[t].Node).Shape > Subprocess }
	if activities := slices.DeleteFunc(slices.Clone(excused), isEvent); len(activities) > 0 {
		excused = activities
	}
	if len(excused) == 0 {
		return nil
	}
	return []string{"no compensation reaches a handler, which therefore never runs: " + n.transitionNames(excused)}
}

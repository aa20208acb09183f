package nets

import (
	"fmt"
	"math"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/soundness"
)

// diagnosis puts a defect into the modeller's words.
func (n *Net) diagnosis(d soundness.Defect) Analysis {
	var a Analysis
	switch witness := publicRun(d.Witness, nil); d.Kind {
	case soundness.None:
		return a
	case soundness.NoStart:
		a = unsound(Dangling, Run{}, "the net has no token, and no single source place to start from")
	case soundness.DanglingPlace:
		a = diagnoseDangling(n.placeName(d.Place), d.FromStart)
		a.Site.Places = []int32{d.Place}
	case soundness.DanglingTransition:
		a = n.diagnoseDanglingTransition(d.Transitions[0], d.FromStart)
	case soundness.DeadMarking:
		a = n.diagnoseDeadMarking(witness)
	case soundness.Livelock:
		a = n.diagnoseLivelock(witness, d.Transitions)
	case soundness.Unbounded:
		a = n.diagnoseUnbounded(witness, d.CycleFrom)
	case soundness.DeadTasks:
		a = unsound(DeadTask, Run{}, "no run has %s", n.transitionNames(d.Transitions))
	}
	a.Site.Transitions = slices.Compact(slices.Sorted(slices.Values(append(a.Site.Transitions, d.Transitions...))))
	if len(d.OnlyFromBadStarts) > 0 {
		a.Reason += fmt.Sprintf("; every start set that leads to %s can fail", n.transitionNames(d.OnlyFromBadStarts))
	}
	return a
}

func unsound(defect Defect, witness Run, format string, args ...any) Analysis {
	return Analysis{Verdict: Unsound, Defect: defect, Witness: witness, Reason: defect.String() + ": " + fmt.Sprintf(format, args...)}
}

func diagnoseDangling(name string, fromStart bool) Analysis {
	if !fromStart {
		return unsound(Dangling, Run{}, "no path leads from the start to %s", name)
	}
	return unsound(Dangling, Run{}, "no path leads from %s to an end", name)
}

// diagnoseDanglingTransition tells a catcher that an inner one shadows from a node that lacks a flow.
func (n *Net) diagnoseDanglingTransition(t int32, fromStart bool) Analysis {
	if node := n.Diagram.Node(n.Transitions[t].Node); node != nil && node.ShadowedBy != 0 && !fromStart {
		if inner := slices.IndexFunc(n.Transitions, func(t Transition) bool { return t.Node == node.ShadowedBy }); inner >= 0 {
			return unsound(DeadTask, Run{}, "%s is shadowed by %s, which lies further inside and catches first all that it could catch",
				n.transitionName(t), n.transitionName(int32(inner)))
		}
	}
	return diagnoseDangling(n.transitionName(t), fromStart)
}

func (n *Net) diagnoseLivelock(witness Run, repeating []int32) Analysis {
	var cycle Run
	for _, t := range repeating {
		cycle.Events = append(cycle.Events, Occurrence{Transition: t})
	}
	tokens, _ := n.play(witness)
	a := unsound(Livelock, witness, "%s, it cannot complete, and %s can repeat for ever", n.history(witness), listed(n.eventNames(cycle)))
	sinks := n.sinks()
	a.Site.Tokens = tokensOn(tokens, func(p int) bool { return !sinks[p] })
	return a
}

// tokensOn returns the tokens of the chosen places.
func tokensOn(tokens []int64, chosen func(place int) bool) (arcs []Arc) {
	for p, count := range tokens {
		if count > 0 && chosen(p) {
			arcs = append(arcs, Arc{int32(p), int32(min(count, math.MaxInt32))})
		}
	}
	return arcs
}

func (n *Net) diagnoseUnbounded(witness Run, cycleFrom int) Analysis {
	prefix, cycle := Run{witness.Start, witness.Events[:cycleFrom]}, Run{Events: witness.Events[cycleFrom:]}
	before, _ := n.play(prefix)
	after, _ := n.play(witness)
	site := Site{Tokens: tokensOn(after, func(p int) bool { return after[p] > before[p] })}
	var piles []string
	for _, pile := range site.Tokens {
		piles = append(piles, n.whereabouts(pile.Place))
	}
	for _, event := range cycle.Events {
		site.Transitions = append(site.Transitions, event.Transition)
	}
	a := unsound(Unbounded, witness, "%s, %s can repeat for ever, and tokens pile up %s", n.history(prefix), listed(n.eventNames(cycle)), listed(piles))
	a.Site = site
	return a
}

// diagnoseDeadMarking explains a run that ends in a dead marking that is not final.
func (n *Net) diagnoseDeadMarking(witness Run) Analysis {
	tokens, _ := n.play(witness)
	spare, ended := slices.Clone(tokens), false
	if n.declaresFinals() {
		lacks := func(a Arc) bool { return tokens[a.Place] < int64(a.Weight) }
		at := slices.IndexFunc(n.Finals, func(final []Arc) bool { return len(final) > 0 && !slices.ContainsFunc(final, lacks) })
		if ended = at >= 0; ended {
			for _, a := range n.Finals[at] {
				spare[a.Place] -= int64(a.Weight)
			}
		}
	} else {
		everyEnd, ends := true, 0
		for p, sink := range n.sinks() {
			if sink {
				spare[p]--
				ended, everyEnd, ends = ended || spare[p] > 0, everyEnd && tokens[p] > 0, ends+1
			}
		}
		ended = ended || everyEnd && ends > 0
	}
	stuck := tokensOn(tokens, func(p int) bool { return spare[p] > 0 })
	a := unsound(Deadlock, witness, "%s, nothing can happen, with %s", n.history(witness), n.whereTokens(stuck))
	if ended {
		a = unsound(LeftOver, witness, "%s, it ends with %s", n.history(witness), n.whereTokens(stuck))
	}
	a.Site.Tokens = stuck
	for i := range n.Transitions {
		if slices.ContainsFunc(n.Transitions[i].In, func(in Arc) bool { return spare[in.Place] > 0 }) {
			a.Site.Transitions = append(a.Site.Transitions, int32(i))
		}
	}
	return a
}

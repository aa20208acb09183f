package nets

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/soundness"
)

// diagnosis puts a defect into the modeller's words.
func (n *Net) diagnosis(d soundness.Defect) Analysis {
	var a Analysis
	switch witness := publicRun(d.Witness); d.Kind {
	case soundness.None:
		return a
	case soundness.NoStart:
		a = unsound(Dangling, Run{}, "the net has no token, and no single source place to start from")
	case soundness.DanglingPlace:
		a = diagnoseDangling(n.placeName(d.Place), d.FromStart)
	case soundness.DanglingTransition:
		a = diagnoseDangling(n.transitionName(d.Transitions[0]), d.FromStart)
	case soundness.DeadMarking:
		a = n.diagnoseDeadMarking(witness)
	case soundness.Livelock:
		a = n.diagnoseLivelock(witness, d.Transitions)
	case soundness.Unbounded:
		a = n.diagnoseUnbounded(witness, d.CycleFrom)
	case soundness.DeadTasks:
		a = unsound(DeadTask, Run{}, "no run has %s", n.transitionNames(d.Transitions))
	}
	if len(d.Spoilt) > 0 {
		a.Reason += fmt.Sprintf("; every start set that leads to %s can fail", n.transitionNames(d.Spoilt))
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

func (n *Net) diagnoseLivelock(witness Run, repeating []int32) Analysis {
	var cycle Run
	for _, t := range repeating {
		cycle.Events = append(cycle.Events, Occurrence{Transition: t})
	}
	return unsound(Livelock, witness, "%s, it cannot complete, and %s can repeat for ever", n.history(witness), listed(n.eventNames(cycle)))
}

func (n *Net) diagnoseUnbounded(witness Run, cycleFrom int) Analysis {
	prefix, cycle := Run{witness.Start, witness.Events[:cycleFrom]}, Run{Events: witness.Events[cycleFrom:]}
	before, _ := n.play(prefix)
	after, _ := n.play(witness)
	var piles []string
	for place := range after {
		if after[place] > before[place] {
			piles = append(piles, n.whereabouts(int32(place)))
		}
	}
	return unsound(Unbounded, witness, "%s, %s can repeat for ever, and tokens pile up %s", n.history(prefix), listed(n.eventNames(cycle)), listed(piles))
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
	where := n.whereTokens(tokens, func(p int) bool { return spare[p] > 0 })
	if ended {
		return unsound(LeftOver, witness, "%s, it ends with %s", n.history(witness), where)
	}
	return unsound(Deadlock, witness, "%s, nothing can happen, with %s", n.history(witness), where)
}

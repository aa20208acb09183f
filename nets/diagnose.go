package nets

import (
	"fmt"
	"slices"

	"github.com/pqlc/pqlc/nets/internal/bdd"
)

// examine explains an unsound net, and leaves in runs those that can be
// queried. Where the net would be queried but for being unbounded, that is the
// defect it names. If a budget runs out, it returns what it has by then.
func (e *engine) examine(f finding) Analysis {
	if len(e.kernel.initial) == 0 {
		return unsound(Dangling, Run{}, "the net has no token, and no single source place to start from")
	}
	a := e.diagnose(f)
	if a.Defect == Unbounded || e.meter.err != nil {
		return a
	}
	if e.meter.ration(); e.completes[0] != bdd.None {
		if p, found := e.findPump(); found {
			return e.diagnosePump(p, nil)
		}
	}
	probed := !e.space.isWhole()
	if e.keepAllRuns(); probed && e.meter.err == nil {
		// The whole space has shorter witnesses, and tells a dead task from one that occurs in vain.
		if better := e.diagnose(f); better.Defect != NoDefect {
			return better
		}
	}
	return a
}

func (e *engine) diagnose(f finding) Analysis {
	switch {
	case e.space.pump >= 0:
		return e.diagnosePump(e.space.pumpAt(e.space.pump), nil)
	case f.dangling >= 0:
		return e.diagnoseDangling(f.dangling)
	case len(e.kernel.net.Starts) == 0 && !f.valid:
		return e.diagnoseFailure(nil)
	}
	return e.diagnoseMissed(f)
}

func unsound(defect Defect, witness Run, format string, args ...any) Analysis {
	return Analysis{Verdict: Unsound, Defect: defect, Witness: witness, Reason: defect.String() + ": " + fmt.Sprintf(format, args...)}
}

func (e *engine) diagnoseDangling(node int32) Analysis {
	k := &e.kernel
	var name string
	if places := int32(len(k.places)); node < places {
		name = k.net.placeName(node)
	} else {
		name = k.net.transitionName(k.moves[node-places].origin)
	}
	if !e.shape.started[node] {
		return unsound(Dangling, Run{}, "no path leads from the start to %s", name)
	}
	return unsound(Dangling, Run{}, "no path leads from %s to an end", name)
}

// diagnoseMissed explains why some task occurs in no run from a valid start.
// If one occurs from another start set, it shows what goes wrong there.
func (e *engine) diagnoseMissed(f finding) Analysis {
	n := e.kernel.net
	if len(n.Starts) > 0 {
		if startSet, task := e.startSetFor(f.missed); startSet != nil {
			a := e.diagnoseFailure(startSet)
			if a.Defect != NoDefect && len(n.Starts) > 1 {
				a.Reason += fmt.Sprintf("; every start set that leads to %s can fail", n.transitionName(task))
			}
			return a
		}
		if !f.valid {
			return e.diagnoseFailure(slices.Repeat([]bool{true}, len(n.Starts)))
		}
	}
	names := make([]string, len(f.missed))
	for i, t := range f.missed {
		names[i] = n.transitionName(t)
	}
	return unsound(DeadTask, Run{}, "no run has %s", listed(names))
}

// startSetFor returns a start set from which one of the missed tasks occurs, and
// that task. It prefers a set that has a run, which is likelier to be meant.
func (e *engine) startSetFor(missed []int32) (startSet []bool, task int32) {
	k, s := &e.kernel, &e.space
	isMissed := map[int]bool{}
	for _, t := range missed {
		isMissed[k.net.taskOf(t)] = true
	}
	shows := func(edge edge) bool {
		m := &k.moves[edge.move]
		return m.kind == firing && isMissed[k.net.taskOf(m.origin)]
	}
	hopeful := func(edge edge) bool { return e.completes[edge.to] != bdd.None }
	for _, usable := range []func(edge) bool{hopeful, func(edge) bool { return true }} {
		fits := func(edge edge) bool { return shows(edge) && usable(edge) }
		node, moves, found := s.nearest(usable, func(node int32) bool { return slices.ContainsFunc(s.out(node), fits) })
		if !found {
			continue
		}
		step := s.out(node)[slices.IndexFunc(s.out(node), fits)]
		startSet = make([]bool, len(k.net.Starts))
		for _, i := range moves {
			if m := &k.moves[i]; m.kind == takeStart {
				startSet[m.origin] = true
			}
		}
		e.families.Pick(e.completes[step.to], startSet)
		return startSet, k.moves[step.move].origin
	}
	return nil, 0
}

// diagnoseFailure finds the nearest marking that cannot complete, and plays on
// from it to see how the net fails.
func (e *engine) diagnoseFailure(startSet []bool) Analysis {
	k := &e.kernel
	_, moves, _ := e.space.nearest(
		func(edge edge) bool { return k.agrees(edge.move, startSet) },
		func(node int32) bool {
			return e.completes[node] == bdd.None || !e.families.Has(e.completes[node], startSet)
		})
	tokens := k.initial
	for _, i := range moves {
		if k.moves[i].kind != retiring {
			e.reducer.place(tokens)
			tokens = e.reducer.after(i)
		}
	}
	defer e.meter.release(e.meter.held)
	var rest space
	rest.begin(&e.reducer, anyHalt, tokens, startSet)
	last := rest.halt()
	switch {
	case e.meter.err != nil:
		return Analysis{}
	case last < 0:
		return e.diagnoseLivelock(k.lift(moves, startSet), &rest)
	case rest.states[last].pumping:
		p := rest.pumpAt(last)
		p.lead = append(moves, p.lead...)
		return e.diagnosePump(p, startSet)
	}
	return k.net.diagnoseHalt(k.lift(append(moves, movesTo(last, rest.links)...), startSet))
}

func (e *engine) diagnoseLivelock(witness Run, rest *space) Analysis {
	k := &e.kernel
	// No state of rest is dead, so following first edges comes to a cycle.
	seen, node := make([]bool, len(rest.states)), int32(0)
	for ; !seen[node]; node = rest.out(node)[0].to {
		seen[node] = true
	}
	var cycle Run
	for ; seen[node]; node = rest.out(node)[0].to {
		seen[node] = false
		if m := &k.moves[rest.out(node)[0].move]; m.kind == firing {
			cycle.Events = append(cycle.Events, Occurrence{Transition: m.origin})
		}
	}
	return unsound(Livelock, witness, "%s, it cannot complete, and %s can repeat for ever", k.net.history(witness), listed(k.net.eventNames(cycle)))
}

func (e *engine) diagnosePump(p pump, startSet []bool) Analysis {
	n := e.kernel.net
	witness, leadEvents := e.kernel.liftPump(p, startSet)
	lead, stretch := Run{witness.Start, witness.Events[:leadEvents]}, Run{Events: witness.Events[leadEvents:]}
	before, _ := n.play(lead)
	after, _ := n.play(witness)
	var piles []string
	for place := range after {
		if after[place] > before[place] {
			piles = append(piles, n.whereabouts(int32(place)))
		}
	}
	return unsound(Unbounded, witness, "%s, %s can repeat for ever, and tokens pile up %s", n.history(lead), listed(n.eventNames(stretch)), listed(piles))
}

// diagnoseHalt explains a run that ends in a dead marking that is not final.
func (n *Net) diagnoseHalt(witness Run) Analysis {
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

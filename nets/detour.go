package nets

// This file gives a net two kinds of option.
//
// A transition can be skipped once it has a silent twin. Tasks are added on a
// detour of one token: it stops on a new place, and goes on to its old place
// either silently or through the tasks. Every inhibitor, reset and OR-join treats
// a token on a detour as if it had arrived, so whatever can fire meanwhile could
// also fire in the old net.

import "slices"

// An editor changes a copy of a net.
type editor struct {
	net *Net
	// stops has the new place on each arc that has one, and detours the labels that have been added there.
	stops   map[outputArc]int32
	detours map[outputArc][][]string
}

// An outputArc is where a token comes from, and the place that it goes to.
type outputArc struct{ transition, place int32 }

const (
	// atStart is the transition of a token of the first marking.
	atStart = -1
	// nowhere is the place after a transition without an output.
	nowhere = -1
)

func newEditor(n *Net) *editor {
	net := *n
	net.Places, net.Transitions = slices.Clone(n.Places), slices.Clone(n.Transitions)
	net.Initial, net.Starts = slices.Clone(n.initial()), slices.Clone(n.Starts)
	for i := range net.Transitions {
		t := &net.Transitions[i]
		t.Out, t.Upstream = slices.Clone(t.Out), slices.Clone(t.Upstream)
	}
	return &editor{net: &net, stops: map[outputArc]int32{}, detours: map[outputArc][][]string{}}
}

// arcAfter returns the arc of a token that an event of the run makes, or for -1 of one that the run starts with.
func arcAfter(n *Net, run Run, event int) outputArc {
	switch {
	case event < 0 && len(run.Start) > 0:
		return outputArc{atStart, run.Start[0]}
	case event < 0:
		return outputArc{atStart, n.initial()[0].Place}
	}
	occurrence := run.Events[event]
	switch outputs := n.Transitions[occurrence.Transition].Out; {
	case len(occurrence.Out) > 0:
		return outputArc{occurrence.Transition, occurrence.Out[0]}
	case len(outputs) > 0:
		return outputArc{occurrence.Transition, outputs[0].Place}
	}
	return outputArc{occurrence.Transition, nowhere}
}

// addDetour lets the token of the arc pass tasks with these labels, one after the other.
func (e *editor) addDetour(arc outputArc, labels []string) {
	if slices.ContainsFunc(e.detours[arc], func(known []string) bool { return slices.Equal(known, labels) }) {
		return
	}
	e.detours[arc] = append(e.detours[arc], labels)
	from, known := e.stops[arc]
	if !known {
		from = e.addPlace("before "+labels[0], arc.place)
		e.stops[arc] = from
		e.redirect(arc, from)
		e.addTransition(Transition{Name: "skip " + labels[0]}, from, arc.place)
	}
	for i, label := range labels {
		to := arc.place
		if i+1 < len(labels) {
			to = e.addPlace("before "+labels[i+1], arc.place)
		}
		if arc.place == nowhere {
			t := &e.net.Transitions[arc.transition]
			t.Inhibitors = append(slices.Clip(t.Inhibitors), from) // or a loop could pile up tokens that the old net dropped
		}
		e.addTransition(Transition{Label: label}, from, to)
		from = to
	}
}

func (e *editor) redirect(arc outputArc, to int32) {
	arcs := e.net.Initial
	switch {
	case arc.place == nowhere:
		e.net.Transitions[arc.transition].Out = []Arc{{to, 1}}
		return
	case arc.transition != atStart:
		arcs = e.net.Transitions[arc.transition].Out
	case len(e.net.Starts) > 0:
		e.net.Starts[slices.Index(e.net.Starts, arc.place)] = to
		return
	}
	arcs[slices.IndexFunc(arcs, func(a Arc) bool { return a.Place == arc.place })].Place = to
}

func (e *editor) addTransition(t Transition, from, to int32) {
	t.In = []Arc{{from, 1}}
	if to != nowhere {
		t.Out = []Arc{{to, 1}}
	}
	e.net.Transitions = append(e.net.Transitions, t)
}

// addPlace adds a place for tokens on their way to the target.
func (e *editor) addPlace(name string, target int32) int32 {
	added := int32(len(e.net.Places))
	e.net.Places = append(e.net.Places, Place{Name: name})
	with := func(places []int32) []int32 { return append(slices.Clip(places), added) }
	for i := range e.net.Transitions {
		t := &e.net.Transitions[i]
		if slices.Contains(t.Resets, target) {
			t.Resets = with(t.Resets)
		}
		isInput, isUpstream := false, false
		for j, upstream := range t.Upstream {
			leadsHere, isHere := slices.Contains(upstream, target), t.In[j].Place == target
			if leadsHere || isHere {
				t.Upstream[j] = with(upstream)
			}
			isInput, isUpstream = isInput || isHere, isUpstream || leadsHere
		}
		// An OR-join does not wait for a token upstream of a marked input, but would have taken this one.
		if slices.Contains(t.Inhibitors, target) || isInput && isUpstream {
			t.Inhibitors = with(t.Inhibitors)
		}
	}
	return added
}

// allowSkipping adds a silent twin of the transition. It must come after all detours.
func (e *editor) allowSkipping(transition int32) {
	twin := e.net.Transitions[transition]
	twin.Label, twin.Wording, twin.Name, twin.Node, twin.Line = "", "", "skip "+twin.OwnLabel(), 0, 0
	e.net.Transitions = append(e.net.Transitions, twin)
}

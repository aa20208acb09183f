package pnml

import (
	"cmp"
	"slices"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// expandShorthands turns the constructs of workflow editors into plain nodes and arcs.
func (r *reader) expandShorthands() *reading.Refusal {
	if r.hasOperators {
		r.silenceOperatorExits()
	}
	if r.inSubprocess {
		if refusal := r.inlineSubprocesses(); refusal != nil {
			return refusal
		}
	}
	if len(r.choices) > 0 {
		return r.expandChoices()
	}
	return nil
}

// operatorOf returns the id of the WoPeD operator that a node is part of, or "".
func operatorOf(e *xmltree.Element) string {
	return toolData(e, "WoPeD").Child("operator").Attr("id")
}

// silenceOperatorExits makes one firing of a WoPeD operator one event. An operator that
// both joins and splits is saved as transitions into and out of a centre place,
// all with the operator's name.
func (r *reader) silenceOperatorExits() {
	centres := make([]string, len(r.places))
	for i, e := range r.places {
		centres[i] = operatorOf(e)
	}
	for _, a := range r.arcs {
		t := &r.net.Transitions[a.transition]
		if centre := centres[a.place]; a.kind == input && centre != "" && t.Label != "" && centre == operatorOf(r.transitions[a.transition]) {
			t.Name, t.Label = t.Label, ""
		}
	}
}

// inlineSubprocesses puts each WoPeD subprocess in place of its transition.
// The transition stays as the event that enters it: it moves the token to a
// copy of its input place, from which the inner net goes on.
func (r *reader) inlineSubprocesses() *reading.Refusal {
	refined := make([]bool, len(r.net.Transitions))
	for _, a := range r.arcs {
		if a.subprocess == "" {
			continue
		}
		owner := r.ids[a.subprocess]
		if owner.kind != transitionNode {
			return broken(a.Element, "is in the net of page %q, which is not a subprocess transition", a.subprocess)
		}
		refined[owner.index] = true
	}

	type port struct{ transition, place int32 }
	entries, exits := map[port]int32{}, map[port]bool{}
	var entering []arc
	for _, a := range r.arcs {
		at := port{a.transition, a.place}
		if _, known := entries[at]; refined[a.transition] && a.kind == input && !known {
			entries[at] = r.addPlace("start of " + r.transitionName(a.transition))
			entering = append(entering, arc{place: entries[at], transition: a.transition, weight: a.weight, kind: output})
		} else if refined[a.transition] && a.kind == output {
			exits[at] = true
		}
	}
	r.arcs = slices.DeleteFunc(r.arcs, func(a arc) bool { return refined[a.transition] && a.kind == output })
	for i := range r.arcs {
		if a := &r.arcs[i]; a.subprocess != "" {
			at := port{r.ids[a.subprocess].index, a.place}
			if entry, ok := entries[at]; ok && !(a.kind == output && exits[at]) {
				a.place = entry
			}
		}
	}
	r.arcs = append(r.arcs, entering...)
	return nil
}

// expandChoices translates Yasper's XOR transitions, which take from one input
// and give to one output: a silent step leads to or from each.
func (r *reader) expandChoices() *reading.Refusal {
	hubs := map[int32][2]int32{} // by arc kind
	drawn := len(r.arcs)
	for _, t := range slices.Compact(r.choices) {
		before, after := r.addPlace("before "+r.transitionName(t)), r.addPlace("after "+r.transitionName(t))
		hubs[t] = [2]int32{input: before, output: after}
		r.arcs = append(r.arcs,
			arc{place: before, transition: t, weight: 1, kind: input},
			arc{place: after, transition: t, weight: 1, kind: output})
	}
	for i := range drawn {
		a := r.arcs[i]
		hub, ok := hubs[a.transition]
		if !ok {
			continue
		}
		if a.kind != input && a.kind != output {
			return unsupported(a.Element, "is a reset or inhibitor arc of an XOR transition")
		}
		step := int32(len(r.net.Transitions))
		r.net.Transitions = append(r.net.Transitions, nets.Transition{Name: r.transitionName(a.transition)})
		r.arcs[i].transition = step
		r.arcs = append(r.arcs, arc{place: hub[a.kind], transition: step, weight: 1, kind: input + output - a.kind})
	}
	return nil
}

func (r *reader) addPlace(name string) int32 {
	r.net.Places = append(r.net.Places, nets.Place{Name: name})
	return int32(len(r.net.Places) - 1)
}

func (r *reader) transitionName(t int32) string {
	return cmp.Or(r.net.Transitions[t].Label, r.net.Transitions[t].Name)
}

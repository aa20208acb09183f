package pnml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile/internal/reading"
	"github.com/pqlc/pqlc/nets/modelfile/internal/xmltree"
)

// textOf returns the value of a label: its <text> in the standard, its <value>
// in the drafts that PIPE follows, or what simpler writers put in their place.
func textOf(label *xmltree.Element) string {
	if label == nil {
		return ""
	}
	if text := label.Child("text").Content(); text != "" {
		return text
	}
	return cmp.Or(label.Child("value").Content(), label.Text, strings.TrimSpace(cmp.Or(label.Attr("text"), label.Attr("value"))))
}

func nameOf(e *xmltree.Element) string {
	if name := e.Child("name"); name != nil {
		return textOf(name)
	}
	return strings.TrimSpace(e.Attr("name"))
}

func (r *reader) readPlaces() *reading.Refusal {
	r.net.Places = make([]nets.Place, len(r.places))
	var final []nets.Arc
	for i, e := range r.places {
		if r.net.Places[i].Name = nameOf(e); r.net.Places[i].Name == "" {
			r.net.Places[i].Name = e.Attr("id")
		}
		initial, last, refusal := r.readPlace(e)
		if refusal != nil {
			return refusal
		}
		if initial > 0 {
			r.net.Initial = append(r.net.Initial, nets.Arc{Place: int32(i), Weight: initial})
		}
		if last > 0 {
			final = append(final, nets.Arc{Place: int32(i), Weight: last})
		}
	}
	if final != nil {
		r.net.Finals = append(r.net.Finals, final)
	}
	return nil
}

// readPlace returns the tokens that a place starts and ends with.
func (r *reader) readPlace(e *xmltree.Element) (initial, final int32, refusal *reading.Refusal) {
	if len(e.Attrs) > 1 {
		if initial, refusal = r.count(e, "initialMarking", e.Attr("initialMarking"), 0); refusal != nil {
			return 0, 0, refusal
		}
		if refusal = r.readNodeAttributes(e); refusal != nil {
			return 0, 0, refusal
		}
	}
	for _, label := range e.Children {
		switch label.Name {
		case "name", "graphics", "toolspecific":
		case "initialMarking", "initialmarking", "hlinitialMarking":
			initial, refusal = r.tokens(e, label, 0)
		case "marking":
			// Drafts of the standard call the initial marking <marking>. Beside an <initialMarking>, it is a simulator's state.
			if e.Child("initialMarking") == nil {
				initial, refusal = r.tokens(e, label, 0)
			}
		case "finalMarking":
			final, refusal = r.tokens(e, label, 0)
		case "capacity":
			refusal = checkCapacity(e, textOf(label))
		case "type":
			refusal = r.checkSort(e, label)
		default:
			refusal = r.readOtherLabel(e, label)
		}
		if refusal != nil {
			return 0, 0, refusal
		}
	}
	return initial, final, nil
}

func (r *reader) readTransitions() *reading.Refusal {
	named := slices.ContainsFunc(r.transitions, func(e *xmltree.Element) bool {
		return e.Child("name") != nil || e.Attr("name") != ""
	})
	if !named && len(r.transitions) > 0 {
		r.note("no transition has a name, so their ids are the labels")
	}
	r.hasLogEvents = slices.ContainsFunc(r.transitions, func(e *xmltree.Element) bool {
		return toolData(e, "ProM").Child("logevent") != nil
	})
	r.net.Transitions = make([]nets.Transition, len(r.transitions))
	for i, e := range r.transitions {
		t := &r.net.Transitions[i]
		t.Label = nameOf(e)
		if !named {
			t.Label = e.Attr("id")
		}
		if refusal := r.readTransition(e, int32(i)); refusal != nil {
			return refusal
		}
		if t.Label == "" {
			t.Name = cmp.Or(nameOf(e), e.Attr("id"))
		}
	}
	return r.checkPriorities()
}

func (r *reader) readTransition(e *xmltree.Element, index int32) (refusal *reading.Refusal) {
	t := &r.net.Transitions[index]
	if len(e.Attrs) > 1 {
		if refusal = r.readNodeAttributes(e); refusal != nil {
			return refusal
		}
		if xmltree.IsTrue(e.Attr("invisible")) {
			t.Label = ""
		}
	}
	for _, label := range e.Children {
		switch label.Name {
		case "name", "graphics":
		case "toolspecific":
			t.Label = r.labelByTool(label, t.Label)
			r.hasWork = r.hasWork || workIn(label) != nil
		case "invisible":
			if xmltree.IsTrue(textOf(label)) {
				t.Label = ""
			}
		case "priority":
			r.hasPriorities = true
		case "condition":
			refusal = checkCondition(e, label)
		case "type":
			switch kind := textOf(label); strings.ToUpper(kind) {
			case "", "AND":
			case "XOR":
				r.choices = append(r.choices, index)
			default:
				refusal = unsupported(e, "has <type> %.40q", kind)
			}
		default:
			refusal = r.readOtherLabel(e, label)
		}
		if refusal != nil {
			return refusal
		}
	}
	return nil
}

func (r *reader) readFinalMarkings() *reading.Refusal {
	for _, list := range r.finalMarkings {
		for marking := range list.All("marking") {
			var final []nets.Arc
			for entry := range marking.All("place") {
				tokens, refusal := r.tokens(marking, entry, 1)
				if refusal != nil {
					return refusal
				}
				if tokens == 0 {
					continue
				}
				place := r.ids[entry.Attr("idref")]
				if place.kind != placeNode {
					return broken(marking, "names %q, which is not a place of this net", entry.Attr("idref"))
				}
				final = append(final, nets.Arc{Place: place.index, Weight: tokens})
			}
			slices.SortFunc(final, func(a, b nets.Arc) int { return cmp.Compare(a.Place, b.Place) })
			final = slices.Compact(final)
			for i := 1; i < len(final); i++ {
				if final[i].Place == final[i-1].Place {
					return broken(marking, "gives two counts for place %q", r.net.Places[final[i].Place].Name)
				}
			}
			if final != nil {
				r.net.Finals = append(r.net.Finals, final)
			}
		}
	}
	return nil
}

// markSource gives an unmarked net a token on its source place, if it has just
// one. A net from [Write] is left as it was written.
func (r *reader) markSource() {
	if len(r.net.Initial) > 0 || r.extension != nil {
		return
	}
	producers := r.zeroed(len(r.net.Places))
	for i := range r.net.Transitions {
		for _, out := range r.net.Transitions[i].Out {
			producers[out.Place]++
		}
	}
	if source := slices.Index(producers, 0); source >= 0 && !slices.Contains(producers[source+1:], 0) {
		r.net.Initial = []nets.Arc{{Place: int32(source), Weight: 1}}
	}
}
